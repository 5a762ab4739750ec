package vertobs

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"fieldbook/survey"
	"fieldbook/survey/leveling"
)

// calibrations is the state of reading the *20* series.
type calibrations struct {
	units   map[survey.EquipmentID]survey.RodUnit
	lastRod survey.EquipmentID
	open    *openCalibration
}

// openCalibration may yet get more *23* records.
type openCalibration struct {
	survey.Calibration
	first     *card
	intervals []survey.RodInterval
	cards     []*card // the one of each interval
}

var graduations = map[string]string{"1": "line, single scale", "2": "line, double scale", "3": "block", "4": "other"}

func (d *dataSet) device(c *card, kind survey.EquipmentKind) (survey.Device, bool) {
	id := c.equipment(kind, "")
	if id.Serial == "" {
		c.lacks(missingKey(c))
	}
	return survey.Device{
		Line: c.line, EquipmentID: id, Stated: d.created, Maker: c.text("maker"), Model: c.text("model"), Owner: c.text("owner"),
	}, id.Serial != ""
}

func missingKey(c *card) string {
	if c.number("code").Blank() {
		return "code"
	}
	return "serial"
}

func (d *dataSet) instrument(c *card) {
	device, ok := d.device(c, survey.Level)
	if !ok {
		return
	}
	d.out.Devices = append(d.out.Devices, device)
	d.out.Calibrations = append(d.out.Calibrations, survey.Calibration{
		Line: c.line, LastLine: c.line, EquipmentID: device.EquipmentID, Stated: d.created,
		Date: d.stadiaDate(c), StadiaFactor: c.number("stadia_factor"),
	})
}

func (d *dataSet) rod(c *card) {
	device, ok := d.device(c, survey.Rod)
	if d.lastRod = device.EquipmentID; !ok {
		return
	}
	if unit := survey.RodUnit(c.code("rod_unit")); !math.IsNaN(unit.Metres()) {
		device.Unit, d.units[device.EquipmentID] = unit, unit
	}
	device.Graduation = graduations[c.code("graduation")]
	d.out.Devices = append(d.out.Devices, device)
}

// openFrom starts a calibration with what *22* and *23* records share.
func (d *dataSet) openFrom(c *card) bool {
	id := c.equipment(survey.Rod, "")
	if id.Serial == "" {
		c.lacks(missingKey(c))
		return false
	}
	if id != d.lastRod {
		c.flag(cardOrder, "serial", "is not that of the *21* record before it")
	}
	hundreds, stated := map[string]int{"8": 1800, "9": 1900, "0": 2000}[c.code("century")]
	date := c.date("date", func(yy int) int {
		if stated {
			return hundreds + yy
		}
		return d.calibrationYear(c, yy)
	})
	if !stated && date != 0 {
		d.assume(c, "century", "is taken to give %s, and others likewise the year nearest to their line's that is not after the data set", date)
	}
	d.open = &openCalibration{first: c, Calibration: survey.Calibration{
		Line: c.line, LastLine: c.line, EquipmentID: id, Stated: d.created,
		Date: date, CenturyInferred: !stated, Laboratory: c.text("laboratory"),
	}}
	return true
}

func (d *dataSet) standardization(c *card) {
	if !d.openFrom(c) {
		return
	}
	const keyedTimes = 10000
	perDegree := c.scaled("expansion", keyedTimes)
	switch c.unit("expansion", "temperature_scale") {
	case "C":
		d.open.ExpansionPerC = perDegree
	case "F":
		d.open.ExpansionPerC = survey.Known(perDegree.Float() * fahrenheitPerCelsius)
	}
	d.open.TemperatureC, d.open.ExpansionAssumed = c.celsius("temperature"), c.code("assumed") == "A"
	d.open.ExcessMMPerM, d.open.IndexError = c.number("excess"), c.number("index_error")
	d.open.ScaleConstant, d.open.MicrometerErrorMicrons = c.number("scale_constant"), c.number("micrometer_error")
}

func (d *dataSet) rodCalibration(c *card) {
	if o := d.open; o == nil || o.EquipmentID != c.equipment(survey.Rod, "") || o.first.text("date") != c.text("date") {
		if d.closeCalibration(); !d.openFrom(c) {
			return
		}
	}
	d.open.LastLine = c.line
	temperature := c.celsius("temperature")
	for position := 1; position <= 3; position++ {
		name := func(part string) string { return fmt.Sprint(part, position) }
		from, to, length := c.number(name("from")), c.number(name("to")), c.metres(name("length"), "length_unit")
		switch {
		case c.text(name("from"))+c.text(name("to"))+c.text(name("length")) == "":
		case from.Blank() || to.Blank() || length.Blank():
			c.flag(blankColumns, name("length"), "is not used: an interval needs its two ends and a length")
		default:
			d.open.cards = append(d.open.cards, c)
			d.open.intervals = append(d.open.intervals, survey.RodInterval{
				Line: c.line, Position: position, CalibrationLine: d.open.Line, TemperatureC: temperature,
				From: int(from.Float()), To: int(to.Float()), LengthM: length,
			})
		}
	}
}

// closeCalibration derives what the records of a calibration leave out.
func (d *dataSet) closeCalibration() {
	o := d.open
	if o == nil {
		return
	}
	d.open = nil
	unit := cmp.Or(d.units[o.EquipmentID], evidentUnit(o.intervals))
	var sound []survey.RodInterval
	for i, interval := range o.intervals {
		if leveling.Fits(interval, unit) {
			sound = append(sound, interval)
		} else {
			o.cards[i].flag(calibrationDisagrees, fmt.Sprint("length", interval.Position),
				"is far from the length of %d rod units, and is left out of the fit", interval.To-interval.From)
		}
	}
	// Ways of fitting differ by some hundredths of a millimetre per metre.
	const methodsDiffer = 0.05
	if fitted := leveling.Derive(&o.Calibration, sound, unit); math.Abs(fitted.Float()-o.ExcessMMPerM.Float()) > methodsDiffer {
		o.first.flag(calibrationDisagrees, "excess", "is used, but the *23* records give %+.3f mm/m", fitted.Float())
	}
	if o.first.kind == standardization {
		for name, value := range map[string]survey.Number{"expansion": o.ExpansionPerC, "excess": o.ExcessMMPerM, "index_error": o.IndexError} {
			if value.Blank() && o.first.text(name) == "" {
				o.first.flag(blankColumns, name, "is blank, and no *23* records imply it")
			}
		}
	}
	d.out.Calibrations, d.out.Intervals = append(d.out.Calibrations, o.Calibration), append(d.out.Intervals, o.intervals...)
}

// evidentUnit tells the unit of a rod that has no *21* record from its measured lengths.
func evidentUnit(intervals []survey.RodInterval) survey.RodUnit {
	for _, unit := range []survey.RodUnit{survey.Centifoot, survey.Centimetre, survey.Centiyard, survey.HalfCentimetre} {
		if slices.ContainsFunc(intervals, func(i survey.RodInterval) bool { return leveling.Fits(i, unit) }) {
			return unit
		}
	}
	return ""
}
