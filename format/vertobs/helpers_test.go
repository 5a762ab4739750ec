package vertobs

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

const (
	mainSample  = "cedar-fork-2000.hgz"
	laterSample = "cedar-fork-2004.hgz"
)

func sample(tb testing.TB, name string) string {
	tb.Helper()
	content, err := os.ReadFile("../../testdata/samples/" + name)
	if err != nil {
		tb.Fatal(err)
	}
	return string(content)
}

func read(tb testing.TB, content string) (*survey.Job, []survey.Finding) {
	tb.Helper()
	f := input.FromString("test.hgz", content)
	jobs, err := Read(f)
	if err != nil || len(jobs) != 1 {
		tb.Fatalf("Read gives %d jobs and error %v", len(jobs), err)
	}
	jobs[0].Encoding = f.Encoding
	return jobs[0], f.Findings.List()
}

func written(tb testing.TB, job *survey.Job) string {
	tb.Helper()
	var out strings.Builder
	if err := Write(&out, job); err != nil {
		tb.Fatal(err)
	}
	return out.String()
}

// overpunch replaces the columns of one line that start at column.
func overpunch(content string, line, column int, text string) string {
	lines := strings.Split(content, "\n")
	lines[line-1] = lines[line-1][:column-1] + text + lines[line-1][min(column-1+len(text), CardWidth):]
	return strings.Join(lines, "\n")
}

func without(content string, line int) string {
	return strings.Join(slices.Delete(strings.Split(content, "\n"), line-1, line), "\n")
}

var known = survey.Known

func clockAt(text string) survey.Time {
	t, err := time.Parse("2006-01-02 15:04", text)
	if err != nil {
		panic(err)
	}
	return survey.TimeOf(t)
}

var nearly = cmp.Comparer(func(a, b survey.Number) bool {
	return a.Equal(b) || math.Abs(a.Float()-b.Float()) <= 1e-12*math.Abs(b.Float()+a.Float())
})

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, nearly); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}
