package vertobs

import (
	"math"
	"slices"
	"strings"

	"fieldbook/survey"
)

var rejectionMethods = map[string]survey.RejectionMethod{"A": survey.Method1948, "B": survey.MethodHalperin}

func (d *dataSet) lineInformation(c *card) {
	line := survey.LevelLine{
		Line: c.line, Accession: c.code("accession"), Part: c.code("part"), Releveling: c.code("releveling") == "R",
		Began: c.date("began", nil), Ended: c.date("ended", nil),
		Class: survey.OrderClass(c.code("order_class")), DoubleRun: c.code("run_code") == "2",
		Rejection: rejectionMethods[c.code("rejection_method")],
		States:    strings.Join(strings.Fields(c.code("state1")+" "+c.code("state2")+" "+c.code("state3")), " "),
		Chief:     c.text("chief"), Agency: c.text("agency"), PositionsFromMarks: c.code("position_code") == "1",
	}
	switch c.unit("tolerance", "tolerance_unit") {
	case "MM":
		line.ToleranceFactor = c.number("tolerance")
	case "FT":
		line.ToleranceFactor = survey.Known(c.number("tolerance").Float() * 1000 * metresIn["FT"] / math.Sqrt(metresIn["SM"]/metresIn["KM"]))
	}
	switch {
	case line.Ended == 0:
	case !line.Ended.Overlaps(line.Began, 0):
		c.flag(datesDisagree, "ended", "is before the work began, on %s", line.Began)
	case !line.Ended.Overlaps(0, d.created):
		c.flag(datesDisagree, "ended", "is after the data set was created, on %s", d.created)
	}
	d.startLine(line)
}

func (d *dataSet) startLine(line survey.LevelLine) {
	d.closeLine()
	line.Datum, line.Submitter, line.SubmitterName, line.Submitted = d.datum, d.submitter, d.submitterName, d.created
	d.out.Lines = append(d.out.Lines, line)
}

// currentLine returns the line being read. Records that come before any *10*
// get a line of which nothing is known.
func (d *dataSet) currentLine(c *card) *survey.LevelLine {
	if len(d.out.Lines) == 0 {
		d.startLine(survey.LevelLine{Line: c.line})
	}
	return &d.out.Lines[len(d.out.Lines)-1]
}

// joined runs the text of several cards together, leaving out the blank ones.
func joined(texts []string) string {
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), " ")
}

// closeLine gives the line its text, and checks the SSNs that no *30* had given
// when they were used. Comments from before the first line go to that line.
func (d *dataSet) closeLine() {
	if n := len(d.out.Lines); n > 0 {
		d.out.Lines[n-1].Title, d.out.Lines[n-1].Comments = joined(d.titles), joined(d.comments)
		d.titles, d.comments = nil, nil
	}
	for _, ref := range d.unlisted {
		if !d.listed[ref.ssn] {
			ref.card.flag(unknownSSN, ref.field, "has no *30* record in this line")
		}
	}
	d.set, d.unlisted, d.listed = survey.EquipmentSet{}, nil, map[int]bool{}
}

func (d *dataSet) mark(c *card) {
	if c.number("ssn").Blank() {
		c.lacks("ssn")
		return
	}
	// Longitudes are west, and run on past 180 degrees.
	west := c.degrees("longitude", 360).Float()
	m := survey.Mark{
		Line: c.line, Heading: d.currentLine(c).Line, SSN: int(c.number("ssn").Float()),
		Designation: c.text("designation"), PID: c.code("pid"),
		DistanceM: c.metres("distance", "distance_unit"), DistanceStepM: c.stepM("distance", "distance_unit"),
		ElevationM: c.metres("elevation", "elevation_unit"), ElevationStepM: c.stepM("elevation", "elevation_unit"),
		Latitude: c.degrees("latitude", 90), Longitude: survey.Known(math.Remainder(-west, 360)),
	}
	if ssn, taken := d.ssnOfPID[m.PID]; taken && ssn != m.SSN {
		c.flag(ambiguousMark, "pid", "is also that of SSN %d", ssn)
	} else if m.PID != "" {
		d.ssnOfPID[m.PID] = m.SSN
	}
	switch first, seen := d.marks[m.SSN]; {
	case !seen:
		d.marks[m.SSN] = m
	case !strings.EqualFold(first.Designation, m.Designation):
		c.flag(ambiguousMark, "designation", "differs from %q, which has this SSN on line %d", first.Designation, first.Line)
	case first.PID != m.PID && first.PID != "" && m.PID != "":
		c.flag(ambiguousMark, "pid", "differs from %s, which has this SSN on line %d", first.PID, first.Line)
	}
	d.listed[m.SSN] = true
	d.out.Marks = append(d.out.Marks, m)
}
