package fieldsim

import (
	"cmp"
	"math"
	"slices"
)

// reckoning works through a log as the collector did in the field. It fills in
// the coordinates and azimuths that the collector would record, and follows
// noise and faults from point to point.
type reckoning struct {
	job       *Job
	truth     map[string]Position
	collector Collector

	names      []string // in order of first appearance
	stored     map[string]stored
	clues      map[faults]Clue
	worstCheck Miss
}

// stored is what is known of a name at some moment.
type stored struct {
	held    Position // by the collector
	plain   Position
	noise   Miss
	faults  faults
	clue    Clue // against this point alone
	control bool
	byGNSS  bool
}

// rounding covers the digits that a file drops from coordinates and heights.
const rounding = 0.0015

func reckon(job *Job, truth map[string]Position, collector Collector) *reckoning {
	r := &reckoning{job: job, truth: truth, collector: collector, stored: map[string]stored{}, clues: map[faults]Clue{}}
	for _, mark := range job.Control {
		r.store(mark.Name, stored{held: mark.Position, plain: mark.Position, noise: Miss{rounding, rounding}, control: true})
	}
	for _, fix := range job.Fixes {
		noise := fix.Miss(truth[fix.Name]).Plus(Miss{rounding, rounding})
		r.store(fix.Name, stored{held: fix.Position, plain: fix.Position, noise: noise, faults: fix.fault, control: true, byGNSS: true})
		r.expose(fix.fault, FloatStated)
	}
	for _, s := range job.Setups {
		r.setup(s)
	}
	return r
}

// store gives a name a position. Control keeps the one it has.
func (r *reckoning) store(name string, now stored) {
	before, known := r.stored[name]
	if !known {
		r.names = append(r.names, name)
		r.stored[name] = now
		return
	}
	miss := now.plain.Miss(before.plain)
	r.worstCheck = r.worstCheck.atLeast(miss)
	if before.control {
		if miss.plain() {
			r.expose(now.faults, ControlMisses)
		}
		return
	}
	if miss.plain() {
		now.clue = ReshotMisses
	}
	now.noise = now.noise.atLeast(before.noise)
	r.stored[name] = now
}

func (r *reckoning) setup(s *Setup) {
	station := r.stored[s.Station.Name]
	s.Station.Position = station.held
	r.orient(s)
	resting := s.fault | station.faults | r.stored[s.Backsight].faults
	r.checkBacksight(s, resting)
	r.checkRounds(s)

	for _, p := range s.Shots {
		r.shot(s, p, resting)
	}
	for _, target := range s.targets() {
		if target != s.Backsight {
			r.setMean(s, target, resting)
		}
	}
	for _, p := range s.Later {
		r.shot(s, p, resting)
	}
}

func (r *reckoning) orient(s *Setup) {
	if backsight, known := r.stored[s.Backsight]; known {
		s.BacksightAt = &backsight.held
		s.Azimuth = s.Station.azimuth(backsight.held)
	} else {
		s.Azimuth = toSecond(r.trueAzimuth(s))
	}
	if s.onAzimuth {
		for _, p := range s.Pointings() {
			p.Horizontal = toSecond(p.Horizontal + toSecond(s.Azimuth) - s.CircleSet)
		}
		s.CircleSet = toSecond(s.Azimuth)
	}
	s.Circle = s.CircleSet
	if s.circleFault != 0 {
		s.Circle = s.staleCircle
	}
}

func (r *reckoning) trueAzimuth(s *Setup) float64 {
	return r.truth[s.Station.Name].azimuth(r.truth[s.Backsight])
}

func (r *reckoning) shot(s *Setup, p *Pointing, resting faults) {
	distance, rise := p.reach(s.Height)
	point := stored{
		plain:  s.Station.toward(s.Azimuth+p.direction()-s.Circle, distance, rise),
		noise:  r.noise(s, []*Pointing{p}, false),
		faults: resting | s.circleFault | p.fault,
	}
	point.held = point.plain
	if r.collector.logsChecks { // it shows in its checks that it knows how the circle was set
		point.held = s.Station.toward(s.Azimuth+p.direction()-s.CircleSet, distance, rise)
	}
	r.store(p.Target, point)
}

// setMean stores the mean, over the rounds, of the angle from the backsight to a target.
func (r *reckoning) setMean(s *Setup, target string, resting faults) {
	var angles []*Pointing
	for _, round := range s.Rounds {
		angle := meanDirection(pointingsAt(target, round)) - meanDirection(pointingsAt(s.Backsight, round))
		angles = append(angles, &Pointing{Horizontal: onCircle(angle)})
	}
	pointings := pointingsAt(target, slices.Concat(s.Rounds...))
	var distance, rise float64
	for _, p := range pointings {
		d, h := p.reach(s.Height)
		distance, rise = distance+d/float64(len(pointings)), rise+h/float64(len(pointings))
	}
	at := s.Station.toward(s.Azimuth+meanDirection(angles), distance, rise)
	if s.Loose {
		resting |= s.circleFault
	}
	r.store(target, stored{held: at, plain: at, noise: r.noise(s, pointings, s.balanced()), faults: resting | faultsOf(pointings)})
}

// noise adds up the worst of the errors that were made in orienting a setup and in some pointings at one target.
func (r *reckoning) noise(s *Setup, pointings []*Pointing, balanced bool) Miss {
	backsight := math.Abs(s.circleError)
	for _, p := range pointingsAt(s.Backsight, s.Pointings()) {
		backsight = max(backsight, math.Abs(p.noise.direction))
	}
	var worst pointingNoise
	for _, p := range pointings {
		worst.direction = max(worst.direction, math.Abs(p.noise.direction))
		worst.distance = max(worst.distance, math.Abs(p.noise.distance))
		worst.height = max(worst.height, math.Abs(p.noise.height))
	}
	// Half a second each is lost in rounding the azimuth and the two readings.
	across := math.Abs(turn(r.trueAzimuth(s), s.Azimuth)) + backsight + worst.direction + 1.5*second
	upward := 0.5 * second
	if !balanced {
		across += 2 * math.Abs(r.job.Collimation.Horizontal)
		upward += math.Abs(r.job.Collimation.Vertical)
	}
	length := pointings[0].Distance / radian
	own := Miss{math.Hypot(across*length, worst.distance) + rounding, worst.height + upward*length + rounding}
	return own.Plus(s.Station.Miss(r.truth[s.Station.Name]))
}

// points lists what became of each name. Noise comes from a reckoning of the same work before its blunder.
func (r *reckoning) points(sound *reckoning) []Point {
	points := make([]Point, len(r.names))
	for i, name := range r.names {
		s := r.stored[name]
		points[i] = Point{
			Name: name, Truth: r.truth[name], Noise: sound.stored[name].noise, Plain: s.plain, ByGNSS: s.byGNSS,
			Affected: s.faults != 0,
		}
		if s.faults != 0 {
			points[i].Evidence = cmp.Or(r.clueTo(s.faults), s.clue)
		}
	}
	return points
}
