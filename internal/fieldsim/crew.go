package fieldsim

import (
	"math"
	"slices"
	"strconv"
	"time"
)

// Standard deviations of the equipment and its handling.
const (
	angleNoise      = 3 * second
	distanceNoise   = 0.002
	distancePPM     = 2e-6
	centringNoise   = 0.0007
	tapeNoise       = 0.001 // in a height of instrument or rod
	fixedNoise      = 0.004 // in each plan coordinate; twice that in height
	mostCollimation = 10 * second
)

// Survey simulates a job for a collector, with one blunder or with [NoBlunder].
func Survey(seed uint64, collector Collector, blunder Blunder) *Job {
	d := newDice(seed)
	for {
		c := newCrew(d, collector)
		c.work()
		sound := reckon(c.job, c.truth, collector)
		// A crew whose checks miss by more than this does the work again.
		if !sound.worstCheck.Within(Miss{Plan: 0.02, Height: 0.03}) || !c.commit(blunder) {
			continue
		}
		c.job.Seed = seed
		c.job.Points = reckon(c.job, c.truth, collector).points(sound)
		return c.job
	}
}

// crew does a job's field work without a blunder.
type crew struct {
	dice
	collector Collector
	job       *Job
	truth     map[string]Position
	clock     time.Time

	control  []string
	occupied []string
	detail   []string // points that are never occupied
	prefix   string   // of the names of marks
	lastName int
}

func newCrew(d dice, collector Collector) *crew {
	site := Site{
		Centre: oneOf(d, Position{5000, 5000, 100}, Position{30, -20, 25}, Position{4_512_300, 634_500, 1480}),
		Place: oneOf(d,
			Geographic{51.4779, 0},      // across Greenwich
			Geographic{0, 32.58},        // across the equator
			Geographic{-0.35, -0.4},     // where the degrees are 0 and only a sign tells the side
			Geographic{38.97, -94.71},   // north and west
			Geographic{-33.86, 151.21}), // south and east
	}
	began := time.Date(d.count(2005, 2024), time.Month(d.count(1, 12)), d.count(13, 28), 8, d.IntN(60), 0, 0, time.UTC)
	return &crew{
		dice: d, collector: collector, truth: map[string]Position{}, clock: began, prefix: oneOf(d, "", "", "CP", "T."),
		job: &Job{
			Site: site, Began: began, Unit: oneOf(d, Metre, Metre, Foot, USFoot),
			Collimation: Collimation{d.eitherWay(0, mostCollimation), d.eitherWay(0, mostCollimation)},
		},
	}
}

func (c *crew) work() {
	c.establishControl()
	station, backsight := c.control[0], c.control[1]
	if c.chance(0.15) {
		backsight = "SPIRE"
		c.truth[backsight] = c.truth[station].toward(c.between(0, 360), c.between(800, 2000), 30)
	}
	for range c.count(1, 5) {
		foresight := c.occupy(station, backsight)
		if c.chance(0.25) {
			c.clock = c.clock.Truncate(24*time.Hour).AddDate(0, 0, c.count(1, 20)).Add(8 * time.Hour)
		}
		if foresight != "" && c.chance(0.75) {
			station, backsight = foresight, station
			continue
		}
		known := slices.Concat(c.control, c.occupied)
		station = oneOf(c.dice, known...)
		backsight = oneOf(c.dice, c.inSight(station, known)...)
	}
}

// establishControl sets marks round the site's centre, and keys them in or shoots them by GNSS.
func (c *crew) establishControl() {
	byGNSS := c.chance(0.25)
	first := c.between(0, 360)
	for i := range c.count(3, 4) {
		at := c.job.Site.Centre.toward(first+90*float64(i)+c.between(-20, 20), c.between(60, 120), c.between(-6, 6))
		name := c.newPoint(c.prefix, at)
		c.control = append(c.control, name)
		if byGNSS {
			c.fix(name)
		} else {
			c.job.Control = append(c.job.Control, Mark{name, at})
		}
	}
	if byGNSS || c.chance(0.15) {
		for range c.count(1, 4) {
			c.fix(c.newPoint("", c.job.Site.Centre.toward(c.between(0, 360), c.between(5, 150), c.between(-6, 6))))
		}
	}
}

func (c *crew) fix(name string) {
	c.job.Fixes = append(c.job.Fixes, &Fix{
		Mark: Mark{name, c.near(c.truth[name], fixedNoise, 2*fixedNoise)},
		Time: c.tick(),
		RMS:  Miss{c.between(0.005, 0.012), c.between(0.008, 0.02)},
	})
}

func (c *crew) newPoint(prefix string, at Position) string {
	c.lastName++
	name := prefix + strconv.Itoa(c.lastName)
	c.truth[name] = at
	return name
}

// newPointFrom places a point at a distance from a station, on ground of moderate slope.
func (c *crew) newPointFrom(station, prefix string, nearest, farthest float64) string {
	distance := c.between(nearest, farthest)
	return c.newPoint(prefix, c.truth[station].toward(c.between(0, 360), distance, distance*c.between(-0.06, 0.06)))
}

// inSight returns those of names that are far enough from a station to give a direction.
func (c *crew) inSight(station string, names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return c.truth[station].distance(c.truth[name]) < 40
	})
}

func (c *crew) tick() time.Time {
	c.clock = c.clock.Add(time.Duration(c.count(20, 90)) * time.Second)
	return c.clock
}

