package sdr

import (
	"math"

	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

// A point has only a latitude and longitude on the job's local datum, which may be hundreds of metres from WGS 84, so it gets no position.
var localDatumOnly = survey.Check{Code: "sdr-local-datum", Severity: survey.Warning,
	Advice: "send the job with WGS 84 or grid positions; the local values are in the view record_values"}

// readFix reads a position given by latitude and longitude, in degrees.
func (r *reader) readFix(t *layout.Type) {
	p := r.addPoint(survey.GNSS, survey.Coordinates{Elevation: r.length("elevation")})
	p.Latitude, p.Longitude = r.record.Number("latitude"), r.record.Number("longitude")
	if east := p.Longitude.Float(); math.Abs(east) > fullCircle/2 {
		p.Longitude = survey.Known(math.Remainder(east, fullCircle))
	}
	fix := r.addFix(p.Name, t.Code == "96", r.length("antenna_height"))
	fix.Latitude, fix.Longitude = p.Latitude, p.Longitude
	fix.EllipsoidHeightM = r.lengthUnit.Convert(r.record.Number("height"), survey.Metre)
}

// addFix adds the quality of the GNSS record being read.
func (r *reader) addFix(name string, base bool, antennaHeight survey.Number) *survey.Fix {
	if base {
		r.rtk.baseLine = r.line.Number
	}
	fix := survey.Fix{
		Line:           r.line.Number,
		Name:           name,
		Base:           base,
		BaseLine:       r.rtk.baseLine,
		AntennaHeightM: r.job.Unit.Convert(antennaHeight, survey.Metre),
		Solution:       solutions[r.record.Text("method")],
		Method:         spellOut("method", r.record.Text("method")),
		Description:    r.record.Text("description"),
		Time:           r.now,
	}
	if q, ok := qualities[r.record.Text("quality")]; ok {
		fix.QualityClass, fix.TotalRMSMinM, fix.TotalRMSMaxM = survey.Known(q.class), survey.Known(q.least), survey.Known(q.most)
	}
	r.job.Fixes = append(r.job.Fixes, fix)
	return &r.job.Fixes[len(r.job.Fixes)-1]
}

// qualities bounds the total RMS of each class. The specification gives no
// unit; these are taken as metres, whatever the job's.
var qualities = map[string]struct{ class, least, most float64 }{
	"1": {1, 0, 0.025},
	"2": {2, 0.026, 0.050},
	"3": {3, 0.051, 0.100},
	"4": {4, 0.101, 0.250},
	"5": {5, 0.251, math.Inf(1)},
}

var solutions = map[string]survey.Solution{
	"1": survey.OtherSolution, // an old position
	"2": survey.OtherSolution, // keyed in
	"3": survey.AutonomousSolution,
	"4": survey.DifferentialSolution,
	"5": survey.FloatSolution,
	"6": survey.FixedSolution,
	"7": survey.OtherSolution, // static
	"8": survey.OtherSolution, // kinematic
}

// finishLocalDatum names the points that nothing but a local datum places.
func (r *reader) finishLocalDatum() {
	if r.rtk.localDatum == nil {
		return
	}
	placed := map[string]bool{}
	for i := range r.job.Points {
		placed[survey.PointKey(r.job.Points[i].Name)] = true
	}
	for i := range r.job.Observations {
		placed[survey.PointKey(r.job.Observations[i].Target)] = true
	}
	for i := range r.rtk.localDatum {
		if p := &r.rtk.localDatum[i]; !placed[survey.PointKey(p.Name)] {
			r.causes.add("", localDatumOnly.At(p.Line, "%s is given only on the job's local datum, and has no position", p.Name))
		}
	}
}
