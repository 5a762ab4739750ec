package sdi

import (
	"bytes"
	"fmt"
	"math"
	"testing"

	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

// result is all that was made of a file.
type result struct {
	job      *survey.Job
	line     *survey.Sonar
	traces   []survey.Trace
	findings []survey.Finding
}

func read(tb testing.TB, content []byte) result { tb.Helper(); return readIn(tb, content, "UTC") }

func readIn(tb testing.TB, content []byte, zone string) result {
	tb.Helper()
	f := input.FromString("survey/line.7.dat", string(content))
	f.Hints.TimeZone = zone
	if !Detect(f) {
		tb.Fatal("the file was not detected")
	}
	jobs, err := Read(f)
	if err != nil {
		tb.Fatalf("%v: %v", err, f.Findings.List())
	}
	r := result{job: jobs[0], line: jobs[0].Sonar, findings: f.Findings.List()}
	if r.line != nil {
		for t, err := range r.line.Traces {
			if err != nil {
				tb.Fatal(err)
			}
			r.traces = append(r.traces, *t)
		}
	}
	return r
}

func (r result) written(tb testing.TB) []byte {
	tb.Helper()
	var out bytes.Buffer
	if err := Write(&out, r.job); err != nil {
		tb.Fatal(err)
	}
	return out.Bytes()
}

// problems lists the warnings and errors as "line code".
func (r result) problems() []string {
	var list []string
	for _, f := range r.findings {
		if f.Severity != survey.Info {
			list = append(list, fmt.Sprint(f.Line, " ", f.Code))
		}
	}
	return list
}

func near(tb testing.TB, what string, got, want float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= 1e-6) {
		tb.Errorf("%s = %v, want %v", what, got, want)
	}
}
