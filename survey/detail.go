package survey

// Attribute is a named value that the crew gave a point, such as a tree's species.
type Attribute struct {
	Line               int
	Point, Name, Value string
}

// RecordValue is a field of a record that has no typed row of its own, such as
// an instrument's setting, made fit for use without the format's codes and units.
type RecordValue struct {
	Line   int
	Record string // what the record is, in words
	Point  string // that it concerns, if any
	Field  string
	Number Number
	Unit   string // of Number, if it has one
	Text   string // of a field that is no number; an option is spelled out
}
