package vertobs

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"fieldbook/format/internal/field"
	"fieldbook/survey"
)

// card is a record being read.
type card struct {
	line     int
	kind     string
	row      field.Row
	findings *survey.Findings
	numbers  []namedNumber // a card has too few for a map to pay
}

type namedNumber struct {
	name  string
	value survey.Number
}

// codeOf finds the *xx* of a record. It returns the code and the line with the
// code moved to columns 7 to 10, which mends leading blanks trimmed or added.
func codeOf(text string) (code, aligned string, ok bool) {
	before, rest, _ := strings.Cut(text, "*")
	number := strings.TrimSpace(before)
	if len(rest) < 3 || rest[2] != '*' || !field.IsASCII(before+rest[:2]) || len(number) > sequence.width() {
		return "", "", false
	}
	if len(before) != sequence.width() {
		if number != "" && !field.Digits(number) {
			return "", "", false
		}
		before = fmt.Sprintf("%*s", sequence.width(), number)
	}
	return strings.ToUpper(rest[:2]), before + "*" + rest, true
}

// kindOf returns the kind of a record, or "" for a code that is not defined.
func kindOf(code, aligned string) string {
	if code[0] < 'A' || code[0] > 'Z' {
		if layouts[code] == nil {
			return ""
		}
		return code
	}
	if strings.HasPrefix(strings.ToUpper(aligned[10:]), "VERT") {
		return identification
	}
	return termination
}

// newCard checks every field of a line against its column's rules.
func newCard(line int, kind, text string, findings *survey.Findings) (*card, survey.Record) {
	// Trailing blanks may have been trimmed, and they give digits their worth.
	row := field.NewRow(text)
	if row.Len() < CardWidth {
		row = field.NewRow(text + strings.Repeat(" ", CardWidth-row.Len()))
	}
	columns := columnsOf[kind]
	c := &card{line: line, kind: kind, row: row, findings: findings, numbers: make([]namedNumber, 0, len(columns))}
	record := survey.Record{Line: line, Kind: kind, Fields: make([]survey.Field, 0, len(columns))}
	for i := range columns {
		col := &columns[i]
		// Leading blanks stay: they place a number, and they are the file's.
		if keyed := strings.TrimRight(c.cut(col), " "); keyed != "" {
			record.Fields = append(record.Fields, survey.Field{Name: col.name, Value: keyed})
			c.check(col)
		} else if col.required {
			c.report(blankColumns, col, "is blank")
		}
	}
	if beyond := strings.TrimRight(c.row.Cut(CardWidth+1, c.row.Len()), " "); beyond != "" {
		record.Fields = append(record.Fields, survey.Field{Name: overflowField, Value: beyond})
		fate := "is not read"
		if kind >= firstTitle && kind <= comment {
			fate = "is read with the rest of the text"
		}
		c.report(irregularCard, new(at(CardWidth+1, c.row.Len(), overflowField, alpha)), "lies beyond the card, and %s", fate)
	}
	return c, record
}

func (c *card) cut(col *column) string {
	return c.row.Cut(col.first, col.width())
}

func (c *card) check(col *column) {
	switch text := strings.TrimSpace(c.cut(col)); {
	case col.kind == alpha || col.partial:
	case col.kind == blank:
		c.report(irregularCard, col, "should be blank")
	case col.kind == specific:
		if !slices.Contains(col.choices, strings.ToUpper(text)) {
			c.report(unexpectedValue, col, "is none of %s", strings.Join(col.choices, ", "))
		}
	default:
		c.numbers = append(c.numbers, namedNumber{col.name, c.readNumber(col)})
	}
}

func (c *card) readNumber(col *column) survey.Number {
	keyed := c.cut(col)
	text := strings.Replace(keyed, ",", ".", 1)
	var value float64
	var ok bool
	switch col.kind {
	case constant:
		value, ok = parseConstant(text)
	case floating:
		value, ok = parseFloating(text, col.decimals)
	default:
		value, ok = parseInteger(text)
	}
	switch {
	case !ok && col.name == sequence.name: // nothing rests on it
		c.report(cardSequence, col, "is not a number")
		return survey.Number{}
	case !ok:
		c.report(unreadableColumns, col, "is not a number of this field's type")
		return survey.Number{}
	case col.low != col.high && (value < col.low || value > col.high):
		c.report(unexpectedValue, col, "is not between %g and %g", col.low, col.high)
		if !strings.HasSuffix(col.name, "code") { // new equipment codes may be assigned
			return survey.Number{}
		}
	case text != keyed:
		c.report(irregularCard, col, "has a decimal comma, and is read as %g", value)
	case col.kind == constant && strings.HasSuffix(strings.TrimSpace(text), "."):
		c.report(irregularCard, col, "ends in a point")
	case col.kind == integer && strings.HasSuffix(text, " "):
		c.report(irregularCard, col, "is not right-justified, and is read as %g", value)
	}
	return survey.Known(value)
}

