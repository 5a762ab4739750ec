package main

import (
	"fmt"
	"math"
	"testing"

	"fieldbook/internal/crewtest"
	"fieldbook/survey"
)

// spot is a true position, in metres.
type spot struct{ n, e, z float64 }

// crew is a crewtest.Crew that takes spots.
type crew struct{ *crewtest.Crew }

func newCrew(name string, day int, unit survey.LengthUnit) crew {
	return crew{crewtest.New(name, day, unit)}
}

func (s spot) exact() crewtest.Spot { return crewtest.Spot{s.n, s.e, s.z} }

func (w crew) store(name string, at spot) crew { return crew{w.Store(name, at.exact())} }

func (w crew) storeAs(name string, at spot, description string) crew {
	return crew{w.StoreAs(name, at.exact(), description)}
}

func (w crew) occupy(name string, at spot) crew { return crew{w.Occupy(name, at.exact())} }

func (w crew) shoot(name string, at spot) crew { return crew{w.Shoot(name, at.exact())} }

// submit ingests jobs one by one into a project, or for "" into none, so that
// their ids follow their order.
func (c *cli) submit(project string, jobs ...any) {
	c.t.Helper()
	args := []string{"ingest", "--workers", "1", "--project", project}
	for i, job := range jobs {
		args = append(args, c.file(fmt.Sprintf("job%02d.txt", i), fmt.Sprint(job)))
	}
	c.ok(args...)
}

// placed is a point as --json gives it.
type placed struct {
	Name, Reason, Source, Unit, Change string
	Job                                int `json:"job_id"`
	Northing                           float64
	N                                  float64 `json:"northing_m"`
	E                                  float64 `json:"easting_m"`
	Z                                  float64 `json:"elevation_m"`
	Shift                              float64 `json:"shift_horizontal_m"`
	Rise                               float64 `json:"shift_vertical_m"`
}

func (c *cli) placed(args ...string) []placed {
	c.t.Helper()
	return jsonLines[placed](c.t, c.ok(append(args, "--json")...))
}

// wantSpots requires just those points, each within half a millimetre.
func wantSpots(t *testing.T, got []placed, want map[string]spot) {
	t.Helper()
	if len(got) != len(want) {
		t.Errorf("got %d points, want %d: %v", len(got), len(want), got)
	}
	for _, p := range got {
		at, ok := want[p.Name]
		if !ok || max(math.Abs(p.N-at.n), math.Abs(p.E-at.e), math.Abs(p.Z-at.z)) > 0.0005 {
			t.Errorf("point %s is at %.4f %.4f %.4f, want %v (expected: %t)", p.Name, p.N, p.E, p.Z, at, ok)
		}
	}
}

func (c *cli) wantSite(want map[string]spot, flags ...string) {
	c.t.Helper()
	wantSpots(c.t, c.placed(append([]string{"points", "--project", "site"}, flags...)...), want)
}
