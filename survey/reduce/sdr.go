package reduce

import (
	"math"

	"fieldbook/survey"
)

var (
	// A setup has no backsight, so its circle readings were taken as azimuths, as the instrument does.
	orientationAssumed = survey.Check{Code: "orientation-assumed", Severity: survey.Info,
		Advice: "if the circle was not set to north, the shots from this station are rotated about it"}
	// A station got other coordinates after it was occupied, and its shots moved with it by more than the tolerance.
	stationMoved = survey.Check{Code: "station-moved", Severity: survey.Warning,
		Advice: "this is right after an adjustment; if two marks share the name, use the as-observed positions"}
	// The position that the instrument stored for a shot is not where the shot's own readings put it.
	storedDiffers = survey.Check{Code: "stored-position-differs", Severity: survey.Warning,
		Advice: "the stored position is used; check the heights, orientation and corrections of the setup"}
)

const deepestSeek = 25 // stations between a shot and a stated position, as in the SDR33

// sdrRules follow the SDR's database: the latest stated position wins, else
// the latest observation, and shots follow their station's final coordinates.
type sdrRules struct {
	*reduction
	stations map[string]*station // by point key
	occupied []*station          // in order of their first shot
	shots    []sdrShot
	stated   map[string]survey.Coordinates // the last position of each point that an azimuth rests on
	pending  []*station                    // fixed, with shots still to follow
	fallback []*station                    // observed, but not by their latest observation
}

type sdrShot struct {
	leg
	observation, version int32
}

// station is a point that shots were taken from.
type station struct {
	name  string
	shots []int32 // indexes in sdrRules.shots
	// source is the version that gives at, or the best so far while the
	// station is not fixed. It is nil for control from outside the job.
	source *survey.PointVersion
	at     survey.Coordinates
	depth  int
	fixed  bool
}

func newSDRRules(r *reduction) *sdrRules {
	rules := &sdrRules{reduction: r, stations: map[string]*station{}, stated: map[string]survey.Coordinates{}}
	for i := range r.job.Setups {
		if s := &r.job.Setups[i]; s.Azimuth.Blank() && s.Backsight != "" {
			rules.stated[survey.PointKey(s.Station)] = survey.Coordinates{}
			rules.stated[survey.PointKey(s.Backsight)] = survey.Coordinates{}
		}
	}
	for i := range r.job.Points {
		v := &r.job.Points[i]
		if _, needed := rules.stated[survey.PointKey(v.Name)]; needed && v.Planar() {
			rules.stated[survey.PointKey(v.Name)] = v.Coordinates
		}
	}
	return rules
}

func (r *sdrRules) standing(v *survey.PointVersion, _ *setup) (survey.Standing, survey.Reason) {
	if computed(v.Source) {
		return survey.Observed, 0
	}
	// A latitude and longitude alone must not cost a point its place on the
	// grid, whether that came before or comes after.
	if located(v) && !v.Planar() {
		if held := r.journal.holder(v.Name); held != nil && (held.Planar() || computed(held.Source)) {
			return survey.CheckOnly, survey.OffTheGrid
		}
		return survey.Observed, 0
	}
	return survey.Position, 0
}

// station leaves the search to revise, since the coordinates may come later.
func (*sdrRules) station(string) survey.Coordinates { return survey.Coordinates{} }

func (r *sdrRules) backsight(name string) survey.Coordinates {
	if at := r.stated[survey.PointKey(name)]; at.Planar() {
		return at
	}
	return r.askControl(name)
}

func (r *sdrRules) unoriented(s *setup) float64 {
	r.findings.Add(orientationAssumed.At(s.Line, "station %s has no backsight; its circle readings are taken as azimuths", s.Station))
	s.assumed = true
	return 0
}

func (r *sdrRules) placed(s shot) {
	name := r.stationOf(&r.job.Observations[s.observation])
	from := r.stations[survey.PointKey(name)]
	if from == nil {
		from = &station{name: name}
		r.stations[survey.PointKey(name)] = from
		r.occupied = append(r.occupied, from)
	}
	if r.shots == nil {
		r.shots = make([]sdrShot, 0, len(r.job.Observations))
	}
	from.shots = append(from.shots, int32(len(r.shots)))
	r.shots = append(r.shots, sdrShot{s.leg, int32(s.observation), int32(len(r.journal.versions) - 1)})
}

// revise places every shot again from its station's final coordinates. The SDR
// searches back from a shot to a stated position; working outward from the
// stated positions gives the same result in linear time, and ends on cycles.
func (r *sdrRules) revise() {
	for _, s := range r.occupied {
		if v := r.journal.holder(s.name); v != nil && v.Standing == survey.Position && v.Planar() {
			s.source = v
			r.fix(s, v.Coordinates)
		}
	}
	leveled := r.leveledStations()
	r.spread(leveled)
	for _, s := range r.occupied {
		if !s.fixed {
			if at := r.lastResort(s); at.Planar() {
				r.fix(s, at)
				r.spread(leveled)
			}
		}
	}
	for _, s := range r.occupied {
		if !s.fixed {
			r.abandon(s, noStation)
		}
	}
}

// lastResort finds a station that no version of the job places.
func (r *sdrRules) lastResort(s *station) survey.Coordinates {
	last := r.setupOf(&r.job.Observations[r.shots[s.shots[len(s.shots)-1]].observation])
	if last.At.Planar() && sameName(last.Station, s.name) {
		return last.At
	}
	return r.askControl(s.name)
}

