package sdr

import (
	"cmp"
	"math"
	"strconv"

	"fieldbook/survey"
	"fieldbook/survey/leveling"
)

var (
	// A level reading gives no elevation, because its setup has no backsight on a point whose elevation is known.
	unleveled = survey.Check{Code: "sdr-unleveled", Severity: survey.Warning,
		Advice: "key in the elevation of the backsight point, or mend the record that could not be read"}
	// A level run closes on a keyed elevation by more than third-order work allows.
	levelMisclosure = survey.Check{Code: "sdr-level-misclosure", Severity: survey.Warning,
		Advice: "check the keyed elevations and the readings; the keyed elevation is kept"}
	// The middle wire of a three-wire reading is not midway between the other two.
	unevenWires = survey.Check{Code: "sdr-uneven-wires", Severity: survey.Warning,
		Advice: "check the three readings against the field notes; their mean is used"}
)

// levels is the state of reading records 60 to 65.
type levels struct {
	stadia, offset survey.Number

	number    string // of the setup
	backsight string // as the setup's own record names it
	sighted   *leg   // from the last mark to the line of sight, once the backsight is read
	reported  bool   // the setup is known to give no elevations

	// turning holds the turning points of this setup and turned those of the
	// one before, by point key. One with no name has the key "".
	turning, turned map[string]leg

	keyed         map[string]survey.Number // from records 61, by point key
	elevations    map[string]survey.Number // the latest of each point
	pointsSeen    int                      // how much of Job.Points is in elevations
	offsetAssumed bool
	levelBook
}

// leg is the way from a mark to a point, or to a line of sight. Its lengths are
// in the job's unit, and NaN where the file does not give them.
type leg struct {
	from            string
	rise, elevation float64
	back, fore      float64
	setups          int
	began           survey.Moment
	line            int // of the last reading
	name            string
}

func (r *reader) readLeveling(code string) {
	l := &r.levels
	if l.keyed == nil {
		l.keyed, l.elevations, l.levelBook = map[string]survey.Number{}, map[string]survey.Number{}, newLevelBook(&r.job.Leveling)
	}
	switch code {
	case "60":
		l.stadia = r.record.Number("stadia")
	case "61":
		if elevation := r.length("elevation"); !elevation.Blank() {
			l.keyed[survey.PointKey(r.record.Text("point"))] = elevation
			r.addPoint(survey.Leveled, survey.Coordinates{Elevation: elevation})
		}
	case "62":
		l.setUp(r.record.Text("station_number"), r.record.Text("backsight"))
	case "65":
		l.offset = r.length("offset")
	default:
		if number := r.record.Text("station_number"); number != "" && survey.PointKey(number) != survey.PointKey(l.number) {
			l.setUp(number, "")
		}
		if r.record.Number("is_backsight").Or(0) != 0 {
			r.readLevelBacksight()
		} else {
			r.readLevelForesight()
		}
	}
}

func (l *levels) setUp(number, backsight string) {
	if l.sighted != nil {
		l.turned, l.turning = l.turning, nil
	}
	l.number, l.backsight, l.sighted, l.reported = number, backsight, nil, false
}

// loseLeveling keeps later readings from resting on a setup or turning point
// that an unreadable record may have replaced.
func (r *reader) loseLeveling() {
	r.levels.sighted, r.levels.turned = nil, nil
}

// sight returns the height of the line of sight above the point, and the
// length of the sight.
func (r *reader) sight() (height, distance float64) {
	top, height, low := r.length("top_wire").Float(), r.length("middle_wire").Float(), r.length("low_wire").Float()
	if mean := (top + height + low) / 3; !math.IsNaN(mean) {
		const evenWithinM = 0.003
		if uneven := math.Abs(top+low-2*height) * r.job.Unit.Metres(); uneven > evenWithinM+1e-9 {
			r.doubt(unevenWires, "middle_wire", "the upper and lower wire intervals differ by %.1f mm", uneven*1000)
		}
		height = mean
	}
	offset := cmp.Or(r.length("offset"), r.levels.offset).Or(0)
	if offset != 0 && !r.levels.offsetAssumed {
		r.levels.offsetAssumed = true
		r.doubt(assumption, "offset", "a level offset is taken as the height of the rod's foot above the point, and added to the reading")
	}
	if distance = r.length("distance").Float(); !(distance > 0) {
		distance = math.Abs(top-low) * r.levels.stadia.Float()
	}
	return height + offset, distance
}

