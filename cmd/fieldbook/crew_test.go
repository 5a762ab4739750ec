package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"fieldbook/survey"
)

// spot is a true position, in metres.
type spot struct{ n, e, z float64 }

// crew writes an RW5 job from true positions.
type crew struct {
	lines []string
	metre float64 // in the job's unit
	at    spot    // where the instrument truly stands
	on    string
}

// newCrew starts a job on a day of May 2024.
func newCrew(name string, day int, unit survey.LengthUnit) *crew {
	code := map[survey.LengthUnit]int{survey.Foot: 0, survey.Metre: 1, survey.USFoot: 2}[unit]
	metre := map[survey.LengthUnit]float64{survey.Foot: 1 / 0.3048, survey.Metre: 1, survey.USFoot: 39.37 / 12}[unit]
	w := &crew{metre: metre}
	return w.add("JB,NM%s,DT05-%02d-2024,TM08:00:00", name, day).add("MO,AD0,UN%d,SF1.00000000,EC0,EO0.0,AU0", code)
}

func (w *crew) add(format string, args ...any) *crew {
	w.lines = append(w.lines, fmt.Sprintf(format, args...))
	return w
}

func (w *crew) store(name string, at spot) *crew { return w.storeAs(name, at, "CP") }

func (w *crew) storeAs(name string, at spot, description string) *crew {
	return w.add("SP,PN%s,N %.6f,E %.6f,EL%.6f,--%s", name, at.n*w.metre, at.e*w.metre, at.z*w.metre, description)
}

// occupy sets up on a point without recording its coordinates, with the circle on north.
func (w *crew) occupy(name string, at spot) *crew {
	w.at, w.on = at, name
	return w.add("OC,OP%s,N ,E ,EL,--", name).add("LS,HI1.5,HR1.5").add("BK,OP%s,BPNORTH,BS0.0000,BC0.0000", name)
}

func (w *crew) shoot(name string, at spot) *crew {
	n, e := at.n-w.at.n, at.e-w.at.e
	milliseconds := int(math.Round(math.Mod(math.Atan2(e, n)*180/math.Pi+360, 360)*3600e3)) % (360 * 3600e3)
	return w.add("SS,OP%s,FP%s,AR%d.%02d%05d,CE%.6f,HD%.6f,--SHOT", w.on, name,
		milliseconds/3600e3, milliseconds/60e3%60, milliseconds%60e3, (at.z-w.at.z)*w.metre, math.Hypot(n, e)*w.metre)
}

func (w *crew) String() string { return strings.Join(w.lines, "\r\n") + "\r\n" }

// sdrJob returns an SDR33 job in metres, downloaded on a day of June 2024.
func sdrJob(name string, downloaded int, records ...string) string {
	return fmt.Sprintf("00NMSDR33 V04-04.02     %02d-Jun-24 16:05 113111\r\n10NM%-16s121111\r\n%s\r\n", downloaded, name, strings.Join(records, "\r\n"))
}

func sdrDay(day int) string { return fmt.Sprintf("13TS%02d-May-24 08:00", day) }

func sdrPosition(name string, at spot) string {
	return fmt.Sprintf("08KI%16s%-16.6f%-16.6f%-16.6f%-16s", name, at.n, at.e, at.z, "CP")
}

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