// leveledStations returns the last leveled version of each station.
func (r *sdrRules) leveledStations() map[*station]*survey.PointVersion {
	leveled := map[*station]*survey.PointVersion{}
	for i := range r.journal.versions {
		if v := &r.journal.versions[i]; v.Source == survey.Leveled && !v.Elevation.Blank() {
			leveled[r.stations[survey.PointKey(v.Name)]] = v
		}
	}
	return leveled
}

func (r *sdrRules) fix(s *station, at survey.Coordinates) {
	s.at, s.fixed = at, true
	r.pending = append(r.pending, s)
}

// spread follows the shots of each fixed station. Only when that fixes no more
// does a station make do with an earlier observation than its latest.
func (r *sdrRules) spread(leveled map[*station]*survey.PointVersion) {
	for len(r.pending)+len(r.fallback) > 0 {
		if len(r.pending) == 0 {
			if s := r.fallback[0]; !s.fixed {
				r.fix(s, s.source.Coordinates)
			}
			r.fallback = r.fallback[1:]
			continue
		}
		s := r.pending[0]
		r.pending = r.pending[1:]
		if v := leveled[s]; v != nil && (s.source == nil || v.Line > s.source.Line) {
			s.at.Elevation = v.Elevation
		}
		if s.depth >= deepestSeek {
			r.abandon(s, tooDeep)
		} else {
			r.follow(s)
		}
	}
}

// follow places a station's shots from its final coordinates.
func (r *sdrRules) follow(from *station) {
	reported := false
	for _, index := range from.shots {
		sh := r.shots[index]
		v := &r.journal.versions[sh.version]
		asObserved := v.Coordinates
		if v.Coordinates = sh.from(from.at); asObserved.Planar() && v.Coordinates != asObserved {
			v.AsObserved = asObserved
			if !reported && r.opts.Tolerance.Exceeded(v.Coordinates, asObserved, r.job.Unit) {
				reported = true
				r.findings.Add(stationMoved.At(v.Line, "station %s was given other coordinates later, which moves %s and the shots after it by %s",
					from.name, v.Name, r.describeShift(v.Coordinates, asObserved)))
			}
		}
		if stored := r.storedView(sh); stored != nil {
			r.merge(v, stored)
		} else if target := r.stations[survey.PointKey(v.Name)]; target != nil {
			r.reach(target, v, from.depth+1)
		}
	}
}

// reach offers a station one of its observations, now placed.
func (r *sdrRules) reach(s *station, v *survey.PointVersion, depth int) {
	switch later := s.source == nil || v.Line > s.source.Line; {
	case s.fixed && later && (s.source == nil || s.source.Standing != survey.Position):
		v.Standing, v.Reason = survey.CheckOnly, survey.ClosesLoop
	case s.fixed || !later:
	case v.Current:
		s.source, s.depth = v, depth
		r.fix(s, v.Coordinates)
	default:
		s.source, s.depth = v, depth
		r.fallback = append(r.fallback, s)
	}
}

// storedView returns the POS record that repeats a shot straight after it, or nil.
func (r *sdrRules) storedView(sh sdrShot) *survey.PointVersion {
	versions, observations := r.journal.versions[sh.version:], r.job.Observations[sh.observation:]
	if len(versions) < 2 || versions[0].Source == survey.SetMean {
		return nil
	}
	next := &versions[1]
	if next.Source != survey.Stored && next.Source != survey.GNSS || !next.Planar() || !sameName(next.Name, versions[0].Name) ||
		len(observations) > 1 && observations[1].Line < next.Line {
		return nil
	}
	return next
}

// merge makes one shot of an OBS and its POS. A field book computes the POS as
// it sends it, from the final station, so that must not be shifted again. An
// instrument that stored it at the time leaves it behind when the station moves.
func (r *sdrRules) merge(observed, stored *survey.PointVersion) {
	const rounding = 0.002 // of coordinates sent with three decimals
	exceeded := func(at survey.Coordinates) bool { return r.opts.Tolerance.Exceeded(stored.Coordinates, at, r.job.Unit) }
	moved := observed.AsObserved.Planar()
	anchor := r.stations[survey.PointKey(stored.Name)]
	if moved && !exceeded(observed.AsObserved) && (anchor == nil || anchor.source != stored) &&
		apart(stored.Coordinates, observed.AsObserved)+rounding < apart(stored.Coordinates, observed.Coordinates) {
		observed.Standing = survey.Position
		stored.Standing, stored.Reason = survey.CheckOnly, survey.LeftBehind
		return
	}
	if exceeded(observed.Coordinates) && (!moved || exceeded(observed.AsObserved)) {
		r.findings.Add(storedDiffers.At(stored.Line, "the stored position of %s differs from its observation on line %d by %s",
			stored.Name, observed.Line, r.describeShift(stored.Coordinates, observed.Coordinates)))
	}
	stored.AsObserved = observed.AsObserved
	observed.Coordinates = survey.Coordinates{} // which drops the version
}

func apart(a, b survey.Coordinates) float64 {
	horizontal, vertical := a.Shift(b)
	return math.Hypot(horizontal.Float(), vertical.Or(0))
}

// abandon drops the shots of a station that cannot be placed.
func (r *sdrRules) abandon(s *station, why obstacle) {
	for _, index := range s.shots {
		sh := r.shots[index]
		r.journal.versions[sh.version].Coordinates = survey.Coordinates{}
		if r.storedView(sh) == nil {
			r.stuck.add(why, &r.job.Observations[sh.observation], s.name)
		}
	}
}
