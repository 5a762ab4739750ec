package rw5

import (
	"math"

	"fieldbook/survey"
)

// stationState is what total-station shots rest on.
type stationState struct {
	setup survey.Setup // with Line 0 before the first
	used  bool         // the last row of Job.Setups must stay as it is
	// Which of the records behind the setup could not be read.
	stationLost, backsightLost, modeLost bool

	hi, hr survey.Number
	// edmOffset says that the distances may lack a correction.
	edmOffset bool

	run, set int // the first observation of a run of set pointings, from 1, and its number
	sets     int
}

// updateSetup makes the last row of Job.Setups agree with the state.
func (r *reader) updateSetup() {
	s := &r.station
	if s.setup.Line == 0 {
		return
	}
	s.setup.Corrections = r.mode.corrections
	s.setup.Unreadable = s.stationLost || s.backsightLost || s.modeLost
	switch last := len(r.job.Setups) - 1; {
	case last >= 0 && r.job.Setups[last] == s.setup:
	case last >= 0 && !s.used && r.job.Setups[last].Line == s.setup.Line:
		r.job.Setups[last] = s.setup
	default:
		r.job.Setups = append(r.job.Setups, s.setup)
		s.used, s.run, s.set = false, 0, 0
	}
}

// moveTo starts a setup. The orientation stays only if the station does.
func (r *reader) moveTo(station string, at survey.Coordinates) {
	s := &r.station
	if !s.isAt(station) {
		s.setup, s.backsightLost = survey.Setup{}, false
	}
	s.setup.Line, s.setup.Station, s.setup.At = r.line, station, at
}

func (s *stationState) isAt(station string) bool {
	return s.setup.Station == station || survey.PointKey(s.setup.Station) == survey.PointKey(station)
}

// standAt follows a record that names a station which no OC record has set.
// Reduction then looks the station up by name.
func (r *reader) standAt(station string) {
	if s := &r.station; s.setup.Line == 0 || station != "" && !s.isAt(station) {
		r.moveTo(station, survey.Coordinates{})
		r.updateSetup()
	}
}

func (r *reader) occupy() {
	if r.rec.has("N") != r.rec.has("E") {
		r.missing("pair of N and E fields")
		return
	}
	v := survey.PointVersion{Line: r.line, Source: survey.Station}
	r.fill((*pointRow)(&v))
	if v.Planar() {
		r.addPoint(v)
	}
	r.moveTo(v.Name, v.Coordinates)
	r.station.stationLost = false
	r.updateSetup()
}

func (r *reader) loseStation() {
	r.station.setup = survey.Setup{Line: r.line}
	if r.rec.kind == "OC" {
		r.station.setup.Station = r.rec.value("OP")
	}
	r.station.stationLost = true
	r.updateSetup()
}

func (r *reader) orient() {
	r.standAt(r.rec.value("OP"))
	s := &r.station.setup
	s.BacksightLine, s.Backsight, s.Azimuth, s.Circle = r.line, r.rec.value("BP"), r.get("BS"), r.get("BC")
	s.Check = survey.BacksightCheck{}
	r.station.backsightLost = false
	r.station.run, r.station.set = 0, 0
	r.updateSetup()
}

func (r *reader) loseBacksight() {
	r.standAt("")
	s := &r.station.setup
	s.BacksightLine, s.Backsight, s.Azimuth, s.Circle = r.line, "", survey.Number{}, survey.Number{}
	r.station.backsightLost = true
	r.updateSetup()
}

// noteBacksightCheck keeps the collector's check with the setup in force. Of
// several checks, the largest miss of each kind is kept.
func (r *reader) noteBacksightCheck(check survey.BacksightCheck) {
	s := &r.station.setup
	if s.BacksightLine == 0 {
		return
	}
	larger := func(kept, miss survey.Number) survey.Number {
		if miss.Blank() || math.Abs(kept.Float()) >= math.Abs(miss.Float()) {
			return kept
		}
		return miss
	}
	if kept := s.Check; kept.Line != 0 {
		s.Check.AngleMiss = larger(kept.AngleMiss, check.AngleMiss)
		s.Check.DistanceMiss = larger(kept.DistanceMiss, check.DistanceMiss)
		s.Check.HeightMiss = larger(kept.HeightMiss, check.HeightMiss)
	} else {
		s.Check = check
	}
	r.job.Setups[len(r.job.Setups)-1].Check = s.Check
}

