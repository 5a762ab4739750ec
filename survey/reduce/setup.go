package reduce

import (
	"math"

	"fieldbook/survey"
)

// setup is a survey.Setup with what reduction has worked out for it.
type setup struct {
	survey.Setup
	open bool // the replay has reached it, and the fields below are set
	// origin is the station as it stood at the time.
	origin survey.Coordinates
	// azimuth is the direction to the backsight, and orientation what turns
	// a circle reading into an azimuth. Either may be NaN.
	azimuth, orientation float64
	heightsReported      bool
	// assumed says that the circle readings were taken as azimuths. The misses
	// of such a setup wait to be reported together.
	assumed bool
	misses  []miss
}

// prepareSetups fills r.setups, whose first entry serves observations that
// have no setup. A setup with no circle reading on its backsight takes the
// first one observed; with no backsight either, the first target that has a
// keyed azimuth serves as one.
func (r *reduction) prepareSetups() {
	r.setups = make([]setup, 1, len(r.job.Setups)+1)
	r.setups[0] = setup{open: true, azimuth: math.NaN(), orientation: math.NaN()}
	for _, s := range r.job.Setups {
		r.setups = append(r.setups, setup{Setup: s})
	}
	type sight struct{ from, to string }
	keyed := map[sight]survey.Number{}
	for i := range r.job.Observations {
		o := &r.job.Observations[i]
		s := r.setupOf(o)
		if o.Role == survey.IgnoredShot || o.Kind == survey.Raw && !s.Circle.Blank() {
			continue
		}
		line := sight{survey.PointKey(o.Station), survey.PointKey(o.Target)}
		switch azimuth := keyed[line]; {
		case o.Kind == survey.Reduced && !o.Azimuth.Blank():
			keyed[line] = o.Azimuth
		case o.Kind != survey.Raw || s.open:
		case s.BacksightLine != 0 && s.sights(o):
			s.Circle = survey.Known(fold(o, &s.Corrections).circle)
		case s.BacksightLine == 0 && !azimuth.Blank():
			s.Backsight, s.Azimuth, s.Circle = o.Target, azimuth, survey.Known(fold(o, &s.Corrections).circle)
		}
	}
	// A change of corrections starts a new setup without turning the circle.
	for i := 2; i < len(r.setups); i++ {
		if s, before := &r.setups[i], &r.setups[i-1]; s.Circle.Blank() && s.continues(before) {
			s.Backsight, s.Azimuth, s.Circle = before.Backsight, before.Azimuth, before.Circle
		}
	}
}

func (r *reduction) setupOf(o *survey.Observation) *setup {
	if o.Setup < 0 || o.Setup >= len(r.setups) {
		return &r.setups[0]
	}
	return &r.setups[o.Setup]
}

// continues reports whether s rests on the same records as the setup before it.
func (s *setup) continues(before *setup) bool {
	return s.Line == before.Line && s.BacksightLine == before.BacksightLine
}

// sights reports whether o is a pointing on the backsight.
func (s *setup) sights(o *survey.Observation) bool {
	return o.Role == survey.BacksightShot && o.Target == "" || s.Backsight != "" && sameName(o.Target, s.Backsight)
}

// openSetup fixes a setup's station and backsight from the journal so far.
func (r *reduction) openSetup(s *setup) {
	if s.open {
		return
	}
	s.open, s.origin, s.azimuth = true, s.At, s.Azimuth.Float()
	if s.Unreadable {
		return
	}
	if !s.origin.Planar() {
		s.origin = r.stationNow(s.Station)
	}
	backsight := r.journal.position(s.Backsight)
	if s.Azimuth.Blank() && s.Backsight != "" {
		station := s.origin
		if !station.Planar() {
			station = r.rules.backsight(s.Station)
		}
		if !backsight.Planar() {
			backsight = r.rules.backsight(s.Backsight)
		}
		s.azimuth, _ = inverse(station, backsight)
	} else {
		r.checkAzimuth(s, backsight)
	}
	s.orientation = s.azimuth - s.Circle.Float()
}

func (r *reduction) stationNow(name string) survey.Coordinates {
	if at := r.journal.position(name); at.Planar() {
		return at
	}
	return r.rules.station(name)
}
