package survey

// Road is a road's geometry, computed from its design. Lengths are in the
// job's unit, and grades in percent. A station is a distance along the centre
// line, and an offset a distance to the right of it.
type Road struct {
	// Scale takes the design's horizontal distances to the grid. Stations,
	// lengths, radii and offsets are as designed.
	Scale Number
	// Doubt is the code of the finding that says why the geometry may not be the designer's.
	Doubt Code

	Elements []RoadElement
	Profile  []ProfilePoint
	Stations []RoadStation
	Sections []SectionPoint // by station, and then from left to right
}

// ElementKind is the shape of a piece of centre line.
type ElementKind string

// The shapes.
const (
	Straight ElementKind = "straight"
	Arc      ElementKind = "arc"
	Spiral   ElementKind = "spiral" // a clothoid
)

// RoadElement is one piece of a road's centre line in plan.
type RoadElement struct {
	Line                     int
	Kind                     ElementKind
	Station, Length          Number
	Start, End               Coordinates
	StartAzimuth, EndAzimuth Number
	// A radius is positive in a right-hand curve, and blank where the line is straight.
	StartRadius, EndRadius Number
	// Centre is that of an arc. Intersection is where the tangents at the two
	// ends meet, for a curve of less than a half circle.
	Centre, Intersection Coordinates
}

// CurveKind is the shape of a vertical curve. It is empty where there is none.
type CurveKind string

// The shapes.
const (
	Parabolic CurveKind = "parabolic"
	Circular  CurveKind = "circular"
)

// ProfilePoint is where two grades of a road meet, with the curve that joins them.
type ProfilePoint struct {
	Line               int
	Station, Elevation Number
	GradeIn, GradeOut  Number
	Curve              CurveKind
	Radius             Number // of a circular curve
	// The curve's ends. With no curve, both are Station.
	StartStation, EndStation Number
}

// RoadStation is a point of a road's centre line. Its elevation is the profile's.
type RoadStation struct {
	Station Number
	Coordinates
	Azimuth, Grade Number
}

// SectionPoint is a point of a road's cross section.
type SectionPoint struct {
	Station Number
	// Position counts outward from the centre line, which is 0; left is negative.
	Position int
	Offset   Number
	Height   Number // above the profile
	Coordinates
	Description string
}

// TemplatePoint is the outer end of one element of a template, which is the
// shape of one side of a road from the centre line outward.
type TemplatePoint struct {
	Line           int
	Offset, Height Number // from the centre line
	Grade          Number // of the element, in percent; positive rises outward
	// Superelevated and Widened say whether the element takes part in a curve's banking and widening.
	Superelevated, Widened bool
	// SideSlope marks a last element that runs to the ground, and so has no
	// end of its own. It rises at CutGrade or falls at FillGrade.
	SideSlope           bool
	CutGrade, FillGrade Number
	Description         string
	Doubt               Code
}

// RoadCheckKind says what a crew did at a station and offset.
type RoadCheckKind string

// The kinds.
const (
	RoadSetup    RoadCheckKind = "setup"    // the instrument stood there
	RoadPosition RoadCheckKind = "position" // a point was measured
	RoadStake    RoadCheckKind = "check"    // a point was compared with the design
)

// RoadCheck is a point of a survey job that was placed along a road.
type RoadCheck struct {
	Line                       int
	Kind                       RoadCheckKind
	Name, Road                 string
	Station, Offset, Elevation Number
	// The differences from the design, with the collector's own signs.
	DeltaStation, DeltaOffset, DeltaElevation Number
	Description                               string
	Time                                      Moment
}
