package rw5

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"fieldbook/survey"
)

// record is a line cut into its type and fields. One value is reused for
// every line of a file.
type record struct {
	text    string
	kind    string
	layout  *layout // nil for a type that fieldbook does not interpret
	fields  []survey.Field
	offsets []int // where each field starts in text
	indent  int   // columns of the line before text
	// untaggedName marks a base whose name lacks its tag, as LandStar writes it.
	untaggedName bool
}

// cutKind returns a line's type code in capitals, or "" if it has none.
func cutKind(text string) (kind string, end int) {
	const shortest, longest = 2, 4
	for end < len(text) && end <= longest && (isLetter(text[end]) || end > 0 && isDigit(text[end])) {
		end++
	}
	kind = text[:end]
	for end < len(text) && text[end] == ' ' {
		end++
	}
	if len(kind) < shortest || len(kind) > longest || end == len(text) || text[end] != ',' && text[end] != '\t' {
		return "", 0
	}
	return strings.ToUpper(kind), end
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return c >= '0' && c <= '9' }

// parse cuts text into fields, and reports whether it has the shape of a record.
func (rec *record) parse(text string) bool {
	kind, at := cutKind(text)
	rec.text, rec.kind, rec.layout = text, kind, layouts[kind]
	rec.fields, rec.offsets, rec.untaggedName = rec.fields[:0], rec.offsets[:0], false
	if kind == "" {
		return false
	}
	if text[at] == '\t' && !strings.Contains(strings.Split(text, note)[0], ",") { // saved from a spreadsheet
		text = strings.ReplaceAll(text, "\t", ",")
	}
	for at++; at <= len(text); {
		part, _, _ := strings.Cut(text[at:], ",")
		if mark := rec.take(part, at); mark >= 0 {
			rec.describe(text[at+mark+len(note):], at+mark)
			break
		}
		at += len(part) + 1
	}
	return true
}

// take adds the field in part. It returns where in part the description
// starts, or -1.
func (rec *record) take(part string, offset int) (mark int) {
	text := trim(part)
	if strings.HasPrefix(text, note) {
		return strings.Index(part, note)
	}
	tag, value := cutTag(text)
	n := len(rec.fields)
	switch {
	case len(rec.kind) == longTag:
		tag, value = cutLongTag(text)
	case rec.kind == "BP" && n == 0 && tag != "PN" && text != "":
		_, next, _ := strings.Cut(rec.text[offset:], ",")
		if _, rec.untaggedName = after(trim(next), "LA"); rec.untaggedName {
			tag, value = "PN", text
		}
	}
	if n > 0 && rec.runsOn(tag, value) {
		if text != "" {
			rec.fields[n-1].Value += "," + strings.TrimRight(part, " \t")
		}
		return -1
	}
	if rec.layout != nil && n < len(rec.layout.columns) && rec.layout.columns[n].bare {
		tag, value = rec.layout.columns[n].tag, text
	} else if text == "" {
		return -1
	}
	mark = -1
	// Some writers glue a description or a comment to the last number.
	if glued := strings.Index(value, note); glued > 0 {
		if c := rec.layout.column(tag); c != nil && c.form.numeric() {
			value, mark = trim(value[:glued]), strings.Index(part, note)
		}
	}
	rec.add(tag, value, offset)
	return mark
}

// runsOn reports whether a part continues the phrase in the field before it.
func (rec *record) runsOn(tag, value string) bool {
	const longestPhrase = 256
	last := rec.fields[len(rec.fields)-1]
	if rec.kind != "JB" && rec.kind != "G0" || len(last.Value) > longestPhrase {
		return false
	}
	before, next := rec.layout.column(last.Name), rec.layout.column(tag)
	return before != nil && before.form == phrase && (next == nil || next.bare || value != "" && !isDigit(value[0]))
}

// cutTag splits a field. The tag is empty if the text starts with none.
func cutTag(text string) (tag, value string) {
	switch {
	case text == "" || !isLetter(text[0]):
		return "", text
	case (text[0]|0x20 == 'n' || text[0]|0x20 == 'e') && (len(text) == 1 || !isLetter(text[1])):
		return strings.ToUpper(text[:1]), trim(text[1:])
	case len(text) == 1 || !isLetter(text[1]) && !isDigit(text[1]):
		return "", text
	}
	return strings.ToUpper(text[:2]), trim(text[2:])
}

// longTag is the length of the tags of a record whose type is as long.
const longTag = 4

func cutLongTag(text string) (tag, value string) {
	if len(text) < longTag || strings.ContainsFunc(text[:longTag], func(c rune) bool { return c >= utf8.RuneSelf || !isLetter(byte(c)) }) {
		return cutTag(text)
	}
	return strings.ToUpper(text[:longTag]), trim(text[longTag:])
}

// baselineTail matches the first field after the description of a BL record.
var baselineTail = regexp.MustCompile(`(?i),\s*GM\s*\d*\s*(,|$)`)

// describe adds the description, which runs to the end of the line, commas and
// all. Only a BL record has fields after it.
func (rec *record) describe(text string, offset int) {
	var tail []int
	if rec.kind == "BL" {
		tail = baselineTail.FindStringIndex(text)
	}
	if tail == nil {
		rec.add(note, text, offset)
		return
	}
	rec.add(note, text[:tail[0]], offset)
	for part := range strings.SplitSeq(text[tail[0]+1:], ",") {
		if tag, value := cutTag(trim(part)); tag+value != "" {
			rec.add(tag, value, offset)
		}
	}
}

func (rec *record) add(tag, value string, offset int) {
	rec.fields, rec.offsets = append(rec.fields, survey.Field{Name: tag, Value: value}), append(rec.offsets, offset)
}

// index returns the position of the field with a tag, or -1.
func (rec *record) index(tag string) int {
	for i := range rec.fields {
		if rec.fields[i].Name == tag {
			return i
		}
	}
	return -1
}

func (rec *record) has(tag string) bool { return rec.index(tag) >= 0 }

// value returns the text of a field, or "".
func (rec *record) value(tag string) string {
	if i := rec.index(tag); i >= 0 {
		return rec.fields[i].Value
	}
	return ""
}

// column returns the character, from 1, at which a field starts.
func (rec *record) column(field int) int {
	return rec.indent + utf8.RuneCountInString(rec.text[:rec.offsets[field]]) + 1
}

// tagged reports whether the record is of a known type and starts as one should.
func (rec *record) tagged() bool {
	if len(rec.fields) == 0 {
		return false
	}
	c := rec.layout.column(rec.fields[0].Name)
	return c != nil && !c.bare
}

// appendRecord lays a record out in the one way that fieldbook writes it.
func appendRecord(line []byte, kind string, fields []survey.Field) []byte {
	line = append(line, kind...)
	l := layouts[kind]
	for i, f := range fields {
		line = append(line, ',')
		if l == nil || i >= len(l.columns) || !l.columns[i].bare || f.Name == note {
			line = append(line, f.Name...)
			if len(f.Name) == 1 {
				line = append(line, ' ')
			}
		}
		line = append(line, f.Value...)
	}
	return line
}
