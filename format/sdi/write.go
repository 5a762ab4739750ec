package sdi

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"fieldbook/survey"
)

// writeLine writes each header from its trace, and the samples from the
// original. Bytes that belong to no trace are left out.
func writeLine(w io.Writer, line *survey.Sonar) error {
	out := bufio.NewWriterSize(w, 1<<16)
	record := slices.Concat(line.Label, []byte(labelEnd), []byte{line.Version, line.ResolutionCM})
	_, _ = out.Write(record) // out repeats any error

	l := newLayout(version(line.Version), line.ResolutionCM)
	var samples survey.Samples
	for t, err := range line.Traces {
		if err != nil {
			return err
		}
		if record = l.append(record[:0], t); len(record) != 2+int(t.DataOffset) || t.SampleCount < 0 {
			return fmt.Errorf("write trace %d: its lengths do not fit its fields", t.Number)
		}
		if samples, err = line.ReadSamples(t, samples); err != nil {
			return err
		}
		record = append(record, samples...)
		if _, err := out.Write(record); err != nil {
			return fmt.Errorf("write trace %d: %w", t.Number, err)
		}
	}
	if err := out.Flush(); err != nil {
		return fmt.Errorf("write the line: %w", err)
	}
	return nil
}
