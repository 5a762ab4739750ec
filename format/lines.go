package format

import (
	"io"
	"iter"

	"fieldbook/survey"
)

// Lines decodes a text file as the reader of its format does, and yields the
// lines that are not blank under the numbers that rows and findings give them.
// The format may be empty, for a file that was not recognised.
func Lines(data *io.SectionReader, format survey.Format, hints survey.Hints) (iter.Seq2[int, string], error) {
	f, err := open("the file", data, Options{Hints: hints}, &survey.Findings{Limit: 1})
	if err != nil {
		return nil, err
	}
	c, _ := codecOf(format)
	lines, _, err := f.Cards(c.CardWidth)
	if err != nil {
		return nil, err
	}
	return func(yield func(int, string) bool) {
		for line := range lines {
			if !yield(line.Number, line.Text) {
				return
			}
		}
	}, nil
}
