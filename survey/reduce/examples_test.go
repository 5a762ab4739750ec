package reduce_test

import (
	"math"
	"testing"

	"fieldbook/survey"
)

// The figures are those printed in chapter 2 of "Interfacing with the SOKKIA
// SDR Electronic Field Book", and in the SDR33 Getting Started Guide.

func TestSokkiaTopoExample(t *testing.T) {
	t.Parallel()
	b := newBook(survey.SDR)
	b.Unit, b.hi, b.ht = survey.Foot, 5.23, 5.84
	b.occupy("0100", at(745256.356, 415265.958, 23.256))
	b.aim(survey.Reduced, "0101", blank, blank, dms(23, 56, 15))
	b.shoot("0101", blank, blank, 0)
	b.shoot("1000", 265.25, dms(88, 54, 28), dms(25, 48, 59))
	b.shoot("1001", 100, 90, 90)
	b.shoot("1001", 100.005, dms(270, 0, 40), dms(270, 0, 20))
	b.aim(survey.MarkToMark, "1001", 100.0043, dms(90, 20, 38.2), dms(113, 56, 25))
	b.reduce(t)
	b.wantFindings(t)
	b.wantPoint(t, "1000", at(745427.696, 415468.380, 27.702))
	near(t, "face 1", b.versions("1001")[0].Coordinates, at(745215.782, 415357.357, 22.646))
	near(t, "face 2", b.versions("1001")[1].Coordinates, at(745215.771, 415357.357, 22.665))
	b.wantPoint(t, "1001", at(745215.777, 415357.357, 22.656))
	if got := b.Observations[3].ReducedAzimuth.Float(); math.Abs(got-dms(113, 56, 15)) > 1e-9 {
		t.Errorf("the azimuth to 1001 is %v", got)
	}
}

// wantMarkToMark compares a point with a printed MC record, to its last digit.
func (b *book) wantMarkToMark(t *testing.T, name string, slope, zenith, azimuth float64) {
	t.Helper()
	from, to := b.Setups[0].At, b.current(name).Coordinates
	run, rise := to.Shift(from)
	gotSlope := math.Hypot(run.Float(), rise.Float())
	gotZenith := math.Atan2(run.Float(), rise.Float()) * 180 / math.Pi
	gotAzimuth := math.Atan2(to.Easting.Float()-from.Easting.Float(), to.Northing.Float()-from.Northing.Float()) * 180 / math.Pi
	if !(math.Abs(gotSlope-slope) < 0.00051 && math.Abs(gotZenith-zenith)*3600 < 0.51 && math.Abs(gotAzimuth-azimuth)*3600 < 0.51) {
		t.Errorf("%s: MC is %v %v %v, want %v %v %v", name, gotSlope, gotZenith, gotAzimuth, slope, zenith, azimuth)
	}
}

func TestSokkiaSetExample(t *testing.T) {
	t.Parallel()
	b := newBook(survey.SDR)
	b.Unit, b.hi, b.ht, b.set = survey.Foot, 5.2, 5.45, 1
	b.occupy("0100", at(256356.25, 548125.25, 62.35))
	b.shoot("0101", 100, 90, 0)
	b.ht = 4.85
	b.shoot("0102", 200, 90, 90)
	b.shoot("0102", 200.005, dms(270, 0, 20), dms(270, 0, 10))
	b.ht = 5.45
	b.shoot("0101", blank, dms(270, 0, 2), dms(180, 0, 30))
	b.orient("0101", dms(25, 36, 45), dms(0, 0, 15))
	b.reduce(t)
	b.wantFindings(t)
	b.wantMarkToMark(t, "101", 100, dms(90, 8, 35), dms(25, 36, 45))
	b.wantMarkToMark(t, "102", 200.003, dms(89, 53, 49), dms(115, 36, 35))
}

func TestGettingStartedSet(t *testing.T) {
	t.Parallel()
	b := newBook(survey.SDR)
	b.hi, b.ht, b.set = 1.57, 1.75, 1
	b.occupy("1", at(0, 0, 0))
	b.orient("2", dms(72, 0, 20), dms(72, 0, 17.5))
	b.shoot("2", blank, blank, dms(72, 0, 20))
	b.shoot("3", 215.316, dms(89, 16, 24), dms(93, 5, 17))
	b.shoot("3", 215.318, dms(270, 43, 33), dms(273, 5, 20))
	b.shoot("2", blank, blank, dms(252, 0, 15))
	b.reduce(t)
	b.wantFindings(t)
	b.wantMarkToMark(t, "3", 215.315, dms(89, 19, 18), dms(93, 5, 21))
}

func TestSokkiaTraverseMisclosure(t *testing.T) {
	t.Parallel()
	b := newBook(survey.SDR)
	b.state(survey.Keyed, "0004", at(0, 300, 0))
	b.occupy("0003", at(0.005, 200.005, 0.010))
	b.orient("0002", dms(269, 59, 50), 270)
	b.shoot("0004", 100.008, dms(90, 0, 10), dms(90, 0, 20))
	b.reduce(t)
	b.wantFindings(t)
	b.wantPoint(t, "4", at(0, 300, 0))
	near(t, "the closing shot", b.versions("4")[1].Coordinates, at(0, 300.013, 0.005))
}