// instrument is a total station standing over a mark.
type instrument struct {
	*crew
	setup     *Setup
	axis      Position // where it really is
	zero      float64  // the azimuth at which its circle reads 0
	angleOnly bool     // the backsight has no prism
	rod       float64
	prisms    map[string]prism
}

// prism is a target that stays in place for a whole setup.
type prism struct {
	at  Position
	rod float64
}

// occupy works one setup. It returns a new mark to move on to, or "".
func (c *crew) occupy(station, backsight string) (foresight string) {
	c.clock = c.clock.Add(15 * time.Minute)
	s := &Setup{Time: c.clock, Station: Mark{Name: station}, Backsight: backsight, Height: c.taped(1.35, 1.7), onAzimuth: c.chance(0.35)}
	c.job.Setups = append(c.job.Setups, s)
	in := &instrument{
		crew: c, setup: s, axis: c.over(station, s.Height), rod: c.taped(1.3, 2), prisms: map[string]prism{},
		angleOnly: backsight == "SPIRE" || c.chance(0.25),
	}
	s.CircleSet = oneOf(c.dice, 0, 0, toSecond(c.between(0, 360)))
	s.circleError = in.setCircle(s.CircleSet)
	if c.chance(0.7) {
		s.Check = in.point(backsight, false)
	}

	withSet := c.chance(0.6)
	if !withSet || c.chance(0.6) {
		s.Shots = in.sideShots()
	}
	switch {
	case withSet:
		foresight = in.turnSet()
	case c.chance(0.8):
		foresight = c.newPointFrom(station, c.prefix, 60, 180)
		s.Shots = append(s.Shots, in.point(foresight, false))
	}
	c.occupied = append(c.occupied, station)
	return foresight
}

func (c *crew) taped(low, high float64) float64 { return roundTo(c.between(low, high), 0.001) }

// over returns where something set up at a height over a mark really is.
func (c *crew) over(name string, height float64) Position {
	return c.near(c.truth[name].toward(0, 0, height), centringNoise, tapeNoise)
}

func (in *instrument) prism(target string) prism {
	if _, placed := in.prisms[target]; !placed {
		if in.chance(0.3) {
			in.rod = in.taped(1.3, 2.6)
		}
		in.prisms[target] = prism{in.over(target, in.rod), in.rod}
	}
	return in.prisms[target]
}

// setCircle makes the circle give a reading on the backsight, on face 1, and returns the error in doing so.
func (in *instrument) setCircle(reading float64) float64 {
	s := in.setup
	sighted := in.axis.azimuth(in.prism(s.Backsight).at) + in.noise(angleNoise)
	in.zero = sighted + in.job.Collimation.Horizontal - reading
	return turn(in.truth[s.Station.Name].azimuth(in.truth[s.Backsight]), sighted)
}

func (in *instrument) point(target string, reversed bool) *Pointing {
	s, prism := in.setup, in.prism(target)
	level, rise := in.axis.distance(prism.at), prism.at.Height-in.axis.Height
	azimuth := in.axis.azimuth(prism.at) + in.noise(angleNoise)
	p := &Pointing{
		Time: in.tick(), Target: target, Rod: prism.rod,
		Zenith:   math.Atan2(level, rise)*radian + in.noise(angleNoise),
		Distance: roundTo(math.Hypot(level, rise)+in.noise(distanceNoise+distancePPM*level), 0.001),
	}

	from, to := in.truth[s.Station.Name], in.truth[target]
	level, rise = p.reach(s.Height)
	p.noise = pointingNoise{turn(from.azimuth(to), azimuth), level - from.distance(to), rise - (to.Height - from.Height)}

	collimation := in.job.Collimation
	if reversed {
		p.Horizontal = toSecond(azimuth - in.zero + 180 - collimation.Horizontal)
		p.Zenith = toSecond(360 - p.Zenith + collimation.Vertical)
	} else {
		p.Horizontal = toSecond(azimuth - in.zero + collimation.Horizontal)
		p.Zenith = toSecond(p.Zenith + collimation.Vertical)
	}
	if target == s.Backsight && in.angleOnly {
		p.Distance = 0
	}
	return p
}

// sideShots picks up detail, and checks on what is known.
func (in *instrument) sideShots() []*Pointing {
	s := in.setup
	var shots []*Pointing
	if again := in.inSight(s.Station.Name, in.detail); len(again) > 0 && in.chance(0.4) {
		shots = append(shots, in.point(oneOf(in.dice, again...), false))
	}
	for range in.count(1, 5) {
		name := in.newPointFrom(s.Station.Name, "", 8, 120)
		in.detail = append(in.detail, name)
		shots = append(shots, in.point(name, in.chance(0.08)))
	}
	if !in.angleOnly && in.chance(0.4) {
		shots = append(shots, in.checkShot(s.Backsight))
	}
	if tie := in.tie(); tie != "" && in.chance(0.3) {
		if in.collector.keepsControl && in.chance(0.5) {
			return append(shots, in.point(tie, false))
		}
		return append(shots, in.checkShot(tie))
	}
	return shots
}

func (in *instrument) checkShot(mark string) *Pointing {
	p := in.point(in.newPoint("", in.truth[mark]), false)
	p.Checks = mark
	return p
}

// tie returns a control mark other than the backsight that the station can see, or "".
func (in *instrument) tie() string {
	marks := in.inSight(in.setup.Station.Name, in.control)
	marks = slices.DeleteFunc(marks, func(name string) bool { return name == in.setup.Backsight })
	if len(marks) == 0 {
		return ""
	}
	return oneOf(in.dice, marks...)
}
