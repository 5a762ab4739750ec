package sdr

import (
	"cmp"
	"slices"
	"strconv"

	"fieldbook/survey"
)

// levelBook enters level runs as lines, marks and runnings. A mark's designation
// is the point's name.
type levelBook struct {
	out        *survey.Leveling
	ssns       map[string]int // by point key
	unnumbered int            // how many marks have a name that is not a number

	// Of the current line:
	heading  int
	listed   map[int]bool
	sections map[[2]int]bool
}

func newLevelBook(out *survey.Leveling) levelBook { return levelBook{out: out, ssns: map[string]int{}} }

// ssn returns the crew's own number for a point. Other names get negative
// numbers, which nobody can mistake for the crew's.
func (b *levelBook) ssn(name string) int {
	key := survey.PointKey(name)
	if b.ssns[key] == 0 {
		number, err := strconv.ParseUint(key, 10, 31)
		if b.ssns[key] = int(number); err != nil || number == 0 {
			b.unnumbered++
			b.ssns[key] = -b.unnumbered
		}
	}
	return b.ssns[key]
}

// start begins a new line, unless the backsight is on a mark of the current one.
func (b *levelBook) start(line int, name string, elevationM survey.Number, now survey.Moment) {
	if b.listed[b.ssn(name)] {
		return
	}
	b.heading, b.listed, b.sections = line, map[int]bool{}, map[[2]int]bool{}
	b.out.Lines = append(b.out.Lines, survey.LevelLine{Line: line, Title: "from " + name, Began: survey.DateOf(now.Local)})
	b.list(survey.Mark{Line: line, Designation: name, DistanceM: survey.Known(0), ElevationM: elevationM})
}

func (b *levelBook) list(mark survey.Mark) {
	mark.Heading, mark.SSN = b.heading, b.ssn(mark.Designation)
	b.listed[mark.SSN], b.out.Marks = true, append(b.out.Marks, mark)
}

// arrive adds a running, and lists its end unless it runs a section again.
func (b *levelBook) arrive(from, to string, keyedM survey.Number, r survey.Running) {
	if r.DifferenceM.Blank() {
		return
	}
	r.Heading, r.From, r.To = b.heading, b.ssn(from), b.ssn(to)
	b.out.Runnings = append(b.out.Runnings, r)
	b.out.Lines[len(b.out.Lines)-1].Ended = survey.DateOf(r.End.Local)
	if section := [2]int{min(r.From, r.To), max(r.From, r.To)}; !b.sections[section] {
		b.sections[section] = true
		b.list(survey.Mark{Line: r.Line, Designation: to, ElevationM: keyedM})
	}
}

// finish restores line order, which a turning point made a mark has upset.
func (b *levelBook) finish() {
	slices.SortFunc(b.out.Marks, func(x, y survey.Mark) int { return cmp.Compare(x.Line, y.Line) })
	slices.SortFunc(b.out.Runnings, func(x, y survey.Running) int { return cmp.Compare(x.Line, y.Line) })
}
