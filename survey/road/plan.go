package road

import (
	"math"
	"math/cmplx"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"

	"fieldbook/survey"
)

var (
	// A spiral has one radius, and its neighbours do not show which end has it; the message says how it was read.
	spiralAssumed = survey.Check{Code: "road-spiral-assumed", Severity: survey.Warning,
		Advice: "compare the coordinates of the spiral's end with the plans"}
	// A straight does not leave the curve before it on the tangent, so the curve's hand, radius or length may be wrong.
	kink = survey.Check{Code: "road-kink", Severity: survey.Warning,
		Advice: "unless the plans show an angle there, check the curve; a positive radius turns right"}
)

// Leg is a piece of centre line as a file states it. It starts where the one
// before it ends, and a curve starts on that one's tangent.
type Leg struct {
	Line int
	Kind survey.ElementKind
	// A straight has To, or else a Length. With no Azimuth it keeps the tangent.
	To              survey.Coordinates
	Azimuth, Length survey.Number
	// Radius is that of an arc, or of a spiral's sharper end.
	Radius survey.Number
}

// A place in plan is the complex number north + i·east, so that its argument is an azimuth.

func place(c survey.Coordinates) complex128 { return complex(c.Northing.Float(), c.Easting.Float()) }

func coordinates(p complex128) survey.Coordinates {
	return survey.Coordinates{Northing: survey.Known(real(p)), Easting: survey.Known(imag(p))}
}

func radians(degrees survey.Number) float64 { return degrees.Float() * math.Pi / 180 }

func degrees(radians float64) survey.Number {
	return survey.Known(math.Mod(math.Mod(radians*180/math.Pi, 360)+360, 360))
}

// curvature is 0 for a radius that is blank, or that is 0 as some writers have it.
func curvature(radius survey.Number) float64 { return survey.Known(1 / radius.Float()).Or(0) }

// turn returns how far the direction has turned at a distance along an element.
func turn(e *survey.RoadElement, distance float64) float64 {
	first, last := curvature(e.StartRadius), curvature(e.EndRadius)
	return distance * (first + (last-first)*distance/(2*e.Length.Float()))
}

// legendre holds the nodes and weights of a quadrature on [0, 1]. Sixteen of
// them are exact to rounding for a spiral of up to a half circle.
var legendre = sync.OnceValues(func() (nodes, weights []float64) {
	nodes, weights = make([]float64, 16), make([]float64, 16)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	return nodes, weights
})

// along returns the place and azimuth at a distance along an element.
func along(e *survey.RoadElement, distance, scale float64) (at complex128, azimuth float64) {
	chord, turned := complex(distance, 0), turn(e, distance)
	switch e.Kind {
	case survey.Straight:
	case survey.Arc:
		chord = cmplx.Rect(2*e.StartRadius.Float()*math.Sin(turned/2), turned/2)
	case survey.Spiral:
		chord = 0
		nodes, weights := legendre()
		for i, node := range nodes {
			chord += cmplx.Rect(distance*weights[i], turn(e, distance*node))
		}
	}
	start := radians(e.StartAzimuth)
	return place(e.Start) + chord*cmplx.Rect(scale, start), start + turned
}

func (c *computation) layOutPlan() {
	if len(c.Legs) == 0 {
		return
	}
	if c.Station.Blank() || !c.Start.Planar() {
		c.findings.Add(cutShort.At(c.Legs[0].Line, "the centre line has no starting station and coordinates"))
		return
	}
	// The start is like the end of a straight of no length.
	last := survey.RoadElement{Kind: survey.Straight, Station: c.Station, Length: survey.Known(0), End: c.Start, EndAzimuth: c.Azimuth}
	var kinks, guesses tally
	for i, leg := range c.Legs {
		e := c.follow(&last, leg)
		if e.Length.Float() == 0 {
			if !leg.Azimuth.Blank() { // an angle point
				last.Kind, last.EndAzimuth = survey.Straight, e.StartAzimuth
			}
			continue
		}
		if leg.Kind == survey.Spiral && !orient(&e, leg.Radius, last.EndRadius, c.Legs[i+1:]) {
			guesses.add(spiralAssumed.At(e.Line, "the spiral was taken to run from radius %s to %s", radiusName(e.StartRadius), radiusName(e.EndRadius)))
		}
		if fault := faultOf(&e); fault != "" {
			c.findings.Add(cutShort.At(e.Line, "the centre line stops at station %s, since the %s there %s", e.Station.Fixed(3), e.Kind, fault))
			break
		}
		c.finish(&e)
		if angle, ok := c.kinkBetween(&last, &e); ok {
			kinks.add(kink.At(e.Line, "the straight at station %s turns %.4f° from the tangent of the %s before it", e.Station.Fixed(3), angle, last.Kind))
		}
		c.road.Elements, last = append(c.road.Elements, e), e
	}
	guesses.report(c.doubt)
	kinks.report(c.doubt)
}

