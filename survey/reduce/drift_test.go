package reduce_test

import (
	"testing"

	"fieldbook/survey"
)

func TestASlightErrorDoubtsThePointsThatItMovesTooFar(t *testing.T) {
	// 45" is 30 mm at 137 m, and 2' at 52 m.
	shots := func(off float64, distances ...float64) func(*testing.T, *book) {
		return func(_ *testing.T, b *book) {
			b.check("BS", 100, 90, 0)
			for i, distance := range distances {
				b.shoot(string(rune('P'+i)), distance, 90, 45)
			}
			b.check("BS", 100, 90, off)
		}
	}
	testFieldWork(t, map[string]fieldWork{
		"noise":                          {shots(dms(0, 0, 15), 600), "", ""},
		"within the limit, short sights": {shots(dms(0, 0, 45), 130), "", ""},
		"within the limit, a long sight": {shots(dms(0, 0, 45), 130, 145), "backsight-reading", "Q"},
		"beyond the limit":               {shots(dms(0, 2, 0), 45, 60), "backsight-reading", "Q"},
		"it adds up along a traverse": {func(t *testing.T, b *book) {
			t.Helper()
			shots(dms(0, 0, 45), 100)(t, b)
			b.occupy("P", survey.Coordinates{})
			b.orient("A", 225, 0)
			b.shoot("NEAR", 20, 90, 180)
			b.shoot("FAR", 60, 90, 180)
		}, "backsight-reading", "FAR"},
		"a recorded azimuth": {func(_ *testing.T, b *book) {
			b.orient("BS", dms(0, 2, 0), 0)
			b.shoot("P", 45, 90, 45)
			b.shoot("Q", 60, 90, 45)
		}, "backsight-azimuth", "Q"},
		"the collector's check": {func(_ *testing.T, b *book) {
			b.collectorCheck(0, dms(0, 1, 0), 0, 0)
			b.shoot("P", 95, 90, 45)
			b.shoot("Q", 110, 90, 45)
		}, "backsight-reading", "Q"},
		"a round on a short backsight": {func(_ *testing.T, b *book) {
			b.orient("NEAR", 0, 0)
			b.set = 1
			b.shoot("NEAR", blank, 90, 0)
			b.shoot("P", 40, 90, 45)
			b.shoot("Q", 400, 90, 45)
			b.shoot("NEAR", blank, 90, dms(0, 1, 30))
		}, "rounds-disagree", "Q"},
		"a line measured twice": {func(_ *testing.T, b *book) {
			b.shoot("SHORT", 30, 90, 45)
			b.shoot("T", 160, 90, 180)
			b.occupy("T", survey.Coordinates{})
			b.orient("A", 0, 0)
			b.check("A", 160.035, 90, 0)
			b.shoot("P", 30, 90, 45)
		}, "check-misses", "T P"},
	})
}
