package survey

import (
	"cmp"
	"fmt"
	"slices"
)

// Severity says how much a finding matters.
type Severity string

const (
	// Error means that something could not be read or used.
	Error Severity = "error"
	// Warning means that it was used, but a person should look.
	Warning Severity = "warning"
	// Info records an assumption or a fact worth knowing.
	Info Severity = "info"
)

// Code names a kind of finding. Programs match on it, so it never changes.
type Code string

// Check is a kind of finding. Each is declared once, beside the code that
// raises it, and has a row in docs/findings.md.
type Check struct {
	Code     Code
	Severity Severity
	Advice   string // what to do about it
}

// At returns a finding of this kind on a line, or on the whole file for line 0.
func (c Check) At(line int, format string, args ...any) Finding {
	return Finding{Check: c, Line: line, Message: fmt.Sprintf(format, args...)}
}

// Finding is one doubt about a file.
type Finding struct {
	Check
	Line    int   // from 1; in a binary file, the record's position
	Column  int   // from 1, or 0 if it concerns the whole line
	Offset  int64 // in a binary file, the record's first byte
	Field   string
	Value   string
	Message string
	Repeats int // how many further findings of its code this one stands for
}

// In returns f narrowed to one field, which starts at column and holds value.
func (f Finding) In(field string, column int, value string) Finding {
	f.Field, f.Column, f.Value = field, column, value
	return f
}

// Findings collects a file's findings in bounded memory. The zero value is
// ready for use and keeps them all.
type Findings struct {
	// Limit is how many findings of one code are kept. The last one kept
	// counts the rest.
	Limit int

	kept    []Finding
	tallies map[Code]tally
}

type tally struct{ count, last int }

// Add records a finding.
func (fs *Findings) Add(f Finding) {
	if fs.tallies == nil {
		fs.tallies = map[Code]tally{}
	}
	t := fs.tallies[f.Code]
	if fs.Limit > 0 && t.count >= fs.Limit {
		fs.kept[t.last].Repeats++
		return
	}
	fs.tallies[f.Code] = tally{count: t.count + 1, last: len(fs.kept)}
	fs.kept = append(fs.kept, f)
}

// Replace puts those of others in place of the findings with these codes.
func (fs *Findings) Replace(codes []Code, others ...*Findings) {
	kept := slices.DeleteFunc(fs.kept, func(f Finding) bool { return slices.Contains(codes, f.Code) })
	for _, other := range others {
		kept = append(kept, other.kept...)
	}
	var merged Findings // with no limit, since each has applied its own
	for _, f := range kept {
		merged.Add(f)
	}
	fs.kept, fs.tallies = merged.kept, merged.tallies
}

// List returns the findings in file order.
func (fs *Findings) List() []Finding {
	list := slices.Clone(fs.kept)
	for i, f := range list {
		if f.Repeats > 0 {
			list[i].Message += fmt.Sprintf(" (and %d more of this kind)", f.Repeats)
		}
	}
	slices.SortStableFunc(list, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	})
	return list
}

// Count returns how many findings of a severity were added, kept or not.
func (fs *Findings) Count(severity Severity) int {
	n := 0
	for _, f := range fs.kept {
		if f.Severity == severity {
			n += 1 + f.Repeats
		}
	}
	return n
}