// report adds a finding whose message goes on from the field's name, columns and value.
func (c *card) report(check survey.Check, col *column, format string, args ...any) {
	value := strings.TrimSpace(c.cut(col))
	subject := fmt.Sprintf("%s %s (%s)", label(c.kind), strings.ReplaceAll(col.name, "_", " "), span(col))
	if value != "" {
		subject += fmt.Sprintf(" %q", value)
	}
	c.findings.Add(check.At(c.line, "%s %s", subject, fmt.Sprintf(format, args...)).In(col.name, col.first, value))
}

// flag is report for a field given by name.
func (c *card) flag(check survey.Check, name, format string, args ...any) {
	c.report(check, c.column(name), format, args...)
}

// aboutCard returns a finding on a record as a whole, which points at its code.
func aboutCard(check survey.Check, line int, format string, args ...any) survey.Finding {
	f := check.At(line, format, args...)
	f.Column, f.Message = 7, f.Message+" (cc 7-10)"
	return f
}

func label(kind string) string {
	if kind == identification || kind == termination {
		return "*aa*"
	}
	return "*" + kind + "*"
}

func span(col *column) string {
	if col.first == col.last {
		return fmt.Sprintf("cc %d", col.first)
	}
	return fmt.Sprintf("cc %d-%d", col.first, col.last)
}

// column finds a field of the card's layout. A name that it lacks gives a
// column of no width, which reads as blank.
func (c *card) column(name string) *column {
	columns := layouts[c.kind]
	for i := range columns {
		if columns[i].name == name {
			return &columns[i]
		}
	}
	return &column{name: name, first: 1}
}

func (c *card) text(name string) string { return strings.TrimSpace(c.cut(c.column(name))) }

// freeText returns a title or comment, with any of it that runs off the card.
func (c *card) freeText() string {
	return strings.TrimSpace(c.row.Cut(c.column("text").first, c.row.Len()))
}

func (c *card) code(name string) string { return strings.ToUpper(c.text(name)) }

func (c *card) number(name string) survey.Number {
	for _, n := range c.numbers {
		if n.name == name {
			return n.value
		}
	}
	return survey.Number{}
}

// scaled divides, since multiplying by a reciprocal leaves noise in the last digit.
func (c *card) scaled(name string, divisor float64) survey.Number {
	return survey.Known(c.number(name).Float() / divisor)
}

// metresIn gives the units of length. The chapter does not say which foot it
// means; the two differ by 0.002 mm in a metre of height.
var metresIn = map[string]float64{
	"MT": 1, "KM": 1000, "FT": survey.Foot.Metres(), "YD": 3 * survey.Foot.Metres(),
	"KF": 1000 * survey.Foot.Metres(), "SM": 5280 * survey.Foot.Metres(),
}

// unit returns the code that says what a value means, or "" after reporting
// that the value is lost for want of it.
func (c *card) unit(value, unit string) string {
	code := c.code(unit)
	if slices.Contains(c.column(unit).choices, code) {
		return code
	}
	if !c.number(value).Blank() {
		c.flag(unreadableColumns, value, "means nothing without a valid %s in %s", strings.ReplaceAll(unit, "_", " "), span(c.column(unit)))
	}
	return ""
}

func (c *card) metres(value, unit string) survey.Number {
	if size, ok := metresIn[c.unit(value, unit)]; ok {
		return survey.Known(c.number(value).Float() * size)
	}
	return survey.Number{}
}

// stepM returns the worth in metres of a length's last digit.
func (c *card) stepM(value, unit string) survey.Number {
	if size, ok := metresIn[c.code(unit)]; ok && !c.number(value).Blank() {
		return survey.Known(lastDigit(c.text(value)) * size)
	}
	return survey.Number{}
}

const fahrenheitPerCelsius = 1.8

func (c *card) celsius(name string) survey.Number {
	switch c.unit(name, "temperature_scale") {
	case "C":
		return c.number(name)
	case "F":
		return survey.Known((c.number(name).Float() - 32) / fahrenheitPerCelsius)
	}
	return survey.Number{}
}

// degrees unpacks degrees, minutes and seconds.
func (c *card) degrees(name string, most float64) survey.Number {
	packed := c.number(name).Float()
	minutes, seconds := math.Mod(math.Floor(packed/100), 100), math.Mod(packed, 100)
	degrees := math.Floor(packed/10000) + minutes/60 + seconds/3600
	if packed < 0 || minutes >= 60 || seconds >= 60 || degrees > most {
		c.flag(unreadableColumns, name, "is not degrees, minutes and seconds up to %g degrees", most)
		return survey.Number{}
	}
	return survey.Known(degrees)
}

// equipment returns the key in a pair of fields, or none if a part is missing.
func (c *card) equipment(kind survey.EquipmentKind, prefix string) survey.EquipmentID {
	code, serial := c.number(prefix+"code"), c.text(prefix+"serial")
	if code.Blank() || serial == "" {
		return survey.EquipmentID{}
	}
	return survey.EquipmentID{Kind: kind, Code: int(code.Float()), Serial: serial}
}

// lacks reports a card that is of no use without a field.
func (c *card) lacks(name string) {
	c.flag(unusableCard, name, "is needed, so the record is not used")
}
