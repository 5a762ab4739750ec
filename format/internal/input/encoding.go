package input

import (
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"

	"fieldbook/format/internal/field"
	"fieldbook/survey"
)

// The text does not show its encoding, so that was guessed from its letters.
var encodingAssumed = survey.Check{Code: "encoding-assumed", Severity: survey.Info,
	Advice: "if names or notes look wrong, ingest the file again with --encoding"}

const (
	utf8Name      = "utf-8"
	byteOrderMark = "\uFEFF"
)

// LookupEncoding finds an encoding by any of its usual names.
func LookupEncoding(name string) (encoding.Encoding, error) {
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement {
		return e, nil
	}
	// The web's list lacks the DOS code pages of older office programs.
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e, nil
	}
	return nil, fmt.Errorf("unknown encoding %q: try utf-8, utf-16le, windows-1252, windows-1251 or cp437", name)
}

// chooseEncoding sets f.Encoding. It returns the content without marks at its
// ends, and the decoder for its lines, which is nil if they are UTF-8 already.
func (f *File) chooseEncoding(content string) (string, *encoding.Decoder) {
	var decoder *encoding.Decoder
	name := markedEncoding(content)
	if name == "" {
		name = f.Hints.Encoding
	}
	if name == "" {
		name = f.guessEncoding(content)
	}
	f.Encoding = utf8Name
	if e, err := LookupEncoding(name); err == nil && e != unicode.UTF8 {
		if lineEnd, _ := e.NewEncoder().String("\n"); lineEnd == "\n" {
			f.Encoding, decoder = strings.ToLower(name), e.NewDecoder()
		} else {
			// UTF-16 cannot be split into lines as bytes. Its decoder
			// replaces what is malformed and so has no error to give.
			content, _ = e.NewDecoder().String(content)
		}
	}
	return trimPadding(strings.TrimPrefix(content, byteOrderMark)), decoder
}

// trimPadding drops the Ctrl-Z or NULs with which DOS programs and XMODEM end
// a file, and any blanks and line ends after them.
func trimPadding(content string) string {
	const padding = "\x1A\x00"
	end := len(strings.TrimRight(content, padding+" \t\r\n"))
	if i := strings.IndexAny(content[end:], padding); i >= 0 {
		return content[:end+i]
	}
	return content
}

// markedEncoding returns the encoding that the content itself proves, if any.
func markedEncoding(content string) string {
	switch {
	case strings.HasPrefix(content, byteOrderMark):
		return utf8Name
	case strings.HasPrefix(content, "\xFF\xFE"):
		return "utf-16le"
	case strings.HasPrefix(content, "\xFE\xFF"):
		return "utf-16be"
	}
	// Without a mark, UTF-16 still shows as a zero beside each Latin character.
	const sample = 512
	var zeros [2]int
	pairs := min(len(content), sample) / 2
	for i := range pairs * 2 {
		if content[i] == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > pairs/2 && zeros[0] <= pairs/16:
		return "utf-16le"
	case zeros[0] > pairs/2 && zeros[1] <= pairs/16:
		return "utf-16be"
	}
	return ""
}

// guessEncoding tells UTF-8 from the two code pages met in collector files.
// Cyrillic words are runs of high bytes; Western accents stand among ASCII.
func (f *File) guessEncoding(content string) string {
	if utf8.ValidString(content) {
		if mayBeDoubleByte(content) {
			f.Findings.Add(encodingAssumed.At(0, "the file does not name its encoding; it was read as %s, but may be in a Chinese or Korean code page", utf8Name))
		}
		return utf8Name
	}
	const firstLetter, word = 0xC0, 3 // in both code pages
	var letters, inWords, run, sequences, strays int
	for i := range len(content) {
		if content[i] < firstLetter {
			run = 0
			continue
		}
		letters++
		if run++; run == word {
			inWords += word
		} else if run > word {
			inWords++
		}
	}
	for i, r := range content {
		if r == utf8.RuneError && !strings.HasPrefix(content[i:], "\uFFFD") {
			strays++
		} else if r >= utf8.RuneSelf {
			sequences++
		}
	}
	if sequences > strays {
		return utf8Name // with damage, which each line will report
	}
	name := "windows-1252"
	if inWords*2 > letters {
		name = "windows-1251"
	}
	// A degree sign is the same in every Windows code page, and no guess.
	if strays > strings.Count(content, "\xB0") {
		f.Findings.Add(encodingAssumed.At(0, "the file does not name its encoding; it was read as %s", name))
	}
	return name
}

