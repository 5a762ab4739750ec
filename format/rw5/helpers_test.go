package rw5_test

import (
	"bytes"
	"io"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"fieldbook/format"
	"fieldbook/survey"
)

const (
	metric = "JB,NMTEST,DT05-16-2024,TM08:00:00\nMO,AD0,UN1,SF1.0,EC0,EO0.0,AU0\n"
	// setup stands on 1 with the circle at zero on north, and equal heights.
	setup = "OC,OP1,N 1000.0,E 5000.0,EL100.0,--\nLS,HI1.5,HR1.5\nBK,OP1,BP2,BS0.0000,BC0.0000\n"
)

// result is a file as format.Read gives it, with its first job.
type result struct {
	*survey.Job
	jobs     []*survey.Job
	findings []survey.Finding
}

func section(text string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(text), 0, int64(len(text)))
}

func readWith(tb testing.TB, text string, hints survey.Hints) result {
	tb.Helper()
	reading, err := format.Read("test.rw5", section(text), format.Options{Hints: hints})
	if err != nil || reading.Format != survey.RW5 || len(reading.Jobs) == 0 {
		tb.Fatalf("not read as RW5: %v, %+v", err, reading)
	}
	return result{reading.Jobs[0], reading.Jobs, reading.Findings.List()}
}

// read reads a file, and checks that each of its jobs survives being written.
func read(tb testing.TB, text string) result {
	tb.Helper()
	r := readWith(tb, text, survey.Hints{})
	for _, job := range r.jobs {
		if job.FirstLine != 1 {
			continue // written alone, its lines have other numbers
		}
		native := write(tb, job)
		again := readWith(tb, native, survey.Hints{Encoding: job.Encoding})
		sameRows(tb, job, again.Job)
		if write(tb, again.Job) != native {
			tb.Fatalf("a second writing differs from the first:\n%s", native)
		}
	}
	return r
}

func write(tb testing.TB, job *survey.Job) string {
	tb.Helper()
	var out bytes.Buffer
	if err := format.Write(&out, job); err != nil {
		tb.Fatal(err)
	}
	return out.String()
}

func sameRows(tb testing.TB, want, got *survey.Job) {
	tb.Helper()
	a, b := reflect.ValueOf(*want), reflect.ValueOf(*got)
	for i := range a.NumField() {
		x, y := a.Field(i), b.Field(i)
		if reflect.DeepEqual(x.Interface(), y.Interface()) || x.Kind() == reflect.Slice && x.Len()+y.Len() == 0 {
			continue
		}
		for j := 0; x.Kind() == reflect.Slice && j < min(x.Len(), y.Len()); j++ {
			if !reflect.DeepEqual(x.Index(j).Interface(), y.Index(j).Interface()) {
				x, y = x.Index(j), y.Index(j)
			}
		}
		tb.Fatalf("%s differs:\n got %+v\nwant %+v", a.Type().Field(i).Name, y, x)
	}
}

func (r result) current() map[string]survey.PointVersion {
	points := map[string]survey.PointVersion{}
	for _, v := range r.Points {
		if v.Current {
			points[v.Name] = v
		}
	}
	return points
}

func (r result) wantPoint(t *testing.T, name string, n, e, z float64) {
	t.Helper()
	if got := r.current()[name].Coordinates; !within(got, [3]float64{n, e, z}, 0.0001) {
		t.Errorf("%s is at %v, want %v %v %v; findings: %+v", name, got, n, e, z, r.findings)
	}
}

func (r result) wantNames(t *testing.T, want ...string) {
	t.Helper()
	var got []string
	for _, v := range r.Points {
		if v.Current {
			got = append(got, v.Name)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("the points are %q, want %q", got, want)
	}
}

func (r result) wantFindings(t *testing.T, want ...survey.Code) {
	t.Helper()
	var got []survey.Code
	for _, f := range r.findings {
		got = append(got, f.Code)
	}
	if !slices.Equal(got, want) {
		t.Errorf("findings are %+v, want %v", r.findings, want)
	}
}

// near takes NaN to ask for a blank.
func near(got survey.Number, want, tolerance float64) bool {
	return math.Abs(got.Float()-want) <= tolerance || got.Blank() && math.IsNaN(want)
}

func within(got survey.Coordinates, want [3]float64, tolerance float64) bool {
	return near(got.Northing, want[0], tolerance) && near(got.Easting, want[1], tolerance) && near(got.Elevation, want[2], tolerance)
}

func clock(t survey.Time) string {
	if t == 0 {
		return ""
	}
	return t.Clock().Format("2006-01-02 15:04:05")
}

// readCase reads one of the small files that stand for a kind of fault.
func readCase(tb testing.TB, name string) result {
	tb.Helper()
	content, err := os.ReadFile("../../testdata/cases/" + name)
	if err != nil {
		tb.Fatal(err)
	}
	return read(tb, string(content))
}