func (r *reader) readLevelBacksight() {
	l := &r.levels
	name := cmp.Or(r.record.Text("point"), l.backsight)
	l.setUp(l.number, l.backsight) // for files whose setups are not numbered
	way, isTurning := l.turned[survey.PointKey(name)]
	if !isTurning {
		if name == "" {
			return
		}
		way = leg{from: name, elevation: r.elevationOf(name).Float(), began: r.now}
		l.start(r.line.Number, name, r.metres(way.elevation), r.now)
	}
	height, distance := r.sight()
	way.rise, way.elevation, way.back, way.setups = way.rise+height, way.elevation+height, way.back+distance, way.setups+1
	l.sighted = &way
}

// elevationOf returns the last elevation that the job has given a point.
func (r *reader) elevationOf(name string) survey.Number {
	l := &r.levels
	for _, v := range r.job.Points[l.pointsSeen:] {
		if !v.Elevation.Blank() {
			l.elevations[survey.PointKey(v.Name)] = v.Elevation
		}
	}
	l.pointsSeen = len(r.job.Points)
	return l.elevations[survey.PointKey(name)]
}

func (r *reader) readLevelForesight() {
	l := &r.levels
	if (l.sighted == nil || math.IsNaN(l.sighted.elevation)) && !l.reported {
		l.reported = true
		r.findings.Add(unleveled.At(r.line.Number, "level setup %s has no backsight of known elevation", cmp.Or(l.number, "with no number")))
	}
	if l.sighted == nil {
		return
	}
	height, distance := r.sight()
	way := *l.sighted
	way.rise, way.elevation, way.fore = way.rise-height, way.elevation-height, way.fore+distance
	way.line, way.name = r.line.Number, r.record.Text("point")
	key := survey.PointKey(way.name)
	keyed, isKeyed := l.keyed[key]
	switch {
	case isKeyed: // a check, which does not move the bench mark
		r.checkClosure(way, keyed)
	case way.name != "" && !math.IsNaN(way.elevation):
		r.addPoint(survey.Leveled, survey.Coordinates{Elevation: survey.Known(way.elevation)})
	}
	switch {
	case r.record.Number("is_turning_point").Or(0) != 0 && !isKeyed && l.ssns[key] == 0:
		if l.turning == nil {
			l.turning = map[string]leg{}
		}
		l.turning[key] = way
	case way.name == "":
	case key == survey.PointKey(way.from):
		r.closeOnItself(way)
	default:
		r.addRunning(way)
	}
}

func (r *reader) checkClosure(way leg, keyed survey.Number) {
	const thirdOrder, unmeasuredM = 12, 1000
	missMM := r.metres(way.elevation-keyed.Float()).Float() * 1000
	allowed := leveling.ToleranceMM(survey.Known(thirdOrder), survey.Known(r.levels.leveledM+r.metres(way.back+way.fore).Or(unmeasuredM)))
	if math.Abs(missMM) > allowed.Float() {
		r.doubt(levelMisclosure, "point", "the run closes on %s by %+.1f mm; %.1f mm is allowed", way.name, missMM, allowed.Float())
	}
}

// closeOnItself makes a mark of the last turning point of a loop that has no
// other, since a running needs two ends.
func (r *reader) closeOnItself(way leg) {
	for _, turn := range r.levels.turned {
		if turn.line != r.levels.sighted.line {
			continue
		}
		turn.name = cmp.Or(turn.name, "TP line "+strconv.Itoa(turn.line))
		r.addRunning(turn)
		way.from, way.rise, way.back, way.fore, way.setups = turn.name, way.rise-turn.rise, way.back-turn.back, way.fore-turn.fore, 1
		r.addRunning(way)
		r.levels.turned = nil
	}
}

func (r *reader) metres(length float64) survey.Number {
	return r.job.Unit.Convert(survey.Known(length), survey.Metre)
}

func (r *reader) addRunning(way leg) {
	r.levels.arrive(way.from, way.name, r.metres(r.levels.keyed[survey.PointKey(way.name)].Float()), survey.Running{
		Line: way.line, Date: survey.DateOf(way.began.Local), Start: way.began, End: r.now, Setups: survey.Known(float64(way.setups)),
		LengthM: r.metres(way.back + way.fore), SightImbalanceM: r.metres(way.back - way.fore), DifferenceM: r.metres(way.rise),
	})
}

func (r *reader) finishLeveling() {
	if r.levels.out != nil {
		r.levels.finish()
		leveling.ReviewAlone(r.job, r.findings)
	}
}
