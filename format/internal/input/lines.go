package input

import (
	"iter"
	"strings"

	"fieldbook/survey"
)

var (
	// A text file is larger than a limit allows, or has too long a line or too many records.
	overLimit = survey.Check{Code: "over-limit", Severity: survey.Error,
		Advice: "if the file is sound, raise the limit in the configuration and ingest it again"}
	// A line holds bytes that are not text in the file's encoding.
	strayBytes = survey.Check{Code: "stray-bytes", Severity: survey.Warning,
		Advice: "check the line against the field notes; if the encoding is wrong, name it with --encoding"}
)

// Line is a line of text that is not blank.
type Line struct {
	Number int    // from 1, as an editor counts
	Text   string // valid UTF-8 with no NUL and no line end; trailing blanks are kept
	Raw    string // the bytes as sent, for checksums; UTF-16 is given as UTF-8
	// Unended marks a last line with no line end, which may have been cut off.
	Unended bool
}

// HeadLines returns the lines at the start of the file, for detection. The
// last may be cut short.
func (f *File) HeadLines() []string {
	if f.headLines == nil {
		quiet := File{Hints: f.Hints, Findings: &survey.Findings{Limit: 1}}
		body, decoder := quiet.chooseEncoding(string(f.Head))
		for line := range quiet.decoded(split(body), decoder) {
			f.headLines = append(f.headLines, line.Text)
		}
	}
	return f.headLines
}

// Lines decodes the file and returns its lines, with an upper bound on their
// number. Range over them once: doing so adds findings.
func (f *File) Lines() (lines iter.Seq[Line], most int, err error) { return f.Cards(0) }

// Cards is Lines for a format of fixed-length records: a file with no line
// end inside it is cut every width characters.
func (f *File) Cards(width int) (lines iter.Seq[Line], most int, err error) {
	if limit := f.Limits.TextBytes; limit > 0 && f.Data.Size() > limit {
		return nil, 0, f.Refuse(overLimit.At(0, "the file has %d bytes; the limit for text is %d", f.Data.Size(), limit))
	}
	content, err := f.content()
	if err != nil {
		return nil, 0, err
	}
	body, decoder := f.chooseEncoding(content)
	raw := split(body)
	if deck := strings.TrimRight(body, "\r\n"); width > 0 && !strings.ContainsAny(deck, "\r\n") {
		raw = cut(deck, width, decoder == nil)
	}
	for line := range raw {
		if limit := f.Limits.LineLength; limit > 0 && len(line.Raw) > limit {
			return nil, 0, f.Refuse(overLimit.At(line.Number, "the line has %d bytes; the limit is %d", len(line.Raw), limit))
		}
		if most++; most == f.Limits.Records+1 && f.Limits.Records > 0 {
			return nil, 0, f.Refuse(overLimit.At(line.Number, "the file has more than the limit of %d records", f.Limits.Records))
		}
	}
	return f.decoded(raw, decoder), most, nil
}

// split yields the lines that are not blank, with Number and Raw set. A line
// ends at LF with any CRs before it (repeated conversions pile them up), or at
// a CR with no LF to follow.
func split(body string) iter.Seq[Line] {
	return func(yield func(Line) bool) {
		number := 0
		for rest := body; rest != ""; {
			var stretch string
			var ended bool
			stretch, rest, ended = strings.Cut(rest, "\n")
			if ended {
				stretch = strings.TrimRight(stretch, "\r")
			}
			for more := true; more; {
				var raw string
				raw, stretch, more = strings.Cut(stretch, "\r")
				number++
				if strings.Trim(raw, " \t") != "" && !yield(Line{Number: number, Raw: raw, Unended: !more && !ended}) {
					return
				}
			}
		}
	}
}

// cut yields a deck of cards that has no line ends.
func cut(deck string, width int, isUTF8 bool) iter.Seq[Line] {
	return func(yield func(Line) bool) {
		for number, rest := 1, deck; rest != ""; number++ {
			end := 0
			for count := 0; count < width && end < len(rest); count++ {
				for end++; isUTF8 && end < len(rest) && rest[end]&0xC0 == 0x80; {
					end++ // a continuation byte
				}
			}
			if strings.Trim(rest[:end], " ") != "" && !yield(Line{Number: number, Raw: rest[:end]}) {
				return
			}
			rest = rest[end:]
		}
	}
}
