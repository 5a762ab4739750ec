package landxml_test

import (
	"bytes"
	"encoding/xml"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"fieldbook/format/landxml"
	"fieldbook/survey"
	"fieldbook/survey/road"
)

var n = survey.Known

// node is any element, so that the tests share no structure with the writer.
type node struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Text     string     `xml:",chardata"`
	Children []node     `xml:",any"`
}

func parse(t *testing.T, d landxml.Document) node {
	t.Helper()
	var out bytes.Buffer
	if err := landxml.Write(&out, d); err != nil {
		t.Fatal(err)
	}
	var root node
	if err := xml.Unmarshal(out.Bytes(), &root); err != nil {
		t.Fatal(err)
	}
	return root
}

// outline gives an element's name, attributes and text, and then its children in brackets.
func (e node) outline() string {
	text := e.XMLName.Local
	if e.XMLName.Space != "http://www.landxml.org/schema/LandXML-1.2" {
		text += " in another namespace"
	}
	for _, a := range e.Attrs {
		text += " " + a.Name.Local + "=" + a.Value
	}
	if content := strings.TrimSpace(e.Text); content != "" {
		text += ": " + content
	}
	for _, child := range e.Children {
		text += " [" + child.outline() + "]"
	}
	return strings.ReplaceAll(text, ".000000", "")
}

func (e node) wantChildren(t *testing.T, want ...string) {
	t.Helper()
	if len(e.Children) != len(want) {
		t.Fatalf("want %d children in %s", len(want), e.outline())
	}
	for i, child := range e.Children {
		start, open := strings.CutSuffix(want[i], "…")
		if got := child.outline(); got != want[i] && (!open || !strings.HasPrefix(got, start)) {
			t.Errorf("got  %s\nwant %s", got, want[i])
		}
	}
}

func TestPoints(t *testing.T) {
	t.Parallel()
	root := parse(t, landxml.Document{Name: `A&B "x"`, Unit: survey.USFoot, EPSG: 2277, Date: time.Date(2024, 5, 14, 9, 30, 0, 0, time.UTC),
		Points: []survey.PointVersion{
			{Name: "1", Description: "<Pin> é", Coordinates: survey.Coordinates{Northing: n(10), Easting: n(20), Elevation: n(0)}},
			{Name: "2", Doubt: "free-station", Coordinates: survey.Coordinates{Northing: n(-1.23456), Easting: n(2)}},
		}})
	if got := root.outline(); !strings.Contains(got, " version=1.2 date=2024-05-14 time=09:30:00 ") {
		t.Error(got)
	}
	root.wantChildren(t, "Units [Imperial linearUnit=USSurveyFoot …", "CoordinateSystem epsgCode=2277", `CgPoints name=A&B "x" …`)
	root.Children[2].wantChildren(t,
		"CgPoint name=1 code=<Pin> é desc=<Pin> é: 10.0000 20.0000 0.0000",
		"CgPoint name=2: -1.2346 2.0000",
		"Feature code=doubt [Property label=name value=2] [Property label=finding value=free-station]")
}

func TestUnits(t *testing.T) {
	t.Parallel()
	parse(t, landxml.Document{Unit: survey.Metre}).wantChildren(t, "Units [Metric linearUnit=meter …", "CgPoints name=")
	parse(t, landxml.Document{Unit: survey.Foot}).wantChildren(t, "Units [Imperial linearUnit=foot …", "CgPoints name=")
}

