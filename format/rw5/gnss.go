package rw5

import (
	"cmp"

	"fieldbook/survey"
)

// block is the shot that the lines after it add to: its rows, as positions
// from 1, or 0.
type block struct {
	observation, point, fix, vector int
	gridded                         bool // it has its grid position
	stamped                         bool // it has its local time
	resection                       bool
	time                            survey.Moment
	vectorTime                      survey.Time
	check                           pendingCheck
}

func (r *reader) fix() *survey.Fix {
	if r.block.fix == 0 {
		return nil
	}
	return &r.job.Fixes[r.block.fix-1]
}

func (r *reader) addFix(f survey.Fix) {
	f.Line, f.Description = r.line, r.rec.value(note)
	if !f.Base && r.baseFix != 0 {
		f.BaseLine = r.job.Fixes[r.baseFix-1].Line
	}
	r.job.Fixes = append(r.job.Fixes, f)
	r.block.fix = len(r.job.Fixes)
	r.classify(survey.Receiver)
}

func (r *reader) rover() {
	f := survey.Fix{
		Name: r.rec.value("PN"), Latitude: r.get("LA"), Longitude: r.get("LN"), EllipsoidHeightM: r.get("EL"),
		AntennaHeightM: r.job.Unit.Convert(r.station.hr, survey.Metre),
	}
	if r.plan.dialect == survX {
		f.AntennaHeightM = survey.Known(0) // SurvX records the height of the ground
	}
	r.addFix(f)
	r.pointOf(r.fix())
}

// pointOf adds the version that a fix gives, which awaits its grid position.
func (r *reader) pointOf(f *survey.Fix) {
	r.addPoint(survey.PointVersion{
		Line: f.Line, Name: f.Name, Latitude: f.Latitude, Longitude: f.Longitude, Description: f.Description,
		Time: f.Time, Source: survey.GNSS, Doubt: r.degrees.doubt,
	})
	r.block.point = len(r.job.Points)
}

func (r *reader) base() {
	f := survey.Fix{Name: r.rec.value("PN"), Base: true, Latitude: r.get("LA"), Longitude: r.get("LN")}
	switch {
	case r.rec.has("ET"): // SurvX, at the ground
		f.EllipsoidHeightM, f.AntennaHeightM = r.get("ET"), survey.Known(0)
	case r.rec.has("HT"):
		f.EllipsoidHeightM = r.get("HT")
	default:
		f.EllipsoidHeightM, f.AntennaHeightM = r.get("EL"), survey.Known(r.get("AG").Float()+r.get("PA").Float())
	}
	r.addFix(f)
	r.baseFix = r.block.fix
}

func (r *reader) loseBase() { r.baseFix = 0 }

// shotNamed returns the fix in hand if the current record is about it. A
// record about another point starts a new block.
func (r *reader) shotNamed() *survey.Fix {
	f, point := r.fix(), r.rec.value("PN")
	switch {
	case f != nil && f.Name == "" && !f.Base && point != "":
		f.Name, f.Description = point, cmp.Or(f.Description, r.rec.value(note))
		r.pointOf(f)
	case f == nil || point != "" && f.Name != point:
		return nil
	}
	return f
}

func (r *reader) gridPosition() {
	f := r.shotNamed()
	if r.rec.value("PN") == "" && (f == nil || !f.Base || r.block.gridded) {
		r.fault(r.rec.index("PN"), "is empty")
		return
	}
	if f == nil || r.block.gridded {
		f, r.block = nil, block{}
	}
	r.block.gridded = true
	switch {
	case f == nil:
		r.point(survey.GNSS)
	case f.Base: // a base is not a surveyed point, and its name may stand for many places
	default:
		v := &r.job.Points[r.block.point-1]
		v.Northing, v.Easting, v.Elevation = r.get("N"), r.get("E"), r.get("EL")
		if v.Description == "" {
			v.Description = r.rec.value(note)
		}
	}
}

func (r *reader) gpsTime() {
	if r.shotNamed() != nil {
		r.stampBlock(survey.Moment{UTC: gpsToUTC(r.get("SW"), r.get("ST"))})
	}
}

func (r *reader) vectorTime() {
	r.block.vector, r.block.vectorTime = 0, r.utcTime(r.rec.value("DT"))
	if f := r.fix(); f != nil && f.Time.UTC == 0 {
		r.stampBlock(survey.Moment{UTC: r.block.vectorTime})
	}
}

func (r *reader) vector() {
	v := survey.Vector{
		Line: r.line, Name: r.rec.value("PN"), Base: r.rec.value("BP"),
		DX: r.get("DX"), DY: r.get("DY"), DZ: r.get("DZ"),
	}
	if f := r.shotNamed(); f != nil {
		v.Time = f.Time
	}
	if r.block.vectorTime != 0 {
		v.Time.UTC, r.block.vectorTime = r.block.vectorTime, 0
	}
	if r.baseFix != 0 {
		if base := &r.job.Fixes[r.baseFix-1]; v.Base == "" || v.Base == base.Name {
			v.Base, v.BaseLine = base.Name, base.Line
		}
	}
	r.job.Vectors = append(r.job.Vectors, v)
	r.block.vector = len(r.job.Vectors)
}

func (r *reader) loseVector() { r.block.vector = 0 }

func (r *reader) variance() {
	if r.block.vector != 0 {
		v := &r.job.Vectors[r.block.vector-1]
		v.XX, v.YY, v.ZZ = r.get("VX"), r.get("VY"), r.get("VZ")
	}
}

func (r *reader) covariance() {
	if r.block.vector != 0 {
		v := &r.job.Vectors[r.block.vector-1]
		v.XY, v.XZ, v.YZ = r.get("XY"), r.get("XZ"), r.get("YZ")
	}
}