// heights reads an LS record. With HR alone, the instrument's height stands.
func (r *reader) heights() {
	if r.rec.has("HI") {
		r.station.hi = r.get("HI")
	}
	if r.rec.has("HR") {
		r.station.hr = r.get("HR")
	}
}

func (r *reader) loseHeights() {
	r.station.hr = survey.Number{}
	if len(r.rec.fields) == 0 || r.rec.fields[0].Name != "HR" {
		r.station.hi = survey.Number{}
	}
}

// derivedForms are the ways to record a direction or a vertical angle that a
// row holds in another form.
var derivedForms = []struct {
	tag, as string
	convert func(float64) float64
}{
	{"AL", "AR", func(v float64) float64 { return -v }},
	{"DR", "AR", func(v float64) float64 { return 180 + v }},
	{"DL", "AR", func(v float64) float64 { return 180 - v }},
	{"BR", "AZ", func(v float64) float64 { return v }},
	{"VA", "ZE", func(v float64) float64 { return 90 - v }},
}

func (r *reader) shot() {
	o := r.observation()
	if o == nil {
		return
	}
	r.standAt(o.Station)
	s := &r.station
	o.Spelling = r.spell((*shotRow)(o))
	if o.Station == "" && !r.rec.has("OP") {
		o.Station = s.setup.Station
	}
	o.Setup, o.InstrumentHeight, o.TargetHeight, s.used = len(r.job.Setups), s.hi, s.hr, true
	if s.edmOffset && (o.SlopeDistance.Float() > 0 || o.HorizontalDistance.Float() > 0) {
		o.Doubt = edmOffset.Code
	}
	switch r.rec.kind {
	case "BD", "BR":
		o.Role = survey.BacksightShot
	case "FD", "FR":
		o.Role = survey.ForesightShot
	}
	// FieldGenius writes BR for any reading on the backsight.
	o.Reversed = r.rec.kind == "FR" || r.rec.kind == "BR" && r.plan.dialect != fieldGenius
	r.groupSet(o)
	r.noteStored(o.Target)
	r.classify(survey.TotalStation)
	r.block.observation = len(r.job.Observations)
}

// observation adds the row of the current record, unless it lacks the essentials.
func (r *reader) observation() *survey.Observation {
	r.job.Observations = append(r.job.Observations, survey.Observation{Line: r.line, Kind: survey.Raw, Role: survey.SideShot})
	last := len(r.job.Observations) - 1
	o := &r.job.Observations[last]
	r.fill((*shotRow)(o))
	for _, d := range derivedForms {
		if member := (*shotRow)(o).number(d.as); member.Blank() && r.rec.has(d.tag) {
			*member = survey.Known(circle(d.convert(r.get(d.tag).Float())))
		}
	}
	sideShot := r.rec.kind == "SS" || r.rec.kind == "TR"
	switch {
	case o.Target == "":
		r.missing("target name")
	case o.Horizontal.Blank() && o.Azimuth.Blank() && o.Zenith.Blank() && o.SlopeDistance.Blank() && o.HorizontalDistance.Blank():
		r.missing("angle or distance")
	case sideShot && !r.rec.has("SD") && !r.rec.has("HD") && !r.rec.has(note):
		r.missing("distance and no description; it may be cut short")
	default:
		return o
	}
	r.job.Observations = r.job.Observations[:last]
	return nil
}

// groupSet numbers a run of pointings once it has a foresight. Backsight
// readings alone are checks.
func (r *reader) groupSet(o *survey.Observation) {
	s := &r.station
	if o.Role == survey.SideShot {
		s.run, s.set = 0, 0
		return
	}
	if s.run == 0 {
		s.run = len(r.job.Observations)
	}
	if s.set == 0 && o.Role == survey.ForesightShot {
		s.sets++
		s.set = s.sets
		for i := s.run - 1; i < len(r.job.Observations); i++ {
			r.job.Observations[i].Set = s.set
		}
	}
	o.Set = s.set
}
