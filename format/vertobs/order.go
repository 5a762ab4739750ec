package vertobs

import (
	"slices"

	"fieldbook/survey"
)

// order checks that records come as the chapter's table 6-2 has them.
type order struct {
	findings *survey.Findings
	previous string // the kind of the last card
	sequence survey.Number
	inSet    bool // a *40* has been given in this line
}

var (
	heading      = []string{lineInformation, "11", "12", "13", "14", comment}
	equipment    = []string{instrument, rod, standardization, rodCalibration}
	observedOnes = []string{running, crossing, correction}
)

// predecessors lists the records that each may directly follow.
var predecessors = map[string][]string{
	identification:  {""},
	lineInformation: slices.Concat([]string{identification}, observedOnes),
	"11":            {lineInformation},
	"12":            {"11"},
	"13":            {"12"},
	"14":            {"13"},
	comment:         heading,
	instrument:      slices.Concat(heading, []string{instrument}),
	rod:             slices.Concat(heading, equipment),
	standardization: {rod, standardization, rodCalibration},
	rodCalibration:  {rod, standardization, rodCalibration},
	fieldAbstract:   slices.Concat(heading, equipment, []string{fieldAbstract}),
	equipmentSet:    slices.Concat([]string{fieldAbstract}, observedOnes),
	running:         {equipmentSet, running, correction},
	crossing:        slices.Concat([]string{fieldAbstract, equipmentSet}, observedOnes),
	correction:      {running, crossing},
	termination:     observedOnes,
}

func (o *order) check(c *card) {
	if number := c.number(sequence.name); !number.Blank() {
		if number.Float() <= o.sequence.Float() {
			c.report(cardSequence, &sequence, "comes after %s", o.sequence)
		}
		o.sequence = number
	}
	switch {
	case slices.Contains(predecessors[c.kind], o.previous):
		if c.kind == running && !o.inSet {
			o.misplaced(c, "this *41* has no *40* before it; runnings come before crossings")
		}
	case o.previous == "":
		o.misplaced(c, "the data set begins with %s, not with its identification record", label(c.kind))
	case o.previous == termination:
		o.misplaced(c, "%s follows the termination record", label(c.kind))
	case c.kind == lineInformation || c.kind == termination:
		o.misplaced(c, "what comes before ends with %s, not with a running or crossing", label(o.previous))
	case c.kind != running || !o.inSet:
		o.misplaced(c, "%s cannot follow %s", label(c.kind), label(o.previous))
	}
	o.previous = c.kind
	o.inSet = c.kind == equipmentSet || o.inSet && c.kind != lineInformation && c.kind != crossing
}

func (o *order) misplaced(c *card, format string, args ...any) {
	o.findings.Add(aboutCard(cardOrder, c.line, format, args...))
}

func (o *order) finish(lastLine int) {
	if o.previous != termination {
		o.findings.Add(aboutCard(unterminatedDataSet, lastLine, "the data set ends without a termination record that repeats its job code"))
	}
}
