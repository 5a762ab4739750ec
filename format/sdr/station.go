package sdr

import (
	"fieldbook/survey"
)

// Observations name a station that is not the one last set up, so its height and orientation are unknown.
var noStationRecord = survey.Check{Code: "sdr-no-station-record", Severity: survey.Warning,
	Advice: "send the whole job, with its station records, or correct the station's name"}

// markToMark is the kind of an observation that the instrument has already
// corrected for heights and orientation.
const markToMark = "09MC"

// secondFace is the kind of an observation made with the telescope reversed.
const secondFace = "09F2"

// station is the total station's setup as the records so far leave it.
type station struct {
	// setup is the position in Job.Setups, from 1. Once it is used by an
	// observation, a change makes a new one.
	setup int
	used  bool
	// oriented is how many observations there were at the last station or
	// back-bearing record.
	oriented int

	instrumentHeight survey.Number
	targetHeight     survey.Number // outlasts the setup
	corrections      survey.Corrections
	lost             loss
	misses           []notedMiss
}

// loss is the records in force that could not be read.
type loss uint8

const (
	lostStation loss = 1 << iota
	lostBearing
	lostJobFlags
	lostCollimation
	lostAtmosphere
	lostScale
)

// occupy starts a setup on the line being read.
func (r *reader) occupy(name string, at survey.Coordinates, instrumentHeight survey.Number) {
	r.endSet()
	s := &r.station
	s.lost &^= lostStation | lostBearing
	r.job.Setups = append(r.job.Setups, survey.Setup{
		Line: r.line.Number, Station: name, At: at, Corrections: s.corrections, Unreadable: s.lost != 0,
	})
	s.setup, s.used, s.oriented, s.instrumentHeight = len(r.job.Setups), false, len(r.job.Observations), instrumentHeight
}

func (r *reader) readStation() {
	at := r.coordinates()
	r.occupy(r.record.Text("point"), at, r.length("instrument_height"))
	// A free station states nothing about its point.
	if at != (survey.Coordinates{}) {
		r.addPoint(survey.Station, at)
	}
}

func (r *reader) loseStation() {
	r.occupy("", survey.Coordinates{}, survey.Number{})
	r.station.lost |= lostStation
	r.applyCorrections()
}

// current returns the setup in force, or nil before the first.
func (r *reader) current() *survey.Setup {
	if r.station.setup == 0 {
		return nil
	}
	return &r.job.Setups[r.station.setup-1]
}

// fresh returns the setup in force, ready to be changed without touching
// observations already made.
func (r *reader) fresh() *survey.Setup {
	if s := &r.station; s.used {
		r.job.Setups = append(r.job.Setups, *r.current())
		s.setup, s.used = len(r.job.Setups), false
	}
	return r.current()
}

// applyCorrections carries a change of corrections or losses into the setup.
func (r *reader) applyCorrections() {
	unreadable := r.station.lost != 0
	if s := r.current(); s != nil && (s.Corrections != r.station.corrections || s.Unreadable != unreadable) {
		s = r.fresh()
		s.Corrections, s.Unreadable = r.station.corrections, unreadable
	}
}

// isOccupied reports whether a name is the current station's. An unreadable
// station takes the first name that it is asked about.
func (r *reader) isOccupied(name string) bool {
	s := r.current()
	if s != nil && s.Station == "" {
		s.Station = name
	}
	return s != nil && samePoint(s.Station, name)
}

func samePoint(a, b string) bool { return a == b || survey.PointKey(a) == survey.PointKey(b) }

// requireStation sets up on the record's source point if no station record did.
func (r *reader) requireStation() {
	if name := r.record.Text("source"); !r.isOccupied(name) {
		r.doubt(noStationRecord, "source", "no station record sets up on %s, so its instrument height is unknown", name)
		r.occupy(name, survey.Coordinates{}, survey.Number{})
	}
}

func (r *reader) readBackBearing() {
	r.requireStation()
	r.station.lost &^= lostBearing
	backsight, azimuth, circle := r.record.Text("target"), r.angle("azimuth"), r.circle("horizontal")
	r.orient(backsight, func(s *survey.Setup) {
		s.Backsight, s.Azimuth, s.Circle = backsight, azimuth, circle
	})
}

