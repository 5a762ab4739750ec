package road_test

import (
	"math"
	"slices"
	"testing"

	"fieldbook/survey"
	"fieldbook/survey/road"
)

var (
	n     = survey.Known
	blank = math.NaN()
)

func at(north, east float64) survey.Coordinates {
	return survey.Coordinates{Northing: n(north), Easting: n(east)}
}

func straight(length float64) road.Leg { return road.Leg{Kind: survey.Straight, Length: n(length)} }

func arc(length, radius float64) road.Leg {
	return road.Leg{Kind: survey.Arc, Length: n(length), Radius: n(radius)}
}

func spiral(length, radius float64) road.Leg {
	return road.Leg{Kind: survey.Spiral, Length: n(length), Radius: n(radius)}
}

// northward starts at station 0 on the origin, heading north, in metres.
func northward(legs ...road.Leg) road.Design {
	return road.Design{Unit: survey.Metre, Station: n(0), Azimuth: n(0), Start: at(0, 0), Legs: legs, MostPoints: 100_000}
}

// compute expects findings with these codes, and no others.
func compute(t *testing.T, d road.Design, codes ...survey.Code) *survey.Road {
	t.Helper()
	var findings survey.Findings
	r := road.Compute(d, &findings)
	var got []survey.Code
	for _, f := range findings.List() {
		got = append(got, f.Code)
	}
	if !slices.Equal(got, codes) {
		t.Fatalf("the findings are %v, want %v", findings.List(), codes)
	}
	return r
}

// want compares numbers. A blank matches only a blank.
func want(t *testing.T, what string, within float64, got []survey.Number, values ...float64) {
	t.Helper()
	for i, value := range values {
		if got[i].Blank() != math.IsNaN(value) || math.Abs(got[i].Float()-value) > within {
			t.Errorf("%s is %v, want %v", what, got, values)
			return
		}
	}
}

func numbers(all ...survey.Number) []survey.Number { return all }

func plan(c survey.Coordinates) []survey.Number { return numbers(c.Northing, c.Easting) }

func stationOf(t *testing.T, r *survey.Road, station float64) survey.RoadStation {
	t.Helper()
	i := slices.IndexFunc(r.Stations, func(s survey.RoadStation) bool { return math.Abs(s.Station.Float()-station) < 0.001 })
	if i < 0 {
		t.Fatalf("the road has no station %v", station)
	}
	return r.Stations[i]
}
