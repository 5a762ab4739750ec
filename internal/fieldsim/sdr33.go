package fieldsim

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// sdrFile writes the records of a Sokkia SDR33.
type sdrFile struct {
	lines
	unit      Unit
	gons      bool
	eastFirst bool
}

const sdrTime = "02-Jan-06 15:04"

func (f *sdrFile) begin(seed uint64, began time.Time) {
	option := func(second bool) int {
		if second {
			return 2
		}
		return 1
	}
	f.add("00NMSDR33 V04-04.30 0000%-16s%d%d11%d1",
		began.AddDate(0, 6, 0).Format(sdrTime), option(f.gons), option(f.unit != Metre), option(f.eastFirst))
	f.add("10NM%-16.16s121111", fmt.Sprint("SIM", seed))
	if f.unit == USFoot {
		f.add("13DU3:US Feet:")
	}
	f.stamp(began)
}

func (f *sdrFile) stamp(t time.Time) { f.add("13TS%s", t.Format(sdrTime)) }

// framed returns the records as they are sent: between STX and ETX, with the sum of their bytes.
func (f *sdrFile) framed() string {
	var sum uint16
	for _, b := range []byte(strings.ReplaceAll(f.String(), "\r\n", "")) {
		sum += uint16(b)
	}
	return fmt.Sprintf("\x02\r\n%s\x03%05d\r\n", f.String(), sum)
}

const sdrNull = "                "

func sdrReal(value float64) string { return fmt.Sprintf("%-16.16s", fmt.Sprintf("%.8f", value)) }

func (f *sdrFile) length(metres float64) string { return sdrReal(f.unit.of(metres)) }

func (f *sdrFile) angle(degrees float64) string {
	if f.gons {
		return sdrReal(degrees / 0.9)
	}
	return sdrReal(degrees)
}

func (f *sdrFile) mark(m Mark) string {
	if f.eastFirst {
		m.North, m.East = m.East, m.North
	}
	return fmt.Sprintf("%16s%s%s%s", m.Name, f.length(m.North), f.length(m.East), f.length(m.Height))
}

// sdrJob writes total station and GNSS work.
type sdrJob struct {
	sdrFile
	noZenith    bool // a pointing with no distance has no vertical reading either
	setPerRound bool
	rod         float64
}

func writeSDR33(job *Job) string {
	d := newDice(job.Seed)
	f := &sdrJob{
		sdrFile:  sdrFile{unit: job.Unit, gons: d.chance(0.2), eastFirst: d.chance(0.2)},
		noZenith: d.chance(0.5), setPerRound: d.chance(0.3),
	}
	f.begin(job.Seed, job.Began)
	f.add("06NM%s", sdrReal(1))
	for _, mark := range job.Control {
		f.add("08KI%s%-16s", f.mark(mark), "CONTROL")
	}
	for _, fix := range job.Fixes {
		quality, method := 1, 6
		if fix.Float {
			quality, method = 5, 5
		}
		f.add("18RK%s%-16s%d%d", f.mark(fix.Mark), "RTK", quality, method)
	}
	f.add("01NM1%-16s000000%-16s01234531%s%s%s", "", "SET3", sdrNull, sdrNull, sdrReal(0))
	if d.chance(0.3) { // the record holds the corrections, which undo the errors
		f.add("04CL%s%s", f.angle(-job.Collimation.Vertical), f.angle(-job.Collimation.Horizontal))
	}
	for _, s := range job.Setups {
		f.setup(s)
	}
	return f.framed()
}

func (f *sdrJob) setup(s *Setup) {
	f.stamp(s.Time)
	f.add("02TP%s%s%-16s", f.mark(s.Station), f.length(s.Height), "STN")
	if s.BacksightAt == nil {
		f.add("11KI%16s%16s%s%s%s%-16s", s.Station.Name, s.Backsight, f.angle(s.Azimuth), sdrNull, sdrNull, "BS AZ")
	}
	// A set brings its own back bearing, so a setup that holds nothing else needs none.
	if s.Check != nil || len(s.Shots) > 0 || s.Loose {
		f.backBearing("TP", s, s.Circle)
	}
	if s.Check != nil {
		f.pointings(s, s.Check)
	}
	f.pointings(s, s.Shots...)
	switch {
	case s.Loose:
		f.pointings(s, slices.Concat(s.Rounds...)...)
	case f.setPerRound:
		for i := range s.Rounds {
			f.set(s, i+1, s.Rounds[i:i+1])
		}
	case len(s.Rounds) > 0:
		f.set(s, 1, s.Rounds)
	}
	f.pointings(s, s.Later...)
}

func (f *sdrJob) backBearing(derivation string, s *Setup, circle float64) {
	f.add("07%s%16s%16s%s%s", derivation, s.Station.Name, s.Backsight, f.angle(s.Azimuth), f.angle(circle))
}

// set writes rounds as one set. The back bearing comes last, with the first round's mean on the backsight.
func (f *sdrJob) set(s *Setup, number int, rounds [][]*Pointing) {
	pointings := slices.Concat(rounds...)
	f.add("12SC%16s%03d%03d111", s.Station.Name, len(pointings), number)
	f.pointings(s, pointings...)
	f.backBearing("SC", s, meanDirection(pointingsAt(s.Backsight, rounds[0])))
}

func (f *sdrJob) pointings(s *Setup, pointings ...*Pointing) {
	for _, p := range pointings {
		if p.Rod != f.rod {
			f.rod = p.Rod
			f.add("03NM%s", f.length(p.Rod))
		}
		face, distance, zenith := "F1", f.length(p.Distance), f.angle(p.Zenith)
		if p.Reversed() {
			face = "F2"
		}
		if p.Distance == 0 {
			distance = sdrNull
			if f.noZenith {
				zenith = sdrNull
			}
		}
		f.add("09%s%16s%16s%s%s%s%-16s", face, s.Station.Name, p.Target, distance, zenith, f.angle(p.Horizontal), description(p))
	}
}
