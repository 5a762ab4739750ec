// Package crewtest writes small, exact jobs for tests of how jobs relate to each other.
package crewtest

import (
	"fmt"
	"math"
	"strings"

	"fieldbook/survey"
)

// Spot is a true northing, easting and elevation, in metres.
type Spot [3]float64

// Crew writes an RW5 job from true positions.
type Crew struct {
	lines []string
	metre float64 // in the job's unit
	at    Spot    // where the instrument truly stands
	on    string
}

// New starts a job on a day of May 2024.
func New(name string, day int, unit survey.LengthUnit) *Crew {
	code := map[survey.LengthUnit]int{survey.Foot: 0, survey.Metre: 1, survey.USFoot: 2}[unit]
	metre := map[survey.LengthUnit]float64{survey.Foot: 1 / 0.3048, survey.Metre: 1, survey.USFoot: 39.37 / 12}[unit]
	w := &Crew{metre: metre}
	return w.Add("JB,NM%s,DT05-%02d-2024,TM08:00:00", name, day).Add("MO,AD0,UN%d,SF1.00000000,EC0,EO0.0,AU0", code)
}

// Add appends a record.
func (w *Crew) Add(format string, args ...any) *Crew {
	w.lines = append(w.lines, fmt.Sprintf(format, args...))
	return w
}

// Store keys a point in.
func (w *Crew) Store(name string, at Spot) *Crew { return w.StoreAs(name, at, "CP") }

// StoreAs keys a point in with a description.
func (w *Crew) StoreAs(name string, at Spot, description string) *Crew {
	return w.Add("SP,PN%s,N %.6f,E %.6f,EL%.6f,--%s", name, at[0]*w.metre, at[1]*w.metre, at[2]*w.metre, description)
}

// Occupy sets up on a point without recording its coordinates, with the circle on north.
func (w *Crew) Occupy(name string, at Spot) *Crew {
	w.at, w.on = at, name
	return w.Add("OC,OP%s,N ,E ,EL,--", name).Add("LS,HI1.5,HR1.5").Add("BK,OP%s,BPNORTH,BS0.0000,BC0.0000", name)
}

// Shoot measures a point from the station, without error.
func (w *Crew) Shoot(name string, at Spot) *Crew {
	n, e := at[0]-w.at[0], at[1]-w.at[1]
	milliseconds := int(math.Round(math.Mod(math.Atan2(e, n)*180/math.Pi+360, 360)*3600e3)) % (360 * 3600e3)
	return w.Add("SS,OP%s,FP%s,AR%d.%02d%05d,CE%.6f,HD%.6f,--SHOT", w.on, name,
		milliseconds/3600e3, milliseconds/60e3%60, milliseconds%60e3, (at[2]-w.at[2])*w.metre, math.Hypot(n, e)*w.metre)
}

func (w *Crew) String() string { return strings.Join(w.lines, "\r\n") + "\r\n" }

// SDRJob returns an SDR33 job in metres, downloaded on a day of June 2024.
func SDRJob(name string, downloaded int, records ...string) string {
	return fmt.Sprintf("00NMSDR33 V04-04.02     %02d-Jun-24 16:05 113111\r\n10NM%-16s121111\r\n%s\r\n", downloaded, name, strings.Join(records, "\r\n"))
}

// SDRDay returns a time stamp on a day of May 2024.
func SDRDay(day int) string { return fmt.Sprintf("13TS%02d-May-24 08:00", day) }

// SDRPosition returns a keyed position.
func SDRPosition(name string, at Spot) string {
	return fmt.Sprintf("08KI%16s%-16.6f%-16.6f%-16.6f%-16s", name, at[0], at[1], at[2], "CP")
}
