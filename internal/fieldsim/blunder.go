package fieldsim

import (
	"math"
	"slices"
)

// Blunder is a kind of mistake.
type Blunder string

// The blunders of a [Job].
const (
	NoBlunder Blunder = ""
	// WrongBacksight sights one mark throughout a setup, and names another.
	WrongBacksight Blunder = "wrong-backsight"
	// StaleCircle records the backsight reading of the setup before.
	StaleCircle Blunder = "stale-circle"
	// SlippedRound turns the circle in the middle of a round.
	SlippedRound Blunder = "slipped-round"
	// SwappedNames gives two targets each other's name, in side shots or in one round.
	SwappedNames Blunder = "swapped-names"
	// WrongHeight mistypes a height of instrument.
	WrongHeight Blunder = "wrong-height"
	// KnockedCircle turns the circle between two shots. A check on control follows, perhaps with no distance.
	KnockedCircle Blunder = "knocked-circle"
	// WrongRod changes the rod's height between two shots, and does not record it. A check on control follows.
	WrongRod Blunder = "wrong-rod"
	// FloatFix stores a GNSS shot before the receiver has fixed its ambiguities.
	FloatFix Blunder = "float-fix"
)

// Blunders returns every blunder that [Survey] can make.
func Blunders() []Blunder {
	return []Blunder{WrongBacksight, StaleCircle, SlippedRound, SwappedNames, WrongHeight, KnockedCircle, WrongRod, FloatFix}
}

// faults is a set of the wrong values that a blunder made, one bit for each. Swapped
// names are two faults, since the log may give away one and not the other.
type faults uint

// commit puts a blunder into the log. It reports false if the job has no place for it.
func (c *crew) commit(blunder Blunder) bool {
	at := c.IntN(len(c.job.Setups))
	s := c.job.Setups[at]
	switch blunder {
	case WrongBacksight:
		c.sightWrongMark(s)
	case StaleCircle:
		return at > 0 && c.keepOldCircle(s, c.job.Setups[at-1])
	case SlippedRound:
		return c.slipCircle(s)
	case SwappedNames:
		return c.swapNames(s)
	case WrongHeight:
		s.Height = roundTo(s.Height+c.eitherWay(0.2, 1), 0.001)
		s.fault = 1
	case KnockedCircle:
		return c.knockCircle(s)
	case WrongRod:
		return c.raiseRod(s)
	case FloatFix:
		return c.storeFloat()
	}
	return true
}

func (c *crew) sightWrongMark(s *Setup) {
	station, meant := c.truth[s.Station.Name], c.truth[s.Backsight]
	swing := toSecond(c.eitherWay(0.5, 120))
	// Some wrong marks are as far off and as high as the right one, so that measuring to them shows nothing.
	farther, higher := 0.0, 0.0
	if c.chance(0.85) {
		farther, higher = c.eitherWay(0.5, 25), c.between(-2, 2)
	}
	sighted := station.toward(station.azimuth(meant)+swing, station.distance(meant)+farther, meant.Height-station.Height+higher)

	s.fault = 1
	for _, p := range s.Pointings() {
		if p.Target != s.Backsight && p.Checks != s.Backsight {
			p.Horizontal = toSecond(p.Horizontal - swing)
			continue
		}
		if p.Checks != "" {
			c.truth[p.Target] = sighted
		}
		level := station.distance(sighted) + p.noise.distance
		rise := sighted.Height - station.Height + p.Rod - s.Height + p.noise.height
		zenith := math.Atan2(level, rise) * radian
		if p.Reversed() {
			zenith = 360 - zenith
		}
		p.Zenith = toSecond(zenith + c.job.Collimation.Vertical)
		if p.Distance != 0 {
			p.Distance = roundTo(math.Hypot(level, rise), 0.001)
		}
	}
}

func (c *crew) keepOldCircle(s, before *Setup) bool {
	if len(s.Shots) == 0 || len(s.Later) > 0 || math.Abs(turn(before.Circle, s.Circle)) < 1 {
		return false
	}
	s.staleCircle, s.circleFault = before.Circle, 1
	return true
}

func (c *crew) slipCircle(s *Setup) bool {
	if len(s.Rounds) == 0 || len(s.Later) > 0 {
		return false
	}
	at := c.IntN(len(s.Rounds))
	round := s.Rounds[at]
	slipped := round[c.count(1, len(round)-1):]
	// A circle that nobody sets again stays where it slipped to.
	if at+1 < len(s.Rounds) && math.Abs(turn(round[0].direction(), s.Rounds[at+1][0].direction())) < 1 {
		slipped = slices.Concat(slipped, slices.Concat(s.Rounds[at+1:]...))
	}
	slip := c.eitherWay(0.1, 2)
	for _, p := range slipped {
		p.Horizontal = toSecond(p.Horizontal + slip)
	}
	for i, target := range s.targets()[1:] {
		for _, p := range pointingsAt(target, round) {
			p.fault = 1 << i
		}
	}
	return true
}

func (c *crew) swapNames(s *Setup) bool {
	among := s.Shots
	if len(s.Rounds) > 0 && c.chance(0.7) {
		among = oneOf(c.dice, s.Rounds...)
	}
	among = slices.DeleteFunc(slices.Clone(among), func(p *Pointing) bool { return p.Target == s.Backsight || p.Checks != "" })
	if len(among) == 0 {
		return false
	}
	a, b := oneOf(c.dice, among...).Target, oneOf(c.dice, among...).Target
	if a == b {
		return false
	}
	for _, p := range among {
		switch p.Target {
		case a:
			p.Target, p.fault = b, 1
		case b:
			p.Target, p.fault = a, 2
		}
	}
	return true
}

func (c *crew) storeFloat() bool {
	if len(c.job.Fixes) == 0 {
		return false
	}
	fix := oneOf(c.dice, c.job.Fixes...)
	fix.Float, fix.fault = true, 1
	fix.RMS = Miss{c.between(0.2, 0.7), c.between(0.4, 1.3)}
	fix.Position = c.near(c.truth[fix.Name], fix.RMS.Plan/math.Sqrt2, fix.RMS.Height)
	return true
}