func (r *reader) loseBackBearing() {
	if r.current() == nil {
		r.occupy("", survey.Coordinates{}, survey.Number{})
	}
	r.station.lost |= lostBearing
	r.orient(r.record.Text("target"), func(s *survey.Setup) {
		s.Backsight, s.Azimuth, s.Circle, s.Unreadable = "", survey.Number{}, survey.Number{}, true
	})
}

// orient applies a back-bearing record to the shots after it, and to the sets
// before it if it is theirs.
func (r *reader) orient(backsight string, apply func(*survey.Setup)) {
	r.endSet()
	for _, position := range r.setupsOfSets(backsight) {
		r.job.Setups[position-1].BacksightLine = r.line.Number
		apply(&r.job.Setups[position-1])
	}
	s := r.current()
	if s.BacksightLine != r.line.Number || s.Unreadable {
		s = r.fresh()
	}
	s.BacksightLine, s.Unreadable = r.line.Number, r.station.lost != 0
	apply(s)
	r.station.oriented = len(r.job.Observations)
}

// addObservation adds the observation that the record being read describes.
func (r *reader) addObservation(kind survey.ObservationKind, setup int) *survey.Observation {
	r.job.Observations = append(r.job.Observations, survey.Observation{
		Line:        r.line.Number,
		Setup:       setup,
		Station:     r.record.Text("source"),
		Target:      r.record.Text("target"),
		Kind:        kind,
		Role:        survey.SideShot,
		Description: r.record.Text("description"),
		Time:        r.now,
	})
	return &r.job.Observations[len(r.job.Observations)-1]
}

func (r *reader) readObservation(spelling survey.Spelling) {
	if r.current() == nil {
		r.requireStation()
	}
	o := r.addObservation(survey.Raw, r.station.setup)
	o.Spelling, o.SlopeDistance = spelling, r.length("slope_distance")
	r.station.used = true
	occupied := r.isOccupied(o.Station)
	if r.kind == markToMark {
		r.endSet()
		o.Kind, o.Zenith, o.Azimuth = survey.MarkToMark, r.angle("vertical"), r.angle("horizontal")
		if r.maker == nikon {
			r.applyNikonHeights(o)
		}
		return
	}
	o.Zenith, o.Horizontal, o.TargetHeight = r.zenith("vertical"), r.circle("horizontal"), r.station.targetHeight
	o.Reversed = r.kind == secondFace
	if occupied {
		o.InstrumentHeight = r.station.instrumentHeight
	} else {
		r.doubt(noStationRecord, "source", "the shot is from %s, but the instrument is set up on %s", o.Station, r.current().Station)
	}
	r.sets.admit(o)
}

// applyNikonHeights allows for Nikon's MC, which is oriented but still runs
// from instrument to target.
func (r *reader) applyNikonHeights(o *survey.Observation) {
	o.Kind, o.InstrumentHeight, o.TargetHeight = survey.Raw, r.station.instrumentHeight, r.station.targetHeight
	if !r.instrument.heightsAssumed {
		r.instrument.heightsAssumed = true
		r.findings.Add(assumption.At(r.line.Number,
			"Nikon's MC records are reported to leave out instrument and target heights, so these were applied to them"))
	}
}

func (r *reader) readReduced() {
	setup := 0
	if r.isOccupied(r.record.Text("source")) {
		setup = r.station.setup
	}
	o := r.addObservation(survey.Reduced, setup)
	o.Azimuth, o.HorizontalDistance, o.VerticalDistance = r.angle("azimuth"), r.length("horizontal_distance"), r.length("vertical_distance")
}

// finishStations marks the shots on backsights, which a set names only afterwards.
func (r *reader) finishStations() {
	for i := range r.job.Observations {
		o := &r.job.Observations[i]
		if o.Setup != 0 && o.Role != survey.IgnoredShot && o.Role != survey.CheckShot && samePoint(o.Target, r.job.Setups[o.Setup-1].Backsight) {
			o.Role = survey.BacksightShot
		}
	}
}
