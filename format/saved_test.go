package format

import (
	"io/fs"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"fieldbook"
	"fieldbook/survey"
)

// savedSample is a text sample, with a five-letter word in it that variants may respell.
type savedSample struct{ name, word string }

var savedSamples = []savedSample{
	{"mill-creek-control.sdr", "FENCE"},
	{"quarry-road.sdr", ""},
	{"mill-creek-topo.rw5", "BRASS"},
	{"mill-creek-rtk.rw5", ""},
	{"cedar-fork-2000.hgz", "NORTH"},
	{"24051402.pic", ""},
}

// text returns the sample with LF line ends. Its checksum becomes the one that
// is not checked, since that would otherwise give every change away.
func (s savedSample) text(t *testing.T) string {
	t.Helper()
	content, err := fs.ReadFile(fieldbook.Samples(), s.name)
	if err != nil {
		t.Fatal(err)
	}
	return replacing("\x03\\d{5}", "\x0300000")(strings.ReplaceAll(string(content), "\r\n", "\n"))
}

func replacing(pattern, with string) func(string) string {
	return func(text string) string { return regexp.MustCompile(pattern).ReplaceAllString(text, with) }
}

func encodedAs(e encoding.Encoding) func(string) string {
	return func(text string) string {
		encoded, _ := e.NewEncoder().String(text)
		return encoded
	}
}

// sameWork compares what jobs say, and not where or how their files say it.
var sameWork = cmp.Options{
	cmp.Exporter(func(reflect.Type) bool { return true }),
	cmp.FilterPath(func(path cmp.Path) bool {
		field, ok := path.Last().(cmp.StructField)
		return ok && (strings.HasSuffix(field.Name(), "Line") || slices.Contains([]string{"Records", "Trail", "Encoding", "Spelling", "Heading", "Text"}, field.Name()))
	}, cmp.Ignore()),
}

func troubles(r *survey.Reading) int {
	return r.Findings.Count(survey.Error) + r.Findings.Count(survey.Warning)
}

func TestOrdinaryWaysOfSavingChangeNothing(t *testing.T) {
	variants := map[string]func(string) string{
		"UTF-8 mark":       encodedAs(unicode.UTF8BOM),
		"UTF-16LE, mark":   encodedAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE, mark":   encodedAs(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE":         encodedAs(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE":         encodedAs(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"CR LF":            replacing("\n", "\r\n"),
		"CR":               replacing("\n", "\r"),
		"CR CR LF":         replacing("\n", "\r\r\n"),
		"blanks trimmed":   replacing(" +\n", "\n"),
		"blanks added":     replacing("\n", "   \n"),
		"blank lines":      replacing("(^|\n)", "$1\n"),
		"a title line":     replacing(`\A`, "Downloaded from the crew's collector, week 20\n"),
		"Ctrl-Z":           replacing(`\z`, "\x1a"),
		"no last line end": replacing(`\n\z`, ""),
		"lower-case codes": func(text string) string {
			return regexp.MustCompile(`(?m)^(\d\d[A-Z][A-Z\d]|[A-Z]{2,3},|Depth|METERS|TRUE)|VERTOBS`).ReplaceAllStringFunc(text, strings.ToLower)
		},
	}
	for _, sample := range savedSamples {
		text := sample.text(t)
		clean := readText(t, text)
		for name, save := range variants {
			got := readText(t, save(text))
			if diff := cmp.Diff(clean.Jobs, got.Jobs, sameWork); diff != "" || got.Findings.Count(survey.Error) > 0 || clean.Rejected() {
				t.Errorf("%s, %s: %+v\n%.1500s", sample.name, name, got.Findings.List(), diff)
			}
		}
	}
}

func TestAccentedTextKeepsItsColumnsInEveryEncoding(t *testing.T) {
	for _, sample := range savedSamples {
		for word, codePage := range map[string]encoding.Encoding{"GRÜNÉ": charmap.Windows1252, "ЗАБОР": charmap.Windows1251} {
			if sample.word == "" {
				continue
			}
			clean := readText(t, sample.text(t))
			text := strings.ReplaceAll(sample.text(t), sample.word, word)
			for _, saved := range []string{text, encodedAs(codePage)(text)} {
				got, respelt := readText(t, saved), 0
				diff := cmp.Diff(clean.Jobs, got.Jobs, sameWork, cmp.FilterValues(func(a, b string) bool { return a != b }, cmp.Comparer(func(a, b string) bool {
					respelt++
					return strings.ReplaceAll(a, sample.word, word) == strings.ReplaceAll(b, sample.word, word)
				})))
				if diff != "" || respelt == 0 || got.Findings.Count(survey.Error) > 0 {
					t.Errorf("%s with %s: %+v\n%.1500s", sample.name, word, got.Findings.List(), diff)
				}
			}
		}
	}
}

func TestDoubtfulWaysOfSavingAreNeverMisreadInSilence(t *testing.T) {
	variants := map[string]func(string) string{
		"decimal commas":    replacing(`(\d)\.(\d)`, "$1,$2"),
		"one decimal comma": replacing(`(?s)\A(.{900}.*?\d)\.(\d)`, "$1,$2"),
		"tabs for blanks":   replacing("  +", "\t"),
		"tabs for commas":   replacing(",", "\t"),
		"blanks run as one": replacing("  +", " "),
		"no line ends":      replacing("\n", ""),
		"indented":          replacing(`(?m)^`, " "),
		"day first":         replacing(`DT(\d\d)-(\d\d)-`, "DT$2-$1-"),
		"cut off":           replacing(`(?s)\A(.{900}.*?\d\.\d).*`, "$1"),
	}
	for _, sample := range savedSamples {
		text := sample.text(t)
		clean := readText(t, text)
		for name, save := range variants {
			got := readText(t, save(text))
			if diff := cmp.Diff(clean.Jobs, got.Jobs, sameWork); diff != "" && troubles(got) <= troubles(clean) {
				t.Errorf("%s, %s: %+v\n%.1500s", sample.name, name, got.Findings.List(), diff)
			}
		}
	}
}
