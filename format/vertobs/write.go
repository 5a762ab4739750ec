package vertobs

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"fieldbook/format/internal/field"
	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

// Write writes a job's records as cards of 80 columns, with the line ends and
// encoding that it came with.
func Write(w io.Writer, job *survey.Job) error {
	end := "\n"
	for _, r := range job.Records {
		if r.Kind == identification {
			end = lineEnds[r.Field(lineEndField)]
		}
	}
	out := bufio.NewWriter(w)
	for i, r := range job.Records {
		text, err := punch(r)
		if err != nil {
			return fmt.Errorf("write the record of line %d: %w", r.Line, err)
		}
		if end == "" {
			text = fmt.Sprintf("%-*s", CardWidth, text)
		}
		if r.Field(unendedField) == "" || i < len(job.Records)-1 {
			text += end
		}
		if text, err = input.Encode(text, job.Encoding); err != nil {
			return fmt.Errorf("write the record of line %d: %w", r.Line, err)
		}
		_, _ = out.WriteString(text) // Flush reports the first failure
	}
	return out.Flush()
}

// punch lays out one record.
func punch(r survey.Record) (string, error) {
	if layouts[r.Kind] == nil {
		if strings.ContainsAny(r.Text, "\r\n") {
			return "", fmt.Errorf("%q holds a line end", r.Text)
		}
		return r.Text, nil
	}
	var card strings.Builder
	for _, col := range columnsOf[r.Kind] {
		text, err := field.Pad(r.Field(col.name), col.width(), field.Left)
		switch {
		case err != nil:
			return "", fmt.Errorf("%s %s: %w", label(r.Kind), col.name, err)
		case col.name == jobCode.name:
			text = "*" + text + "*"
		case col.name == sequence.name && r.Kind != identification && r.Kind != termination:
			text += label(r.Kind)
		}
		card.WriteString(text)
	}
	return card.String() + r.Field(overflowField), nil
}

// Excerpt writes the lines of one data set of a file that holds several.
func Excerpt(w io.Writer, f *input.File, job *survey.Job) error {
	lines, _, err := f.Cards(CardWidth)
	if err != nil {
		return err
	}
	out, end := bufio.NewWriter(w), lineEnds[lineEndOf(f.Head)]
	for line := range lines {
		if line.Number >= job.FirstLine && line.Number <= job.LastLine {
			_, _ = out.WriteString(line.Raw + end) // Flush reports the first failure
		}
	}
	return out.Flush()
}
