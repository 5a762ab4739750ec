// Package sdiread reads what package sditest makes. It is apart because the
// tests of the reader itself import sditest.
package sdiread

import (
	"bytes"
	"io"
	"testing"

	"fieldbook/format"
	"fieldbook/survey"
)

// Job reads a line or its picks, for tests of what comes after the reader.
func Job(tb testing.TB, file []byte) *survey.Job {
	tb.Helper()
	reading, err := format.Read("test", io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))), format.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	if len(reading.Jobs) != 1 {
		tb.Fatalf("the file was not read: %v", reading.Findings.List())
	}
	return reading.Jobs[0]
}
