package survey

import "cmp"

// DateOrder says how to read a date such as 03-04-2024.
type DateOrder string

// The date orders.
const (
	MonthFirst DateOrder = "mdy"
	DayFirst   DateOrder = "dmy"
)

// Hints are what a person knows about a file that the file does not say.
// An empty field leaves the matter to the reader, which reports its choice.
type Hints struct {
	Encoding  string    `json:"encoding,omitempty"` // such as windows-1251
	DateOrder DateOrder `json:"date_order,omitempty"`
	TimeZone  string    `json:"time_zone,omitempty"` // of a sonar clock, such as America/Chicago
}

// Or returns h with its empty fields taken from fallback.
func (h Hints) Or(fallback Hints) Hints {
	return Hints{
		Encoding:  cmp.Or(h.Encoding, fallback.Encoding),
		DateOrder: cmp.Or(h.DateOrder, fallback.DateOrder),
		TimeZone:  cmp.Or(h.TimeZone, fallback.TimeZone),
	}
}

// Reading is everything that was made of one file.
type Reading struct {
	Name     string // of the file, which also names a job that has no name
	Format   Format // empty if the file was not recognised
	Parser   int    // the reader's version, which rises when its results change
	Hints    Hints
	Jobs     []*Job // none if the file is rejected
	Findings Findings
	// Unended is the last two lines of a text file that has no final line end,
	// and so may have been cut off in its last record.
	Unended []byte
}

// Rejected reports whether errors left nothing of the file to use.
func (r *Reading) Rejected() bool { return len(r.Jobs) == 0 && r.Findings.Count(Error) > 0 }
