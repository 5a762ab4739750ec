package fieldsim

import (
	"math"
	"slices"
	"time"
)

// Unit is the length, in metres, of the unit that a job is recorded in.
type Unit float64

// The units.
const (
	Metre  Unit = 1
	Foot   Unit = 0.3048
	USFoot Unit = 1200.0 / 3937
)

func (u Unit) of(metres float64) float64 { return metres / float64(u) }

// Job is the log of a crew's work with a total station and a GNSS rover, in the
// order done: Control, Fixes, then Setups.
type Job struct {
	Seed  uint64
	Site  Site
	Unit  Unit
	Began time.Time // by the collector's clock, which keeps UTC
	// Collimation is what the instrument adds to each angle on face 1, and takes off on face 2.
	Collimation Collimation

	Control []Mark // keyed in
	Fixes   []*Fix
	Setups  []*Setup

	// Points holds the truth about every name that the log gives a position.
	Points []Point
}

// Collimation is an instrument's error in each circle.
type Collimation struct{ Horizontal, Vertical float64 }

// Mark is a named position.
type Mark struct {
	Name string
	Position
}

// Fix is a GNSS shot, as the rover gave it.
type Fix struct {
	Mark
	Time  time.Time
	Float bool
	RMS   Miss // as the receiver estimates it

	fault faults
}

// Setup is one occupation of a station. Its pointings were made in the order
// Check, Shots, Rounds, Later.
type Setup struct {
	Time    time.Time
	Station Mark    // with the coordinates that the collector holds
	Height  float64 // of the instrument, as recorded

	Backsight string
	// BacksightAt is where the collector has the backsight. It is nil for a
	// distant mark of which only the azimuth is known.
	BacksightAt *Position
	Azimuth     float64 // to the backsight
	Circle      float64 // the reading on the backsight, as recorded
	CircleSet   float64 // the same as the instrument was set; it differs only by a blunder

	Check  *Pointing     // on the backsight, if one was stored
	Shots  []*Pointing   // each stands alone
	Rounds [][]*Pointing // a set; each round opens on the backsight
	Later  []*Pointing   // shots after a set that left the circle alone
	// Loose says that the rounds were stored as plain shots, and not as a set.
	// The circle then stays as it was set.
	Loose bool

	onAzimuth   bool    // the circle is set to read azimuths
	circleError float64 // the noise in the pointing that set the circle
	staleCircle float64 // what a blunder records in place of CircleSet
	fault       faults  // of the whole setup
	circleFault faults  // of what rests on Circle
}

// Pointings returns all of a setup's pointings, in order.
func (s *Setup) Pointings() []*Pointing {
	var check []*Pointing
	if s.Check != nil {
		check = append(check, s.Check)
	}
	return slices.Concat(check, s.Shots, slices.Concat(s.Rounds...), s.Later)
}

// Pointing is one reading of the circles, and mostly of the distance too.
type Pointing struct {
	Time       time.Time
	Target     string
	Rod        float64
	Horizontal float64
	Zenith     float64 // over 180 on face 2
	Distance   float64 // on the slope; 0 if none was measured
	// Checks names the mark that the rod stood on, for a check shot stored under a new name.
	Checks string

	noise pointingNoise
	fault faults
}

// pointingNoise is how far a pointing is from the truth between the marks, collimation aside.
type pointingNoise struct{ direction, distance, height float64 }

// Reversed reports whether p was made on face 2.
func (p *Pointing) Reversed() bool { return p.Zenith > 180 }

// direction is the horizontal reading as face 1 would give it.
func (p *Pointing) direction() float64 {
	if p.Reversed() {
		return onCircle(p.Horizontal + 180)
	}
	return p.Horizontal
}

// reach returns the level distance, and the rise from mark to mark.
func (p *Pointing) reach(instrumentHeight float64) (distance, rise float64) {
	sin, cos := math.Sincos(p.Zenith / radian)
	return p.Distance * math.Abs(sin), p.Distance*cos + instrumentHeight - p.Rod
}

// Point is the truth about one name.
type Point struct {
	Name  string
	Truth Position
	// Noise is the most that the errors actually made can move the point, whichever of
	// its pointings a reduction uses, if stations are taken as the log states them.
	Noise Miss
	// Plain is where the log puts the point if every record is believed.
	Plain  Position
	ByGNSS bool

	// Affected says that the point rests on the blunder.
	Affected bool
	// Evidence is what in the log shows that an affected point cannot be trusted, if anything does.
	Evidence Clue
}
