package reduce

import (
	"math"
	"slices"

	"fieldbook/survey"
)

// shot is an observation, or a set's mean, that gives a point version.
type shot struct {
	observation int // index in Job.Observations; for a set, of the last pointing
	leg
}

// replayer walks a job's setups, stated points and observations in line order.
type replayer struct {
	*reduction
	sets   sets
	stated []survey.PointVersion // still to come
	ahead  []setup               // still to come
}

func (r *reduction) replay() {
	room := 0
	for i := range r.job.Observations {
		if hasDistance(&r.job.Observations[i]) {
			room++
		}
	}
	// The journal is merged in place, to hold a large job only once: the stated
	// versions move to the back, and the front never catches up with them.
	count := len(r.job.Points)
	all := slices.Grow(r.job.Points, room)[:count+room]
	copy(all[room:], all[:count])
	r.journal = newJournal(all)

	p := replayer{reduction: r, sets: r.meanSets(), stated: all[room:], ahead: r.setups[1:]}
	for i := range r.job.Observations {
		p.advance(r.job.Observations[i].Line)
		p.observe(i)
	}
	p.advance(math.MaxInt)
}

// advance enters the stated versions and opens the setups up to a line.
func (p *replayer) advance(line int) {
	for len(p.ahead) > 0 {
		s := &p.ahead[0]
		start := max(s.Line, s.BacksightLine)
		if start > line && !s.open {
			break
		}
		p.state(min(start, line))
		p.openSetup(s)
		p.ahead = p.ahead[1:]
	}
	p.state(line)
}

func (p *replayer) state(line int) {
	for len(p.stated) > 0 && p.stated[0].Line <= line {
		v := &p.stated[0]
		switch {
		case v.Source == survey.Deletion:
			v.Standing, v.Reason = survey.CheckOnly, survey.DeletedHere
		case !located(v) && v.Elevation.Blank():
			v.Standing, v.Reason = survey.CheckOnly, survey.NoCoordinates
		default:
			v.Standing, v.Reason = p.rules.standing(v, nil)
		}
		*p.journal.next() = *v
		p.journal.enter()
		p.stated = p.stated[1:]
	}
}

func (p *replayer) observe(index int) {
	o := &p.job.Observations[index]
	if o.Role == survey.IgnoredShot {
		return
	}
	s := p.setupOf(o)
	if o.Station != "" && !sameName(o.Station, s.Station) && o.Kind != survey.Raw {
		s = &p.setups[0] // a line keyed in between two other points
	}
	p.openSetup(s)
	if s.Unreadable {
		if hasDistance(o) {
			p.stuck.add(unreadableSetup, o, s.Station)
		}
		return
	}
	orientation := p.orientationFor(o, s)
	sight := fold(o, &s.Corrections)
	o.ReducedAzimuth = survey.Known(sight.direction(orientation))
	source := survey.Shot
	if inSet(o) {
		target := p.sets.target(o.Set, o.Target)
		if target.last != index {
			return
		}
		sight, source = target.mean(), survey.SetMean
	} else if s.sights(o) {
		p.checkBacksightReading(o, s, sight)
	}
	if o.Role == survey.BacksightShot {
		source = survey.Backsight
	}
	if o.Target != "" && (sight.slope > 0 || sight.horizontal > 0) {
		p.place(shot{index, sight.reduce(sight.direction(orientation), o.Kind, &s.Corrections, p.job.Unit)}, s, source)
	}
}

func (p *replayer) orientationFor(o *survey.Observation, s *setup) float64 {
	switch {
	case !o.Azimuth.Blank():
		return 0
	case o.Station != "" && !sameName(o.Station, s.Station):
		return math.NaN()
	case s.BacksightLine == 0 && s.Backsight == "" && math.IsNaN(s.orientation) && s != &p.setups[0]:
		s.orientation = p.rules.unoriented(s)
	case inSet(o):
		return p.sets.orientation(o.Set, s)
	}
	return s.orientation
}

// stationOf returns the name of the point that o was made from.
func (r *reduction) stationOf(o *survey.Observation) string {
	if o.Station != "" {
		return o.Station
	}
	return r.setupOf(o).Station
}

// place enters the version that a shot gives. Its coordinates are blank if
// the station has none yet.
func (p *replayer) place(sh shot, s *setup, source survey.Source) {
	o := &p.job.Observations[sh.observation]
	station, origin := p.stationOf(o), s.origin
	if !sameName(station, s.Station) {
		origin = p.stationNow(station)
	}
	switch {
	case math.IsNaN(sh.azimuth) && o.Horizontal.Blank():
		p.stuck.add(incompleteShot, o, station)
		return
	case math.IsNaN(sh.azimuth):
		p.stuck.add(noOrientation, o, station)
		return
	case math.IsNaN(sh.horizontal):
		p.stuck.add(incompleteShot, o, station)
		return
	case p.journal.endsWith(o.Line, o.Target):
		return // the record states the position as well
	}
	p.checkHeights(o, s, origin)
	v := p.journal.next()
	*v = survey.PointVersion{
		Line: o.Line, Name: o.Target, Coordinates: sh.from(origin),
		Description: o.Description, Time: o.Time, Source: source,
	}
	v.Standing, v.Reason = p.rules.standing(v, s)
	p.journal.enter()
	p.rules.placed(sh)
}
