package dxf

import (
	"fmt"
	"hash/crc32"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"fieldbook/survey"
)

// The limits of R12, in bytes.
const (
	longestLayer = 31
	longestText  = 255
)

// codePage is the character set of a drawing. R12 has no Unicode: a text can
// escape what the page lacks, but a layer's name cannot. The zero value is ASCII.
type codePage struct {
	name string
	*charmap.Charmap
}

var codePages = []codePage{
	{"ANSI_1252", charmap.Windows1252}, {"ANSI_1250", charmap.Windows1250}, {"ANSI_1251", charmap.Windows1251},
	{"ANSI_1253", charmap.Windows1253}, {"ANSI_1254", charmap.Windows1254}, {"ANSI_1255", charmap.Windows1255},
	{"ANSI_1256", charmap.Windows1256}, {"ANSI_1257", charmap.Windows1257}, {"ANSI_874", charmap.Windows874},
}

// chooseCodePage returns the page that holds most of the points' letters beyond ASCII.
func chooseCodePage(points []survey.PointVersion) (best codePage) {
	counts := map[rune]int{}
	for i := range points {
		for _, r := range points[i].Name + points[i].Description {
			if r >= utf8.RuneSelf && unicode.IsLetter(r) {
				counts[r]++
			}
		}
	}
	most := 0
	for _, page := range codePages {
		held := 0
		for r, count := range counts {
			if _, ok := page.encode(r); ok {
				held += count
			}
		}
		if held > most {
			best, most = page, held
		}
	}
	return best
}

// encode returns the byte of a printing character, if the page has one.
func (c codePage) encode(r rune) (byte, bool) {
	const holamHaser = '\u05BA' // which only some tables of page 1255 have
	if r < utf8.RuneSelf || c.Charmap == nil {
		return byte(r), r >= ' ' && r <= '~'
	}
	b, ok := c.EncodeRune(r)
	return b, ok && unicode.IsGraphic(r) && r != holamHaser
}

// rows returns text as the values of as many TEXT entities as it needs, broken
// after a blank where there is one. Joined, they give all of it.
func (c codePage) rows(text string) (rows []string) {
	var row []byte
	wordStart := 0
	for i, r := range text {
		written := c.escape(r, text[:i], text[i:])
		for len(row)+len(written) > longestText {
			if wordStart == 0 {
				wordStart = len(row)
			}
			rows, row, wordStart = append(rows, string(row[:wordStart])), row[wordStart:], 0
		}
		if row = append(row, written...); r == ' ' {
			wordStart = len(row)
		}
	}
	if len(row) > 0 {
		rows = append(rows, string(row))
	}
	return rows
}

// escape writes r, which starts rest, so that it is not read as a control code.
func (c codePage) escape(r rune, before, rest string) string {
	b, ok := c.encode(r)
	switch {
	case r == '^':
		return "^ "
	case r == '%' && strings.HasSuffix(before, "%") && !strings.HasPrefix(rest, "% "): // as in %%d
	case r == '\\' && len(rest) > 2 && rest[2] == '+': // as in \U+00E9 and \M+18140
	case ok:
		return string([]byte{b})
	}
	var escaped strings.Builder
	for _, half := range utf16.AppendRune(nil, r) {
		fmt.Fprintf(&escaped, `\U+%04X`, half)
	}
	return escaped.String()
}

// codeLayer makes a layer's name of a description's first word, leaving room for an ending.
func (c codePage) codeLayer(description string) string {
	const room = longestLayer - len(nameLayer)
	words := strings.FieldsFunc(norm.NFC.String(strings.ToUpper(description)), func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) && r != '_' && r != '-'
	})
	if len(words) == 0 {
		return "POINTS"
	}
	var name []byte
	numbered := false
	for _, r := range words[0] {
		b, ok := c.encode(r)
		if !ok { // without its accent, if that helps
			bare, _ := utf8.DecodeRuneInString(norm.NFD.String(string(r)))
			b, ok = c.encode(bare)
		}
		if ok {
			name = append(name, b)
		} else {
			name, numbered = fmt.Appendf(name, "U%04X", r), true
		}
	}
	// Few numbered letters fit, so that many codes would else share a layer.
	if sum := fmt.Sprintf("_%08X", crc32.ChecksumIEEE([]byte(words[0]))); numbered && len(name) > room {
		return string(name[:room-len(sum)]) + sum
	}
	return string(name[:min(len(name), room)])
}
