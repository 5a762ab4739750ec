package landxml

import (
	"encoding/xml"
	"math"
	"strconv"

	"fieldbook/survey"
)

// roadDecimals keeps the ends of a curve on its radius, as programs that import it check.
const roadDecimals = 6

// No element has a direction: LandXML counts those counter-clockwise, programs
// differ on where from, and the points say it all.
type alignment struct {
	Name     string    `xml:"name,attr"`
	Length   string    `xml:"length,attr"`
	Station  string    `xml:"staStart,attr"`
	Plan     geometry  `xml:"CoordGeom"`
	Profile  *profile  `xml:"Profile"`
	Sections *sections `xml:"CrossSects"`
	Doubts   []feature `xml:"Feature"`
}

type geometry struct{ Elements []element }

// element is a Line, a Curve or a Spiral.
type element struct {
	XMLName     xml.Name
	Station     string `xml:"staStart,attr"`
	Length      string `xml:"length,attr"`
	Rotation    string `xml:"rot,attr,omitempty"`
	CurveType   string `xml:"crvType,attr,omitempty"`
	Radius      string `xml:"radius,attr,omitempty"`
	SpiralType  string `xml:"spiType,attr,omitempty"`
	StartRadius string `xml:"radiusStart,attr,omitempty"`
	EndRadius   string `xml:"radiusEnd,attr,omitempty"`

	Start        string `xml:"Start"`
	Centre       string `xml:"Center,omitempty"`
	Intersection string `xml:"PI,omitempty"`
	End          string `xml:"End"`
}

type profile struct {
	Name   string `xml:"name,attr"`
	Design struct {
		Name     string `xml:"name,attr"`
		Vertices []vertex
	} `xml:"ProfAlign"`
}

// vertex is a PVI, a ParaCurve or a CircCurve.
type vertex struct {
	XMLName xml.Name
	Length  string `xml:"length,attr,omitempty"`
	Radius  string `xml:"radius,attr,omitempty"`
	// Position is the station and the elevation.
	Position string `xml:",chardata"`
}

type sections struct {
	Sections []section `xml:"CrossSect"`
}

type section struct {
	Station string `xml:"sta,attr"`
	Surface struct {
		Name   string         `xml:"name,attr"`
		Points []sectionPoint `xml:"CrossSectPnt"`
	} `xml:"DesignCrossSectSurf"`
}

type sectionPoint struct {
	Code string `xml:"code,attr,omitempty"`
	// Position is the offset and the elevation.
	Position string `xml:",chardata"`
}

func decimal(value float64) string { return strconv.FormatFloat(value, 'f', roadDecimals, 64) }

// grid puts a road's distances on the grid. LandXML has no scale between
// stations and coordinates, so only thus does each point fall in its place.
type grid struct{ origin, scale float64 }

func (g grid) length(length float64) string { return decimal(length * g.scale) }

func (g grid) station(station survey.Number) string {
	return decimal(g.origin + (station.Float()-g.origin)*g.scale)
}

func (g grid) radius(radius survey.Number) string {
	if radius.Blank() {
		return "INF"
	}
	return g.length(math.Abs(radius.Float()))
}

func alignmentOf(name string, road *survey.Road) *alignment {
	first, last := &road.Elements[0], &road.Elements[len(road.Elements)-1]
	g := grid{first.Station.Float(), road.Scale.Or(1)}
	a := &alignment{
		Name: name, Station: g.station(first.Station), Length: g.length(last.Station.Float() + last.Length.Float() - g.origin),
		Sections: g.sections(road.Sections), Doubts: doubtOn(name, road.Doubt),
	}
	for i := range road.Elements {
		a.Plan.Elements = append(a.Plan.Elements, g.element(&road.Elements[i]))
	}
	if len(road.Profile) > 1 {
		a.Profile = &profile{Name: name}
		a.Profile.Design.Name = name
		for i := range road.Profile {
			a.Profile.Design.Vertices = append(a.Profile.Design.Vertices, g.vertex(&road.Profile[i]))
		}
	}
	return a
}

func (g grid) element(e *survey.RoadElement) element {
	x := element{XMLName: xml.Name{Local: "Line"}, Station: g.station(e.Station), Length: g.length(e.Length.Float()),
		Start: position(e.Start, roadDecimals), End: position(e.End, roadDecimals)}
	switch e.Kind {
	case survey.Straight:
		return x
	case survey.Arc:
		x.XMLName.Local, x.CurveType, x.Radius, x.Centre = "Curve", "arc", g.radius(e.StartRadius), position(e.Centre, roadDecimals)
	case survey.Spiral:
		x.XMLName.Local, x.SpiralType, x.Intersection = "Spiral", "clothoid", position(e.Intersection, roadDecimals)
		x.StartRadius, x.EndRadius = g.radius(e.StartRadius), g.radius(e.EndRadius)
	}
	if x.Rotation = "cw"; e.StartRadius.Or(e.EndRadius.Float()) < 0 {
		x.Rotation = "ccw"
	}
	return x
}

func (g grid) vertex(p *survey.ProfilePoint) vertex {
	v := vertex{XMLName: xml.Name{Local: "PVI"}, Position: g.station(p.Station) + " " + decimal(p.Elevation.Float())}
	switch p.Curve {
	case survey.Parabolic:
		v.XMLName.Local, v.Length = "ParaCurve", g.length(p.EndStation.Float()-p.StartStation.Float())
	case survey.Circular:
		// Stretching the stations flattens the grades, so the radius grows by the square.
		radius := p.Radius.Float() * g.scale * g.scale
		turn := math.Atan(p.GradeOut.Float()/100/g.scale) - math.Atan(p.GradeIn.Float()/100/g.scale)
		v.XMLName.Local, v.Length, v.Radius = "CircCurve", decimal(radius*math.Abs(turn)), decimal(radius)
	}
	return v
}

// sections returns the points that have an elevation, or nil if none has.
func (g grid) sections(points []survey.SectionPoint) *sections {
	var all []section
	var station survey.Number
	for i := range points {
		p := &points[i]
		if p.Elevation.Blank() {
			continue
		}
		if p.Station != station {
			station, all = p.Station, append(all, section{Station: g.station(p.Station)})
		}
		surface := &all[len(all)-1].Surface
		surface.Name = "design"
		surface.Points = append(surface.Points, sectionPoint{p.Description, g.length(p.Offset.Float()) + " " + decimal(p.Elevation.Float())})
	}
	if all == nil {
		return nil
	}
	return &sections{all}
}
