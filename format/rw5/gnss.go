package rw5

import (
	"math"

	"fieldbook/survey"
)

// block is the shot that the lines after it add to: its rows, as positions
// from 1, or 0.
type block struct {
	observation, point, fix, vector int
	gridded                         bool // it has its grid position
	stamped                         bool // it has its local time
	resection                       bool
	vectorTime                      survey.Time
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
	r.addPoint(survey.PointVersion{
		Line: r.line, Name: f.Name, Latitude: f.Latitude, Longitude: f.Longitude, Description: r.rec.value(note), Source: survey.GNSS,
	})
	r.block.point = len(r.job.Points)
}

// epochSolutions lists the solutions by the GM field of an EP record.
var epochSolutions = map[float64]survey.Solution{
	1: survey.OtherSolution, 2: survey.AutonomousSolution, 3: survey.FloatSolution, 4: survey.FixedSolution,
	5: survey.OtherSolution, 6: survey.DifferentialSolution, 7: survey.DifferentialSolution,
}

// epoch reads an EP record, in decimal degrees. The records after it name the point.
func (r *reader) epoch() {
	if math.Abs(r.get("LA").Float()) > 90 || math.Abs(r.get("LN").Float()) > 180 {
		r.missing("position on the earth")
		return
	}
	r.addFix(survey.Fix{
		Latitude: r.get("LA"), Longitude: r.get("LN"), EllipsoidHeightM: r.get("HT"),
		HorizontalRMSM: r.get("RH"), VerticalRMSM: r.get("RV"), HDOP: r.get("DH"), VDOP: r.get("DV"),
		Solution: epochSolutions[r.get("GM").Float()],
	})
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
	case f != nil && f.Name == "" && !f.Base:
		f.Name = point
	case f == nil || point != "" && f.Name != point:
		return nil
	}
	return f
}

func (r *reader) gridPosition() {
	f := r.shotNamed()
	if f == nil || r.block.gridded {
		f, r.block = nil, block{}
	}
	r.block.gridded = true
	switch {
	case f == nil:
		r.point(survey.GNSS)
	case f.Base: // a base is not a surveyed point, and its name may stand for many places
	case r.block.point == 0:
		v := r.point(survey.GNSS)
		v.Latitude, v.Longitude, v.Time = f.Latitude, f.Longitude, f.Time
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
		r.stampUTC(gpsToUTC(r.get("SW"), r.get("ST")))
	}
}

func (r *reader) vectorTime() {
	r.block.vector, r.block.vectorTime = 0, r.utcTime(r.rec.value("DT"))
	if f := r.fix(); f != nil && f.Time.UTC == 0 {
		r.stampUTC(r.block.vectorTime)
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
