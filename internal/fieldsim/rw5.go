package fieldsim

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// rw5File writes a job as Carlson SurvCE does.
type rw5File struct {
	lines
	*Job
	blankAzimuth bool // old versions leave BS empty where the backsight has coordinates
	reoccupies   bool // a set begins with the setup's records again
	facesByOrder bool // the face that a round opens on is called direct
	rod          float64
}

func writeRW5(job *Job) string {
	d := newDice(job.Seed)
	f := &rw5File{Job: job, blankAzimuth: d.chance(0.25), reoccupies: d.chance(0.5), facesByOrder: d.chance(0.3)}
	f.add("JB,NMSIM%d,DT%s,TM%s", job.Seed, job.Began.Format("01-02-2006"), job.Began.Format(time.TimeOnly))
	f.add("MO,AD0,UN%d,SF1.00000000,EC0,EO0.0,AU0", map[Unit]int{Foot: 0, Metre: 1, USFoot: 2}[job.Unit])
	f.add("--SurvCE Version 6.05")
	for _, mark := range job.Control {
		f.add("SP,PN%s,%s,--CONTROL", mark.Name, f.coordinates(mark.Position))
	}
	f.fixes()
	for _, s := range job.Setups {
		f.setup(s)
	}
	return f.String()
}

func (f *rw5File) coordinates(p Position) string {
	return fmt.Sprintf("N %.4f,E %.4f,EL%.4f", f.Unit.of(p.North), f.Unit.of(p.East), f.Unit.of(p.Height))
}

func (f *rw5File) stamp(t time.Time) {
	f.add("--DT%s", t.Format("01-02-2006"))
	f.add("--TM%s", t.Format(time.TimeOnly))
}

func (f *rw5File) fixes() {
	if len(f.Fixes) == 0 {
		return
	}
	const antenna = 2.114 // from the ground to the phase centre
	base := f.Site.Geographic(f.Site.Centre.toward(40, 900, 0))
	f.add("BP,PNBASE,LA%s,LN%s,EL%.4f,AG2.0000,PA0.1140,ATAPC,SRROVER,--",
		packed(base.Latitude, 8), packed(base.Longitude, 8), f.Site.Centre.Height+antenna)
	f.add("LS,HR%.4f", f.Unit.of(antenna))
	for _, fix := range f.Fixes {
		place, status := f.Site.Geographic(fix.Position), "FIXED"
		if fix.Float {
			status = "FLOAT"
		}
		f.add("GPS,PN%s,LA%s,LN%s,EL%.6f,--RTK", fix.Name, packed(place.Latitude, 8), packed(place.Longitude, 8), fix.Height+antenna)
		f.add("--GS,PN%s,%s,--RTK", fix.Name, f.coordinates(fix.Position))
		f.add("--HRMS:%.3f, VRMS:%.3f, STATUS:%s, SATS:14, PDOP:1.800, HDOP:1.000, VDOP:1.500",
			f.Unit.of(fix.RMS.Plan), f.Unit.of(fix.RMS.Height), status)
		f.stamp(fix.Time)
	}
}

func (f *rw5File) setup(s *Setup) {
	f.occupy(s, s.Circle, s.Pointings()[0].Rod)
	if s.Check != nil {
		f.pointing("BD", s, s.Check)
		f.comparison(s, s.Check)
	}
	f.shots(s, s.Shots)
	if len(s.Rounds) > 0 {
		f.set(s)
	}
	f.shots(s, s.Later)
}

func (f *rw5File) occupy(s *Setup, circle, rod float64) {
	at := s.Station
	f.add("OC,OP%s,N %.5f,E %.5f,EL%.3f,--STN", at.Name, f.Unit.of(at.North), f.Unit.of(at.East), f.Unit.of(at.Height))
	f.heights(s, rod)
	azimuth := packed(toSecond(s.Azimuth), 0)
	if f.blankAzimuth && s.BacksightAt != nil {
		azimuth = ""
	}
	f.add("BK,OP%s,BP%s,BS%s,BC%s", at.Name, s.Backsight, azimuth, packed(circle, 0))
	f.stamp(s.Time)
}

func (f *rw5File) heights(s *Setup, rod float64) {
	f.rod = rod
	f.add("LS,HI%.4f,HR%.4f", f.Unit.of(s.Height), f.Unit.of(rod))
}

func (f *rw5File) shots(s *Setup, shots []*Pointing) {
	for _, p := range shots {
		f.pointing("SS", s, p)
		f.stamp(p.Time)
		if p.Checks == s.Backsight {
			f.add("--Backsight Check: PT %s", s.Backsight)
			f.comparison(s, p)
		}
	}
}

func (f *rw5File) set(s *Setup) {
	if f.reoccupies {
		opening := s.Rounds[0][0]
		f.add("--Set Collection")
		again := *s
		again.Time = opening.Time
		f.occupy(&again, toSecond(opening.direction()), opening.Rod)
	}
	for _, round := range s.Rounds {
		for _, p := range round {
			kind := []byte("FD")
			if p.Target == s.Backsight {
				kind[0] = 'B'
			}
			if p.Reversed() != (f.facesByOrder && round[0].Reversed()) {
				kind[1] = 'R'
			}
			f.pointing(string(kind), s, p)
		}
	}
	f.stamp(slices.MaxFunc(slices.Concat(s.Rounds...), func(a, b *Pointing) int { return a.Time.Compare(b.Time) }).Time)
}

func (f *rw5File) pointing(kind string, s *Setup, p *Pointing) {
	if p.Rod != f.rod {
		f.heights(s, p.Rod)
	}
	f.add("%s,OP%s,FP%s,AR%s,ZE%s,SD%.6f,--%s",
		kind, s.Station.Name, p.Target, packed(p.Horizontal, 0), packed(p.Zenith, 0), f.Unit.of(p.Distance), description(p))
}

// comparison writes what the collector shows after measuring to the backsight.
func (f *rw5File) comparison(s *Setup, p *Pointing) {
	if s.BacksightAt == nil || p.Distance == 0 {
		return
	}
	row := func(label string, angle, distance, height float64) {
		sign, d, m, sec := sexagesimal(angle, 0)
		f.add(`--%s: AR%s%d°%02d'%02d", HD%.3f, Z%.3f`, label, sign, d, m, sec, f.Unit.of(distance), f.Unit.of(height))
	}
	distance, rise := p.reach(s.Height)
	expected, height := s.Station.distance(*s.BacksightAt), s.Station.Height+rise
	row("Calculated", s.CircleSet, expected, s.BacksightAt.Height)
	row("Measured", p.Horizontal, distance, height)
	row("Delta", turn(s.CircleSet, p.Horizontal), distance-expected, height-s.BacksightAt.Height)
}

// packed writes an angle as D.MMSS, followed by some decimals of a second.
func packed(angle float64, decimals int) string {
	sign, d, m, s := sexagesimal(angle, decimals)
	return fmt.Sprintf("%s%d.%02d%0*d", sign, d, m, 2+decimals, s)
}

// sexagesimal splits an angle. The seconds are multiplied by ten for each decimal.
func sexagesimal(angle float64, decimals int) (sign string, degrees, minutes, seconds int64) {
	minute := 60 * int64(math.Pow10(decimals))
	n := int64(math.Round(math.Abs(angle) * 60 * float64(minute)))
	if angle < 0 && n > 0 {
		sign = "-"
	}
	return sign, n / minute / 60, n / minute % 60, n % minute
}