// mayBeDoubleByte reports whether valid UTF-8 may be so by chance. Many Chinese and
// Korean characters are two bytes from A1 up, which UTF-8 reads as a letter of some
// other script. Real text in such a script soon has a letter that is not of that shape.
// Accented Latin letters are taken for what they seem.
func mayBeDoubleByte(content string) bool {
	const lastLatin, lastOfTwoBytes, leastSecondByte = 0x17F, 0x7FF, 0xA1
	if field.IsASCII(content) {
		return false
	}
	foreign := false
	for i, r := range content {
		if r >= utf8.RuneSelf && (r > lastOfTwoBytes || content[i+1] < leastSecondByte) {
			return false
		}
		foreign = foreign || r > lastLatin
	}
	return foreign
}

// decoded fills in each line's Text. What PostgreSQL cannot hold as text
// becomes U+FFFD, one for one, so that columns keep their place.
func (f *File) decoded(lines iter.Seq[Line], decoder *encoding.Decoder) iter.Seq[Line] {
	return func(yield func(Line) bool) {
		for line := range lines {
			line.Text = line.Raw
			if !field.IsASCII(line.Raw) || strings.IndexByte(line.Raw, 0) >= 0 {
				line.Text = f.decodeLine(line, decoder)
			}
			if !yield(line) {
				return
			}
		}
	}
}

func (f *File) decodeLine(line Line, decoder *encoding.Decoder) string {
	// Joining files leaves their marks at the start of lines.
	text := strings.TrimPrefix(line.Raw, byteOrderMark)
	damaged := !utf8.ValidString(text)
	if decoder != nil {
		text, _ = decoder.String(text) // replaces what it cannot map
		damaged = strings.ContainsRune(text, utf8.RuneError)
	}
	if !damaged && !strings.Contains(text, "\x00") {
		return text
	}
	text = strings.Map(func(r rune) rune {
		if r == 0 {
			return utf8.RuneError
		}
		return r
	}, text)
	column := utf8.RuneCountInString(text[:strings.IndexRune(text, utf8.RuneError)]) + 1
	f.Findings.Add(strayBytes.At(line.Number, "the line holds bytes that are not %s text; they are shown as \uFFFD", f.Encoding).In("", column, ""))
	return text
}

// Encode returns text in the named encoding, for writing a job as it came.
// U+FFFD stands for a byte that could not be read, and becomes such a byte
// again, so that damage is not passed off as text. Any other character that
// the encoding lacks is an error.
func Encode(text, name string) (string, error) {
	if name == "" || name == utf8Name || field.IsASCII(text) {
		return text, nil
	}
	e, err := LookupEncoding(name)
	if err != nil {
		return "", err
	}
	encoded, err := e.NewEncoder().String(strings.ReplaceAll(text, "\uFFFD", "\x00"))
	if err != nil {
		return "", fmt.Errorf("write %q as %s: %w", text, name, err)
	}
	return strings.ReplaceAll(encoded, "\x00", unreadableByte(e)), nil
}

// unreadableByte returns a byte that is no character in e. NUL is the last
// resort, since at the end of a file it would be taken for padding.
func unreadableByte(e encoding.Encoding) string {
	if page, ok := e.(*charmap.Charmap); ok {
		for b := range 256 {
			if page.DecodeByte(byte(b)) == utf8.RuneError {
				return string([]byte{byte(b)})
			}
		}
	}
	return "\x00"
}
