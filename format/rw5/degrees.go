package rw5

import (
	"math"

	"fieldbook/survey"
)

// Latitudes and longitudes are from a writer that may pack them or not, and the file does not prove which.
var degreesAssumed = survey.Check{Code: "rw5-degrees-assumed", Severity: survey.Warning,
	Advice: "check one latitude and longitude on a map; grid coordinates are not affected"}

// degreeForm is how a job's latitudes and longitudes are read.
type degreeForm struct {
	decimal bool        // not packed as D.MMSS
	doubt   survey.Code // set if that is a guess
}

// settleDegrees decides between packed and decimal latitudes and longitudes: by
// what the records prove, then by what is known of the writer.
func (p *plan) settleDegrees(findings *survey.Findings) degreeForm {
	e := &p.degrees
	guess := func(decimal bool, line int, why string) degreeForm {
		reading := "packed degrees, minutes and seconds"
		if decimal {
			reading = "decimal degrees"
		}
		findings.Add(degreesAssumed.At(line, "%s; the job's latitudes and longitudes are read as %s", why, reading))
		return degreeForm{decimal, degreesAssumed.Code}
	}
	// These writers are known to pack the angles of their GPS records.
	carlson := (p.dialect == survCE || p.dialect == survPC || p.dialect == survX) && !p.epochs && !p.loose
	switch {
	case e.values == 0:
		return degreeForm{}
	case carlson: // one odd step, such as an offset shot, does not outweigh that
		return degreeForm{decimal: e.decimalSteps > e.packedSteps+1}
	case e.packedSteps != e.decimalSteps:
		return degreeForm{decimal: e.decimalSteps > e.packedSteps}
	case p.epochs && e.steps > 0 && e.packedSteps == 0:
		return guess(e.notPacked > 0 || p.dialect == cubeA || p.dialect == survX, e.firstLine,
			"the positions of the EP records do not fit the grid coordinates that follow them")
	case e.provesDecimal(), p.epochs && p.dialect == cubeA:
		return degreeForm{decimal: true}
	case e.notPacked > 0:
		return guess(true, e.notPackedLine, "this position is damaged, or is not in packed degrees")
	case p.epochs && (p.dialect == fieldGenius || p.dialect == surveyPro), !p.writesPlainText():
		return degreeForm{} // as the TDS and Carlson specifications have it
	}
	decimal := p.epochs && p.dialect == survX
	if e.packedNorthings != e.decimalNorthings {
		decimal = e.decimalNorthings > e.packedNorthings
	}
	return guess(decimal, e.firstLine, "the file cannot tell whether its writer packs degrees")
}

// degreeEvidence compares each reading of the latitudes and longitudes with the grid.
type degreeEvidence struct {
	firstLine, notPackedLine int
	// values counts latitudes and longitudes, and notPacked those with 60 minutes or seconds.
	values, notPacked int
	// steps counts the ways from one shot to the next, and how many each reading fits.
	steps, packedSteps, decimalSteps int
	// How many northings are the distance from the equator by each reading, as
	// on most Transverse Mercator grids. This only guides a guess.
	packedNorthings, decimalNorthings int
	now, before                       sighting
}

type sighting struct {
	known           bool
	name            string     // empty for an EP record, which the next GS names
	packed, decimal [2]float64 // latitude and longitude; NaN if they cannot be read so
	grid            [2]float64
}

// provesDecimal reports whether too many values cannot be packed for damage to explain.
func (e *degreeEvidence) provesDecimal() bool { return e.notPacked > 1 && e.notPacked*10 > e.values }

func (e *degreeEvidence) add(line int, rec *record) {
	if rec.kind == "GS" {
		if e.now.known && (e.now.name == "" || e.now.name == rec.value("PN")) {
			e.now.grid = [2]float64{decimal(rec.value("N")).Float(), decimal(rec.value("E")).Float()}
			e.compare()
		}
		e.now = sighting{}
		return
	}
	if e.firstLine == 0 {
		e.firstLine = line
	}
	e.now = sighting{known: true, name: rec.value("PN")}
	for i, tag := range []string{"LA", "LN"} {
		packed, _ := geographic(rec.value(tag), longitude, false) // blank on an error
		plain, _ := geographic(rec.value(tag), longitude, true)
		e.now.packed[i], e.now.decimal[i] = packed.Float(), plain.Float()
		if e.values++; packed.Blank() && !plain.Blank() {
			if e.notPacked++; e.notPacked == 1 {
				e.notPackedLine = line
			}
		}
	}
}

func (e *degreeEvidence) compare() {
	const shortest = 0.5 // a shorter step is lost in rounding
	now, before := e.now, e.before
	count := func(votes *int, fits bool) {
		if fits {
			*votes++
		}
	}
	count(&e.packedNorthings, fromEquator(now.packed[0], now.grid[0]))
	count(&e.decimalNorthings, fromEquator(now.decimal[0], now.grid[0]))
	grid := math.Hypot(now.grid[0]-before.grid[0], now.grid[1]-before.grid[1])
	if before.known && grid < shortest {
		return
	}
	if e.before = now; before.known && !math.IsNaN(grid) {
		e.steps++
		count(&e.packedSteps, stepFits(now.packed, before.packed, grid))
		count(&e.decimalSteps, stepFits(now.decimal, before.decimal, grid))
	}
}

// stepFits reports whether two positions are that far apart, in metres or in
// feet. Packed steps are 2.8 times the decimal ones, and neither that nor its
// inverse is within the margin of 1 or 3.28.
func stepFits(a, b [2]float64, grid float64) bool {
	const metresPerDegree, margin = 111200, 0.03
	ratio := math.Hypot(a[0]-b[0], (a[1]-b[1])*math.Cos(a[0]*math.Pi/180)) * metresPerDegree / grid
	return math.Abs(ratio-1) < margin || math.Abs(ratio/survey.Foot.Metres()-1) < margin
}

// fromEquator reports whether a northing in metres is the meridian's length to
// a latitude, within what a grid's scale and convergence can add.
func fromEquator(latitude, northing float64) bool {
	const southernOrigin, margin = 10_000_000, 5000
	arc := 111132.95*latitude - 16038.5*math.Sin(latitude*math.Pi/90)
	if latitude < 0 && northing > 0 {
		arc += southernOrigin
	}
	return math.Abs(arc-northing) < margin
}
