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
	// A level run closes on a keyed elevation, or on a mark that it leveled before, by more than third-order work allows.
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

	tree          levelTree
	keyed         map[string]elevation // from records 61, by point key
	elevations    map[string]elevation // the latest of each point
	pointsSeen    int                  // how much of Job.Points is in elevations
	offsetAssumed bool
	levelBook
}

// elevation is that of a point, with the step of the levelTree that gave it.
type elevation struct {
	value survey.Number
	step  int
}

// leg is the way from a mark to a point, or to a line of sight. Its lengths are
// in the job's unit, and NaN where the file does not give them.
type leg struct {
	from            string
	rise, elevation float64
	back, fore      float64
	setups          int
	began           survey.Moment
	line, step      int // of the last reading
	name            string
}

func (r *reader) readLeveling(code string) {
	l := &r.levels
	if l.keyed == nil {
		l.keyed, l.elevations, l.levelBook = map[string]elevation{}, map[string]elevation{}, newLevelBook(&r.job.Leveling)
	}
	switch code {
	case "60":
		l.stadia = r.record.Number("stadia")
	case "61":
		if value := r.length("elevation"); !value.Blank() {
			name := r.addPoint(survey.Leveled, survey.Coordinates{Elevation: value}).Name
			l.keyed[survey.PointKey(name)] = r.elevationOf(name)
			r.job.Leveling.KeyedLines = append(r.job.Leveling.KeyedLines, r.line.Number)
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

// sight takes a leg one step on, by the current reading. It returns the height
// of the line of sight above the point, and the length of the sight.
func (r *reader) sight(way *leg) (height, distance float64) {
	var doubt survey.Code
	top, height, low := r.length("top_wire").Float(), r.length("middle_wire").Float(), r.length("low_wire").Float()
	if mean := (top + height + low) / 3; !math.IsNaN(mean) {
		const evenWithinM = 0.003
		if uneven := math.Abs(top+low-2*height) * r.job.Unit.Metres(); uneven > evenWithinM+1e-9 {
			r.doubt(unevenWires, "middle_wire", "the upper and lower wire intervals differ by %.1f mm", uneven*1000)
			if uneven/3*1000 > thirdOrderMM(0) { // a misread wire is a third of the mean
				doubt = unevenWires.Code
			}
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
	way.step = r.levels.tree.add(way.step, r.line.Number, r.metres(distance).Float())
	r.levels.tree[way.step].doubt = doubt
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
		start := r.elevationOf(name)
		if start.step == 0 {
			start.step = l.tree.add(0, 0, 0)
		}
		way = leg{from: name, elevation: start.value.Float(), step: start.step, began: r.now}
		l.start(r.line.Number, name, r.metres(way.elevation), r.now)
	}
	height, distance := r.sight(&way)
	way.rise, way.elevation, way.back, way.setups = way.rise+height, way.elevation+height, way.back+distance, way.setups+1
	l.sighted = &way
}

// elevationOf returns the last elevation that the job has given a point.
func (r *reader) elevationOf(name string) elevation {
	l := &r.levels
	for _, v := range r.job.Points[l.pointsSeen:] {
		if !v.Elevation.Blank() {
			l.elevations[survey.PointKey(v.Name)] = elevation{v.Elevation, l.tree.add(0, 0, 0)}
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
	way := *l.sighted
	height, distance := r.sight(&way)
	way.rise, way.elevation, way.fore = way.rise-height, way.elevation-height, way.fore+distance
	way.line, way.name = r.line.Number, r.record.Text("point")
	key := survey.PointKey(way.name)
	keyed, isKeyed := l.keyed[key]
	switch {
	case isKeyed: // a check, which does not move the bench mark
		r.checkClosure(way, keyed)
	case way.name != "" && !math.IsNaN(way.elevation):
		// Crews use the names of turning points again, so only a mark gives a check.
		if before := r.elevationOf(way.name); l.ssns[key] != 0 {
			r.checkClosure(way, before)
		}
		r.addPoint(survey.Leveled, survey.Coordinates{Elevation: survey.Known(way.elevation)})
		l.elevations[key], l.pointsSeen = elevation{survey.Known(way.elevation), way.step}, len(r.job.Points)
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

func (r *reader) checkClosure(way leg, before elevation) {
	missMM := r.metres(way.elevation-before.value.Float()).Float() * 1000
	if allowedMM, ok := r.levels.tree.check(before.step, way.step, missMM); !ok {
		r.doubt(levelMisclosure, "point", "the run closes on %s by %+.1f mm; %.1f mm is allowed", way.name, missMM, allowedMM)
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
	r.levels.arrive(way.from, way.name, r.metres(r.levels.keyed[survey.PointKey(way.name)].value.Float()), survey.Running{
		Line: way.line, Date: survey.DateOf(way.began.Local), Start: way.began, End: r.now, Setups: survey.Known(float64(way.setups)),
		LengthM: r.metres(way.back + way.fore), SightImbalanceM: r.metres(way.back - way.fore), DifferenceM: r.metres(way.rise),
	})
}

func (r *reader) finishLeveling() {
	if r.levels.out == nil {
		return
	}
	doubts := r.levels.tree.doubts()
	for i := range r.job.Points {
		v := &r.job.Points[i]
		v.Doubt = cmp.Or(v.Doubt, doubts[v.Line])
	}
	for i := range r.job.Leveling.Runnings {
		running := &r.job.Leveling.Runnings[i]
		if running.Doubt = doubts[running.Line]; r.headerless() { // so its unit is a guess
			running.Doubt = noHeader.Code
		}
	}
	r.levels.finish()
	leveling.ReviewAlone(r.job, r.findings)
}
