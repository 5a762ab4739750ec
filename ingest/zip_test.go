package ingest

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fieldbook"
	"fieldbook/store"
)

func soundJob(t *testing.T) string {
	t.Helper()
	content, err := fs.ReadFile(fieldbook.Samples(), "mill-creek-control.sdr")
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// zipOf returns a zip of names and contents, given in turn.
func zipOf(t *testing.T, entries ...string) string {
	t.Helper()
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for entry := range slices.Chunk(entries, 2) {
		f, err := w.Create(entry[0])
		if err == nil {
			_, err = io.WriteString(f, entry[1])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func submissionOf(name, content string) Submission {
	return Submission{
		Arrival: store.Arrival{Channel: store.FromPath, Name: name}, Path: name,
		Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil },
	}
}

func checked(t *testing.T, p *Pipeline, sub Submission) string {
	t.Helper()
	results, err := p.Check(t.Context(), sub)
	if err != nil {
		t.Fatal(err)
	}
	var lines []string
	for _, r := range results {
		lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s %s %s", r.Status, r.File, r.Message)))
	}
	return strings.Join(lines, "\n")
}

func TestZips(t *testing.T) {
	t.Parallel()
	job := soundJob(t)
	whole := zipOf(t, "job.sdr", job)
	flipped := []byte(whole)
	flipped[len(flipped)/2] ^= 0x10
	p := &Pipeline{Limits: Limits{ZipEntries: 4, ZipExpansion: 200, ZipDepth: 2}}
	for name, c := range map[string]struct{ content, want string }{
		"entries": {
			zipOf(t, "day1/", "", `..\..\evil.sdr`, job, "n\x81tes.txt", "gate code"),
			"ingested z!../../evil.sdr\nskipped z!nütes.txt not a survey file",
		},
		"nested":         {zipOf(t, "inner.zip", whole), "ingested z!inner.zip!job.sdr"},
		"too deep":       {zipOf(t, "a", zipOf(t, "b", whole)), "rejected z!a!b the file is a zip, but it lies deeper than the limit of 2"},
		"too many":       {zipOf(t, "1", "", "2", "", "3", "", "4", "", "5", job), "rejected z the file is a zip, but it has more than the limit of 4"},
		"too much":       {zipOf(t, "job.sdr", job+strings.Repeat(" ", freeExpansion)), "rejected z the file is a zip, but it unpacks to more than"},
		"cut off":        {whole[:len(whole)-30], "rejected z the file is a zip, but it is damaged or cut off"},
		"flipped bit":    {string(flipped), "rejected z!job.sdr"},
		"no survey file": {zipOf(t, "sheet.xml", "<a/>"), "rejected z the file is a zip, but it holds no survey file"},
	} {
		if got := checked(t, p, submissionOf("z", c.content)); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s:\n%s\nwant:\n%s", name, got, c.want)
		}
	}
}

func TestAFileOverTheLimitIsRefusedWhetherOrNotItsSizeIsKnown(t *testing.T) {
	t.Parallel()
	job := soundJob(t)
	for limit, want := range map[int]string{len(job): "ingested job", len(job) - 1: "rejected job the file is larger than the limit"} {
		for _, size := range []int{0, len(job)} {
			sub := submissionOf("job", job)
			sub.Size = int64(size)
			if got := checked(t, &Pipeline{Limits: Limits{FileBytes: int64(limit)}}, sub); !strings.HasPrefix(got, want) {
				t.Errorf("limit %d, size %d: %s", limit, size, got)
			}
		}
	}
}

func TestAFileThatGrowsWhileItIsReadFails(t *testing.T) {
	t.Parallel()
	path, job := filepath.Join(t.TempDir(), "job.sdr"), soundJob(t)
	if err := os.WriteFile(path, []byte(job[:500]), 0o600); err != nil {
		t.Fatal(err)
	}
	sub := FromFile(path, 500)
	open := sub.Open
	sub.Open = func() (io.ReadCloser, error) {
		f, err := open()
		return f, errors.Join(err, os.WriteFile(path, []byte(job), 0o600))
	}
	if got := checked(t, &Pipeline{}, sub); !strings.HasPrefix(got, "failed") || !strings.Contains(got, ErrChanged.Error()) {
		t.Error(got)
	}
}

func TestProgressAddsUpToTheSize(t *testing.T) {
	t.Parallel()
	// Larger than is kept in memory, so that the working copy is a file.
	content := soundJob(t) + strings.Repeat(strings.Repeat(" ", 999)+"\n", inMemory/1000)
	var total, calls int64
	sub := submissionOf("job", content)
	sub.Size = int64(len(content))
	got := checked(t, &Pipeline{Progress: func(n int64) { total, calls = total+n, calls+1 }}, sub)
	if got != "ingested job" || total != sub.Size || calls < 10 {
		t.Errorf("%s: %d of %d bytes in %d calls", got, total, sub.Size, calls)
	}
}
