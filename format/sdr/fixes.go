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
	metres := func(name string) survey.Number { return r.lengthUnit.Convert(r.record.Number(name), survey.Metre) }
	p := r.addPoint(survey.GNSS, survey.Coordinates{Elevation: r.length("elevation")})
	p.Latitude, p.Longitude = r.record.Number("latitude"), r.record.Number("longitude")
	if east := p.Longitude.Float(); math.Abs(east) > fullCircle/2 {
		p.Longitude = survey.Known(math.Remainder(east, fullCircle))
	}
	if t.Code == "96" {
		r.rtk.baseLine = p.Line
	}
	r.job.Fixes = append(r.job.Fixes, survey.Fix{
		Line:             p.Line,
		Name:             p.Name,
		Base:             t.Code == "96",
		BaseLine:         r.rtk.baseLine,
		Latitude:         p.Latitude,
		Longitude:        p.Longitude,
		EllipsoidHeightM: metres("height"),
		AntennaHeightM:   metres("antenna_height"),
		Solution:         solutions[r.record.Text("method")],
		Description:      p.Description,
		Time:             p.Time,
	})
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
