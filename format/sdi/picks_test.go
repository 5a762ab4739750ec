package sdi

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

const plainPicks = "Depth\r\n2\r\nFEET\r\n 1.50000000000000E+003\r\n 5.00000000000000E-0001\r\n 0.00000000000000E+0000\r\nTRUE\r\n2\r\n" +
	" -97.50000000   30.25000000     7.25 1\r\n" +
	" -97.50000000   30.25001800    12.50 14\r\n"

func describePicks(p *survey.Picks) string {
	text := fmt.Sprintln(p.Surface, p.Unit, p.Positions, p.SoundSpeed, p.DraftM, p.TideM)
	for _, row := range p.Rows {
		text += fmt.Sprintln(row.RecordedNumber, row.X, row.Y, row.Depth, row.Probe)
	}
	return text
}

func TestPicksAsPeopleSaveThem(t *testing.T) {
	t.Parallel()
	const want = "2 0 geographic 1500 0.5 0\n1 -97.5 30.25 7.25 true\n14 -97.5 30.250018 12.5 true\n"
	separated := func(by, end string) string {
		var text string
		for line := range strings.Lines(plainPicks) {
			text += strings.Join(strings.Fields(line), by) + end
		}
		return text
	}
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plainPicks)
	for name, content := range map[string]string{
		"as written":     plainPicks,
		"UTF-16":         utf16,
		"marked, Ctrl-Z": "\uFEFF" + plainPicks + "\x1A",
		"lower case":     strings.ToLower(plainPicks),
		"title":          "Lac Léman, line 7\n\n" + plainPicks,
		"tabs and CR":    separated("\t", "\r"),
		"commas":         separated(",", ",,\n") + ",,,\n",
		"decimal commas": strings.ReplaceAll(plainPicks, ".", ","),
		"semicolons":     strings.ReplaceAll(separated(";", ";\n"), ".", ","),
		"no last end":    strings.TrimSpace(plainPicks),
	} {
		r := read(t, []byte(content))
		if got := describePicks(r.job.Picks); got != want || r.problems() != nil {
			t.Errorf("%s: got\n%s%v", name, got, r.problems())
		}
		if got := describePicks(read(t, r.written(t)).job.Picks); got != want {
			t.Errorf("%s, written and read again: got\n%s", name, got)
		}
	}
}

func TestBadPicksCostOnlyTheirRows(t *testing.T) {
	t.Parallel()
	content := plainPicks + "-97.5 30.25 l2.5 15\r\n-97.5 30.25 12.5\r\n-97.5 30.25 NaN 16\r\n-97.5 30.25 12.5 1\r\n-97.5 30.25 12.5 1.7\r\n-97.5 30.25 12.125 18\r\n"
	r := read(t, []byte(content))
	if want := []string{"11 bad-pick", "12 bad-pick", "13 bad-pick", "14 bad-pick", "15 bad-pick"}; !slices.Equal(r.problems(), want) {
		t.Errorf("got %v, want %v", r.problems(), want)
	}
	if len(r.job.Picks.Rows) != 3 || string(r.written(t)) != content {
		t.Errorf("%d picks, written as\n%s", len(r.job.Picks.Rows), r.written(t))
	}
}

func TestPicksByDistanceHaveOnlyTheirName(t *testing.T) {
	t.Parallel()
	header, _, _ := strings.Cut(plainPicks, "TRUE")
	r := read(t, []byte(header+"TRUE\r\n3\r\n 12.5 7.25 1\r\n"))
	if got := describePicks(r.job.Picks); got != "2 0 distance 1500 0.5 0\n1 12.5  7.25 false\n" ||
		!slices.Equal(r.problems(), []string{"0 picks-by-name"}) {
		t.Errorf("got %s, %v", got, r.problems())
	}
}

func TestBadPickHeaderIsNamed(t *testing.T) {
	t.Parallel()
	for content, want := range map[string]string{
		strings.Replace(plainPicks, "FEET", "CUBITS", 1): `3 the unit is "CUBITS"; expected FEET, METERS or FATHOMS`,
		"Depth\n1\nFEET\n1500\n":                         "4 the file ends before the header's draft",
		"Depth\n1\nFEET\n1500\n0\n0\nTRUE\n2\n":          "8 no readable pick follows the header",
	} {
		f := input.FromString("x.pic", content)
		if _, err := Read(f); !Detect(f) || !errors.Is(err, input.ErrRefused) {
			t.Fatalf("%q: %v", content, err)
		}
		if got := f.Findings.List()[0]; fmt.Sprint(got.Line, " ", got.Message) != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}