// follow starts the element that a leg gives after another.
func (c *computation) follow(last *survey.RoadElement, leg Leg) survey.RoadElement {
	e := survey.RoadElement{
		Line: leg.Line, Kind: leg.Kind, Length: leg.Length, Start: last.End, StartAzimuth: last.EndAzimuth,
		Station: survey.Known(last.Station.Float() + last.Length.Float()),
	}
	switch {
	case leg.Kind == survey.Arc:
		e.StartRadius, e.EndRadius = leg.Radius, leg.Radius
	case leg.To.Planar():
		distance, azimuth := cmplx.Polar(place(leg.To) - place(last.End))
		if distance < 2*near { // the designer's rounding of where the road already is
			distance = 0
		}
		e.Length, e.StartAzimuth = survey.Known(distance/c.road.Scale.Float()), degrees(azimuth)
	case !leg.Azimuth.Blank():
		e.StartAzimuth = degrees(radians(leg.Azimuth))
	}
	return e
}

// orient decides which end of a spiral has its radius, from the radius at which
// the line arrives and the legs ahead. It reports whether they leave no doubt.
func orient(e *survey.RoadElement, radius, arriving survey.Number, ahead []Leg) (sure bool) {
	var next Leg
	if len(ahead) > 0 {
		next = ahead[0]
	}
	leadsIn := next.Kind != survey.Straight && sameRadius(next.Radius, radius)
	switch {
	case curvature(radius) == 0:
		e.StartRadius = arriving
		return true
	case arriving.Blank():
		e.EndRadius = radius
		return leadsIn || len(ahead) == 0
	case sameRadius(arriving, radius):
		e.StartRadius = radius
		return true
	case !leadsIn:
		e.StartRadius = radius
	case arriving.Float()*radius.Float() > 0: // between two arcs of one hand
		e.StartRadius, e.EndRadius = arriving, radius
	default:
		e.EndRadius = radius
	}
	return false
}

func sameRadius(a, b survey.Number) bool { return math.Abs(a.Float()-b.Float()) <= 4*near }

func radiusName(radius survey.Number) string {
	if radius.Blank() {
		return "infinity"
	}
	return radius.String()
}

// faultOf says why an element cannot be computed, or returns "".
func faultOf(e *survey.RoadElement) string {
	switch turned := math.Abs(turn(e, e.Length.Float())); {
	case e.Length.Or(0) <= 0:
		return "has no length"
	case e.StartAzimuth.Blank():
		return "has no direction to start in"
	case e.Kind != survey.Straight && turned == 0:
		return "has no radius"
	case e.Kind == survey.Spiral && turned >= math.Pi:
		return "turns through a half circle or more"
	case turned > 2*math.Pi:
		return "turns through more than a full circle"
	}
	return ""
}

// finish gives an element its end, and a curve the points that construct it.
func (c *computation) finish(e *survey.RoadElement) {
	scale, start, heading := c.road.Scale.Float(), place(e.Start), radians(e.StartAzimuth)
	end, azimuth := along(e, e.Length.Float(), scale)
	e.End, e.EndAzimuth = coordinates(end), degrees(azimuth)
	if e.Kind == survey.Arc {
		e.Centre = coordinates(start + cmplx.Rect(scale*e.StartRadius.Float(), heading+math.Pi/2))
	}
	if turned := azimuth - heading; turned != 0 && math.Abs(turned) < math.Pi {
		chord := (end - start) * cmplx.Rect(1, -heading) // along the first tangent, and across it
		e.Intersection = coordinates(start + cmplx.Rect(real(chord)-imag(chord)/math.Tan(turned), heading))
	}
}

// kinkBetween returns the angle at which a straight leaves a curve, if rounding cannot explain it.
func (c *computation) kinkBetween(curve, straight *survey.RoadElement) (angle float64, ok bool) {
	const minute, centimetre = 1.0 / 60, 0.01
	angle = math.Remainder(straight.StartAzimuth.Float()-curve.EndAzimuth.Float(), 360)
	aside := math.Abs(radians(survey.Known(angle))) * straight.Length.Float() * c.Unit.Metres()
	return angle, curve.Kind != survey.Straight && math.Abs(angle) > minute && aside > centimetre
}