func TestRefusals(t *testing.T) {
	t.Parallel()
	for want, d := range map[string]landxml.Document{"unknown length unit": {}, "no centre line": {Unit: survey.Metre, Road: &survey.Road{}}} {
		if err := landxml.Write(io.Discard, d); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

// alignmentOf writes a road that starts northward from the origin at station 1000.
func alignmentOf(t *testing.T, d road.Design) node {
	t.Helper()
	d.Unit, d.Station, d.Azimuth, d.Start = survey.Metre, n(1000), n(0), survey.Coordinates{Northing: n(0), Easting: n(0)}
	d.MostPoints = 1000
	root := parse(t, landxml.Document{Name: "R<1>", Unit: d.Unit, Road: road.Compute(d, new(survey.Findings))})
	root.wantChildren(t, "Units …", "Alignments [Alignment name=R<1> …")
	return root.Children[1].Children[0]
}

func TestPlan(t *testing.T) {
	t.Parallel()
	a := alignmentOf(t, road.Design{Legs: []road.Leg{
		{Kind: survey.Straight, Length: n(50)},
		{Kind: survey.Arc, Length: n(50 * math.Pi), Radius: n(-100)},
		{Kind: survey.Spiral, Length: n(64), Radius: n(-100)},
		{Kind: survey.Spiral, Length: n(64), Radius: n(100)},
	}})
	if got := a.outline(); !strings.HasPrefix(got, "Alignment name=R<1> length=335.079633 staStart=1000 [") {
		t.Error(got)
	}
	a.wantChildren(t, "CoordGeom …")
	a.Children[0].wantChildren(t,
		"Line staStart=1000 length=50 [Start: 0 0] [End: 50 0]",
		"Curve staStart=1050 length=157.079633 rot=ccw crvType=arc radius=100 [Start: 50 0] [Center: 50 -100] [End: 150 -100]",
		// The short tangent of this spiral is Y / sin τ = 6.777 / sin 0.32.
		"Spiral staStart=1207.079633 length=64 rot=ccw spiType=clothoid radiusStart=100 radiusEnd=INF [Start: 150 -100] [PI: 150 -121.54…",
		"Spiral staStart=1271.079633 length=64 rot=cw spiType=clothoid radiusStart=INF radiusEnd=100 [Start: …")
}

func TestProfileAndCrossSections(t *testing.T) {
	t.Parallel()
	a := alignmentOf(t, road.Design{
		Legs: []road.Leg{{Kind: survey.Straight, Length: n(10)}},
		Vertices: []road.Vertex{
			{Station: n(1010), Elevation: n(10)}, {Station: n(1100), Elevation: n(10), Length: n(40)},
			{Station: n(1200), Elevation: n(14), Radius: n(1000)}, {Station: n(1300), Elevation: n(14)},
		},
		Assignments: []road.Assignment{{Station: 1000, Left: "T", Right: "T"}},
		Templates:   map[string][]survey.TemplatePoint{"T": {{Offset: n(3), Height: n(-0.06), Description: "E&P", Doubt: "any"}}},
	})
	a.wantChildren(t, "CoordGeom …", "Profile name=R<1> [ProfAlign name=R<1> …", "CrossSects …", "Feature code=doubt …")
	// The circle's length is 1000 × atan 0.04.
	a.Children[1].Children[0].wantChildren(t, "PVI: 1010 10", "ParaCurve length=40: 1100 10", "CircCurve length=39.978687 radius=1000: 1200 14", "PVI: 1300 14")
	// Station 1000 lies before the profile.
	a.Children[2].wantChildren(t,
		"CrossSect sta=1010 [DesignCrossSectSurf name=design [CrossSectPnt code=E&P: -3 9.940000] [CrossSectPnt: 0 10] [CrossSectPnt code=E&P: 3 9.940000]]")
}

func TestScaledRoadHasLengthsThatFitItsCoordinates(t *testing.T) {
	t.Parallel()
	a := alignmentOf(t, road.Design{Scale: n(0.5), Legs: []road.Leg{{Kind: survey.Arc, Length: n(50 * math.Pi), Radius: n(100)}},
		Vertices: []road.Vertex{{Station: n(1000), Elevation: n(1)}, {Station: n(1100), Elevation: n(2)}}})
	a.wantChildren(t, "CoordGeom [Curve staStart=1000 length=78.539816 rot=cw crvType=arc radius=50 [Start: 0 0] [Center: 0 50] [End: 50 50]]",
		"Profile name=R<1> [ProfAlign name=R<1> [PVI: 1000 1] [PVI: 1050 2]]")
}
