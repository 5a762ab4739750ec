package input

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"fieldbook/survey"
)

// numbered returns a file's lines as "number:text", and the codes of its findings.
func numbered(t *testing.T, f *File, width int) (lines []string, codes []survey.Code) {
	t.Helper()
	all, _, err := f.Cards(width)
	if err != nil {
		t.Fatal(err)
	}
	for line := range all {
		lines = append(lines, fmt.Sprintf("%d:%s", line.Number, line.Text))
	}
	for _, finding := range f.Findings.List() {
		codes = append(codes, finding.Code)
	}
	return lines, codes
}

func inUTF16(text string, bigEndian bool) string {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if bigEndian {
			unit = unit<<8 | unit>>8
		}
		encoded = append(encoded, byte(unit), byte(unit>>8))
	}
	return string(encoded)
}

func TestWaysOfSavingGiveTheSameLines(t *testing.T) {
	const clean = "first line\nangle 45°\n\nlast line\n"
	want := []string{"1:first line", "2:angle 45°", "4:last line"}
	for name, content := range map[string]string{
		"clean":             clean,
		"CR LF":             strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                strings.ReplaceAll(clean, "\n", "\r"),
		"CR CR LF":          strings.ReplaceAll(clean, "\n", "\r\r\n"),
		"no last line end":  strings.TrimSuffix(clean, "\n"),
		"Ctrl-Z":            clean + "\x1a",
		"Ctrl-Z, line end":  clean + "\x1a\r\n",
		"Ctrl-Z on a line":  strings.TrimSuffix(clean, "\n") + "\x1a\x1a",
		"Ctrl-Z, blanks":    clean + "\x1a  \n",
		"NUL padding":       clean + "\x00\x00\x00",
		"blanks on a line":  strings.Replace(clean, "\n\n", "\n \t \n", 1),
		"UTF-8 mark":        "\uFEFF" + clean,
		"joined files":      strings.Replace(clean, "last", "\uFEFFlast", 1),
		"Windows-1252":      strings.Replace(clean, "°", "\xB0", 1),
		"UTF-16LE, mark":    inUTF16("\uFEFF"+clean, false),
		"UTF-16BE, mark":    inUTF16("\uFEFF"+clean, true),
		"UTF-16LE, no mark": inUTF16(clean, false),
		"UTF-16BE, no mark": inUTF16(clean, true),
	} {
		if got, codes := numbered(t, FromString(name, content), 0); !slices.Equal(got, want) || codes != nil {
			t.Errorf("%s: lines %q, findings %v", name, got, codes)
		}
	}
}

func TestAGuessedCodePageIsReported(t *testing.T) {
	for content, want := range map[string]string{
		"Gr\xFCnstra\xDFe":            "1:Grünstraße",
		"\xD0\xE5\xEF\xE5\xF0 12":     "1:Репер 12",
		"caf\xE9 pr\xE8s de l'\xEEle": "1:café près de l'île",
	} {
		got, codes := numbered(t, FromString("", content), 0)
		if !slices.Equal(got, []string{want}) || !slices.Equal(codes, []survey.Code{encodingAssumed.Code}) {
			t.Errorf("%q: lines %q, findings %v", content, got, codes)
		}
	}
}

func TestStrayBytesKeepTheirColumns(t *testing.T) {
	got, codes := numbered(t, FromString("", "äö\nab\x00d\xFFf\n"), 0)
	if !slices.Equal(got, []string{"1:äö", "2:ab\uFFFDd\uFFFDf"}) || !slices.Equal(codes, []survey.Code{strayBytes.Code}) {
		t.Errorf("lines %q, findings %v", got, codes)
	}
}

func TestCardsWithoutLineEnds(t *testing.T) {
	want := []string{"1:abé ", "2:efgh", "3:ij"}
	for _, deck := range []string{"abé efghij", "ab\xE9 efghij\r\n"} {
		if got, _ := numbered(t, FromString("", deck), 4); !slices.Equal(got, want) {
			t.Errorf("%q: cards %q", deck, got)
		}
	}
}

func TestLimits(t *testing.T) {
	const content = "one\ntwo\nthree\n"
	for limits, line := range map[Limits]int{{TextBytes: 13}: 0, {LineLength: 4}: 3, {Records: 2}: 3} {
		f := FromString("", content)
		f.Limits = limits
		if _, _, err := f.Lines(); !errors.Is(err, ErrRefused) || f.Findings.List()[0].Line != line {
			t.Errorf("%+v: %v, %+v", limits, err, f.Findings.List())
		}
	}
	f := FromString("", content)
	f.Limits = Limits{TextBytes: 14, LineLength: 5, Records: 3}
	if got, _ := numbered(t, f, 0); len(got) != 3 {
		t.Errorf("at the limits: %q", got)
	}
}

func FuzzLines(f *testing.F) {
	f.Add("a\r\nb\rc\n\x1a", 0)
	f.Add("\xFF\xFEa\x00\x00\xD8", 0)
	f.Add("\xD0\xE5\xEF\x98\x00 abcd", 4)
	f.Fuzz(func(t *testing.T, content string, width int) {
		lines, most, err := FromString("", content).Cards(width % 100)
		if err != nil {
			t.Fatal(err)
		}
		last := 0
		for line := range lines {
			if most--; most < 0 || line.Number <= last || !utf8.ValidString(line.Text) || strings.ContainsAny(line.Text, "\x00\r\n") {
				t.Fatalf("line %+v after line %d", line, last)
			}
			last = line.Number
		}
	})
}

func TestAnUnreadableByteIsWrittenBackAsOne(t *testing.T) {
	for name, want := range map[string]string{"windows-1252": "\xB0\x81", "windows-1251": "\xB0\x98", "cp437": "\xF8\x00", "utf-8": "°\uFFFD"} {
		if got, err := Encode("°\uFFFD", name); got != want || err != nil {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
	if got, err := Encode("Я", "windows-1252"); err == nil {
		t.Errorf("a letter that the code page lacks became %q", got)
	}
}
