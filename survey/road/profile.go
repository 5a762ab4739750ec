package road

import (
	"math"

	"fieldbook/survey"
)

// Vertex is a point of a profile as a file states it: where two grades meet.
type Vertex struct {
	Line               int
	Station, Elevation survey.Number
	// A parabolic curve has a horizontal Length, and a circular one a Radius.
	// With neither, or with 0, the grades meet at an angle.
	Length, Radius survey.Number
}

func (v Vertex) curved() bool { return v.Length.Or(0) > 0 || v.Radius.Or(0) > 0 }

// gradeTo returns the grade in percent to the next vertex, or a blank unless that lies ahead.
func (v Vertex) gradeTo(next Vertex) survey.Number {
	run := next.Station.Float() - v.Station.Float()
	if run < near {
		return survey.Number{}
	}
	return survey.Known(100 * (next.Elevation.Float() - v.Elevation.Float()) / run)
}

func (c *computation) layOutProfile() {
	var profile []survey.ProfilePoint
	for i, v := range c.Vertices {
		p, line, fault := c.solve(i, profile)
		if fault != "" {
			c.findings.Add(cutShort.At(line, "the profile stops before this point, which %s", fault))
			break
		}
		if v.curved() && i == len(c.Vertices)-1 {
			break // the profile is unfinished, which is for the reader of the file to say
		}
		profile = append(profile, p)
	}
	if n := len(profile); n > 0 {
		if last := profile[n-1]; last.Curve != "" { // all that is certain ends with its curve
			elevation, _ := onCurve(&last, last.EndStation.Float())
			profile = append(profile, survey.ProfilePoint{Line: last.Line, Station: last.EndStation, Elevation: survey.Known(elevation),
				GradeIn: last.GradeOut, StartStation: last.EndStation, EndStation: last.EndStation})
		}
		profile[len(profile)-1].GradeOut = survey.Number{}
	}
	c.road.Profile = profile
}

// solve fits the curve of a vertex between its neighbours, or says which line is at fault and why.
func (c *computation) solve(i int, before []survey.ProfilePoint) (p survey.ProfilePoint, line int, fault string) {
	const (
		misplaced = "has no station or elevation, or does not lie beyond the one before"
		rounding  = 4 * near // by which curves that were designed to touch may overlap
	)
	v := c.Vertices[i]
	p = survey.ProfilePoint{Line: v.Line, Station: v.Station, Elevation: v.Elevation, StartStation: v.Station, EndStation: v.Station}
	if i > 0 {
		p.GradeIn = c.Vertices[i-1].gradeTo(v)
	}
	if v.Station.Blank() || v.Elevation.Blank() || i > 0 && p.GradeIn.Blank() {
		return p, v.Line, misplaced
	}
	if i == len(c.Vertices)-1 {
		return p, 0, ""
	}
	next := c.Vertices[i+1]
	switch p.GradeOut = v.gradeTo(next); {
	case !v.curved():
		return p, 0, ""
	case i == 0:
		return p, v.Line, "has a curve with no grade before it"
	case p.GradeOut.Blank():
		return p, next.Line, misplaced
	}
	shape(&p, v)
	if p.StartStation.Float() < before[i-1].EndStation.Float()-rounding || p.EndStation.Float() > next.Station.Float()+rounding {
		return p, v.Line, "has a curve from station " + p.StartStation.Fixed(3) + " to " + p.EndStation.Fixed(3) + " that overlaps a neighbour"
	}
	return p, 0, ""
}

func slopeAngle(grade survey.Number) float64 { return math.Atan(grade.Float() / 100) }

// shape gives a point the curve of its vertex.
func shape(p *survey.ProfilePoint, v Vertex) {
	back, ahead := v.Length.Float()/2, v.Length.Float()/2
	if p.Curve = survey.Parabolic; v.Radius.Or(0) > 0 {
		in, out := slopeAngle(p.GradeIn), slopeAngle(p.GradeOut)
		tangent := v.Radius.Float() * math.Tan(math.Abs(out-in)/2)
		p.Curve, p.Radius, back, ahead = survey.Circular, v.Radius, tangent*math.Cos(in), tangent*math.Cos(out)
	}
	p.StartStation, p.EndStation = survey.Known(v.Station.Float()-back), survey.Known(v.Station.Float()+ahead)
}

// onCurve returns the elevation and slope at a station within a point's curve.
func onCurve(p *survey.ProfilePoint, station float64) (elevation, slope float64) {
	in, out, first := p.GradeIn.Float()/100, p.GradeOut.Float()/100, p.StartStation.Float()
	start, run := p.Elevation.Float()-in*(p.Station.Float()-first), station-first
	if p.Curve == survey.Parabolic {
		slope = in + (out-in)*run/(p.EndStation.Float()-first)
		return start + run*(in+slope)/2, slope
	}
	// The chord halves the angle between the tangents. Unlike the circle's own
	// equation, this loses no digits to a large radius.
	from := math.Atan(in)
	to := math.Asin(math.Sin(from) + math.Copysign(1, out-in)*run/p.Radius.Float())
	return start + run*math.Tan((from+to)/2), math.Tan(to)
}

// profileAt returns the elevation and grade at a station, or blanks beyond the profile.
func profileAt(profile []survey.ProfilePoint, station float64) (elevation, grade survey.Number) {
	i := governing(profile, station, func(p survey.ProfilePoint) float64 { return p.StartStation.Float() })
	if i < 0 {
		return elevation, grade
	}
	p := &profile[i]
	switch last := i == len(profile)-1; {
	case p.Curve != "" && station < p.EndStation.Float():
		height, slope := onCurve(p, station)
		return survey.Known(height), survey.Known(100 * slope)
	case last && station > p.Station.Float()+near:
		return elevation, grade
	case last:
		return p.Elevation, p.GradeIn
	}
	return survey.Known(p.Elevation.Float() + p.GradeOut.Float()/100*(station-p.Station.Float())), p.GradeOut
}
