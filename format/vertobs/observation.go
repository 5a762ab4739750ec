package vertobs

import (
	"math"
	"time"

	"fieldbook/survey"
)

// observations is the state of reading marks and the *40* series.
type observations struct {
	marks    map[int]survey.Mark // the first entry of each SSN
	ssnOfPID map[string]int
	runnings map[runningKey]survey.Running // the latest of each key
	// corrected gives the line of each running's *43*.
	corrected map[int]int

	// Of the current line:
	set      survey.EquipmentSet
	listed   map[int]bool
	unlisted []reference
}

func newObservations() observations {
	return observations{
		marks: map[int]survey.Mark{}, ssnOfPID: map[string]int{}, runnings: map[runningKey]survey.Running{},
		corrected: map[int]int{}, listed: map[int]bool{},
	}
}

// reference is a field that names a mark.
type reference struct {
	card  *card
	field string
	ssn   int
}

// runningKey is what a *43* repeats of its running.
type runningKey struct {
	date            string
	from, to, start survey.Number
}

func keyOf(c *card) runningKey {
	return runningKey{c.text("date"), c.number("from"), c.number("to"), c.number("start")}
}

func (d *dataSet) checkWithinLine(c *card, date survey.Date) {
	if line := d.currentLine(c); date != 0 && !date.Overlaps(line.Began, line.Ended) {
		c.flag(datesDisagree, "date", "is %s, outside the line's dates of %s to %s", date, line.Began, line.Ended)
	}
}

func (d *dataSet) equipmentSet(c *card) {
	const cmPerM = 100
	date := d.workDate(c)
	d.checkWithinLine(c, date)
	d.set = survey.EquipmentSet{
		Line: c.line, Heading: d.currentLine(c).Line, Date: date, Micrometer: c.code("micrometer") == "M",
		Level: c.equipment(survey.Level, "level_"), Rod1: c.equipment(survey.Rod, "rod1_"), Rod2: c.equipment(survey.Rod, "rod2_"),
		InstrumentHeightM: c.scaled("instrument_height", cmPerM), UpperProbeM: c.scaled("upper_probe", cmPerM),
		MiddleProbeM: c.scaled("middle_probe", cmPerM), LowerProbeM: c.scaled("lower_probe", cmPerM),
		CollimationMMPerM: c.number("collimation"), CollimationTested: moment(c.clock("collimation_time", date), c.zone()),
	}
	if middle := d.set.MiddleProbeM.Float(); middle >= d.set.UpperProbeM.Float() || middle <= d.set.LowerProbeM.Float() {
		c.flag(unexpectedValue, "middle_probe", "is not between the upper and lower probes")
	}
	if c.text("collimation") != "" && c.text("collimation_time") == "" {
		c.flag(blankColumns, "collimation_time", "is blank, though a collimation error is given")
	}
	d.out.Sets = append(d.out.Sets, d.set)
}

func (d *dataSet) running(c *card) {
	r := survey.Running{
		Line: c.line, Heading: d.currentLine(c).Line, Crossing: c.kind == crossing, Date: d.workDate(c),
		From: int(c.number("from").Or(0)), To: int(c.number("to").Or(0)),
		LengthM: c.metres("length", "length_unit"), DifferenceM: c.metres("difference", "difference_unit"),
	}
	switch {
	case r.From == 0:
		c.lacks("from")
	case r.To == 0:
		c.lacks("to")
	case r.From == r.To:
		c.flag(unusableCard, "to", "is also the starting SSN, so the record is not used")
	case r.DifferenceM.Blank():
		c.lacks("difference")
	default:
		d.joinSet(c, &r)
		d.times(c, &r)
		if !r.Crossing {
			conditions(c, &r)
		}
		d.keep(c, r)
	}
}

func (d *dataSet) joinSet(c *card, r *survey.Running) {
	if !r.Crossing || r.Date == d.set.Date { // a crossing need not have a set
		r.SetLine = d.set.Line
	}
	switch {
	case r.SetLine == 0:
		d.checkWithinLine(c, r.Date)
	case r.Date != d.set.Date && r.Date != 0 && d.set.Date != 0:
		c.flag(datesDisagree, "date", "is %s, and that of its *40* on line %d is %s", r.Date, d.set.Line, d.set.Date)
	}
}

func (d *dataSet) times(c *card, r *survey.Running) {
	start, end := c.clock("start", r.Date), c.clock("end", r.Date)
	if end != 0 && end < start {
		end = later(end, 24*time.Hour)
		c.flag(datesDisagree, "end", "is before the start, and is taken to be on the next day")
	}
	hours := c.zone()
	if c.text("zone") == "" && start != 0 {
		const degreesPerHour = 15
		hours = survey.Known(math.Round(d.marks[r.From].Longitude.Float() / degreesPerHour))
		d.assume(c, "zone", "is blank: such times are standard time at the longitude of the starting mark, and have no UTC if it has none")
	}
	r.Start, r.End = moment(start, hours), moment(end, hours)
}

// conditions reads what a running has and a crossing has not.
func conditions(c *card, r *survey.Running) {
	r.StartAirC, r.EndAirC = c.celsius("start_temperature"), c.celsius("end_temperature")
	r.WindCode, r.SunCode, r.Setups, r.Observer = c.number("wind"), c.number("sun"), c.number("setups"), c.text("observer")
	if code := c.unit("back_stadia", "stadia_code"); code != "" {
		r.BackStadia, r.ForeStadia, r.HalfStadia = c.number("back_stadia"), c.number("fore_stadia"), code == "H"
	}
	if c.text("length") != "" {
		return
	}
	for _, name := range []string{"back_stadia", "fore_stadia"} {
		if c.text(name) == "" {
			c.flag(blankColumns, name, "is blank, and so is the length in %s", span(c.column("length")))
			return
		}
	}
}

func (d *dataSet) keep(c *card, r survey.Running) {
	for _, ref := range []reference{{c, "from", r.From}, {c, "to", r.To}} {
		if !d.listed[ref.ssn] {
			d.unlisted = append(d.unlisted, ref)
		}
	}
	if twin, ok := d.runnings[keyOf(c)]; ok && twin.DifferenceM == r.DifferenceM {
		c.flag(repeatedRunning, "difference", "is that of line %d, with the same date, SSNs and time", twin.Line)
	}
	d.runnings[keyOf(c)] = r
	d.out.Runnings = append(d.out.Runnings, r)
}

var rejecters = map[string]survey.Rejecter{"F": survey.InField, "O": survey.InOffice}

func (d *dataSet) correction(c *card) {
	r, ok := d.runnings[keyOf(c)]
	matched := at(c.column("date").first, c.column("start").last, "date_SSNs_and_time", alpha)
	switch {
	case !ok:
		c.report(strayCorrection, &matched, "match no running before it, so the record is not used")
		return
	case d.corrected[r.Line] != 0:
		c.report(strayCorrection, &matched, "match the running of line %d, which has its *43* on line %d", r.Line, d.corrected[r.Line])
		return
	}
	d.corrected[r.Line] = c.line
	d.out.Corrections = append(d.out.Corrections, survey.RunningCorrection{
		Line: c.line, RunningLine: r.Line, RejectedBy: rejecters[c.code("rejected")],
		RefractionMM: c.number("refraction"), RodMM: c.number("rod_correction"), PartialRefraction: c.number("partial_refraction"),
		UpperC: c.celsius("upper_temperature"), MiddleC: c.celsius("middle_temperature"), LowerC: c.celsius("lower_temperature"),
		Predicted: c.code("temperature_code") == "P",
	})
}
