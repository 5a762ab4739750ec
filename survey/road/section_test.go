package road_test

import (
	"slices"
	"testing"

	"fieldbook/survey"
	"fieldbook/survey/road"
)

func graded(width, grade float64) road.TemplateElement {
	return road.TemplateElement{Width: n(width), TemplatePoint: survey.TemplatePoint{Grade: n(grade)}}
}

func template(elements ...road.TemplateElement) []survey.TemplatePoint {
	return road.Template(elements, survey.Metre, new(survey.Findings))
}

// laneAndVerge has a lane at −2% that banks and widens, and a verge of 2 at −5% that does neither.
func laneAndVerge(width float64) []survey.TemplatePoint {
	lane := graded(width, -2)
	lane.Superelevated, lane.Widened = true, true
	return template(lane, graded(2, -5), road.TemplateElement{TemplatePoint: survey.TemplatePoint{SideSlope: true}})
}

// levelRoad runs east at an elevation of 50.
func levelRoad(assignments ...road.Assignment) road.Design {
	d := withProfile(vertex(0, 50), vertex(1000, 50))
	d.Azimuth, d.Assignments = n(90), assignments
	d.Templates = map[string][]survey.TemplatePoint{"3": laneAndVerge(3), "5": laneAndVerge(5), "path": template(graded(1, 0))}
	return d
}

// wantSection takes offsets and elevations in turn, from left to right.
func wantSection(t *testing.T, r *survey.Road, station float64, values ...float64) {
	t.Helper()
	var got []survey.Number
	for _, p := range r.Sections {
		if p.Station == n(station) {
			got = append(got, p.Offset, p.Elevation)
			want(t, "the place of an offset", 1e-9, plan(p.Coordinates), -p.Offset.Float(), station)
		}
	}
	if len(got) != len(values) {
		t.Fatalf("station %v has %v, want %v", station, got, values)
	}
	want(t, "the section at "+n(station).String(), 1e-9, got, values...)
}

func TestWaysToStateAnElement(t *testing.T) {
	t.Parallel()
	points := template(
		graded(4, -2.5),
		road.TemplateElement{Width: n(0), Rise: n(0.15)},
		road.TemplateElement{TemplatePoint: survey.TemplatePoint{Offset: n(6), Height: n(0.09)}},
		road.TemplateElement{Rise: n(-1), TemplatePoint: survey.TemplatePoint{Grade: n(-25)}},
		road.TemplateElement{}, graded(1, 0),
		road.TemplateElement{TemplatePoint: survey.TemplatePoint{Offset: n(20), Height: n(1)}})
	for i, values := range [][]float64{{4, -0.1, -2.5}, {4, 0.05, blank}, {6, 0.09, 2}, {10, -0.91, -25}, {blank, blank, blank}, {blank, blank, 0}, {20, 1, blank}} {
		want(t, "a point", 1e-9, numbers(points[i].Offset, points[i].Height, points[i].Grade), values...)
	}
}

func TestContradictoryTemplatePutsItsRoadInDoubt(t *testing.T) {
	t.Parallel()
	e := graded(4, -2.5)
	e.Rise = n(0.1)
	var findings survey.Findings
	d := levelRoad(road.Assignment{Right: "odd"})
	d.Templates["odd"] = road.Template([]road.TemplateElement{e}, survey.Metre, &findings)
	if r := compute(t, d, "road-template-doubtful"); findings.Count(survey.Warning) != 1 || r.Doubt == "" {
		t.Errorf("the road's doubt is %q, after %v", r.Doubt, findings.List())
	}
}

func TestTemplatesChangeEvenly(t *testing.T) {
	t.Parallel()
	r := compute(t, levelRoad(road.Assignment{Station: 200, Left: "3", Right: "5"}, road.Assignment{Station: 100, Left: "3", Right: "3"},
		road.Assignment{Station: 300, Right: "5"}))
	wantSection(t, r, 90)
	wantSection(t, r, 100, -5, 49.84, -3, 49.94, 0, 50, 3, 49.94, 5, 49.84)
	wantSection(t, r, 150, -5, 49.84, -3, 49.94, 0, 50, 4, 49.92, 6, 49.82)
	wantSection(t, r, 290, -5, 49.84, -3, 49.94, 0, 50, 5, 49.90, 7, 49.80)
	wantSection(t, r, 1000, 0, 50, 5, 49.90, 7, 49.80)
}

func TestSectionsAreLeftOutWhereTheShapeIsUnknown(t *testing.T) {
	t.Parallel()
	r := compute(t, levelRoad(road.Assignment{Right: "3"}, road.Assignment{Station: 100, Right: "path"}, road.Assignment{Station: 200, Right: "lost"}),
		"road-template-missing", "road-no-transition")
	wantSection(t, r, 0, 0, 50, 3, 49.94, 5, 49.84)
	wantSection(t, r, 100, 0, 50, 1, 50)
	for _, station := range []float64{50, 150, 200, 300} {
		wantSection(t, r, station)
	}
}

func TestSuperelevationAndWidening(t *testing.T) {
	t.Parallel()
	// At full banking the left lane rises 6% over 3, and the right falls 6% over 3 + 1.
	full := []float64{-5, 50.08, -3, 50.18, 0, 50, 4, 49.76, 6, 49.66}
	// The edge that is the pivot stays where it was: 49.94 on the left, and 49.92 on the widened right.
	for pivot, lift := range map[road.Side]float64{road.Centre: 0, road.Left: -0.24, road.Right: 0.16} {
		d := levelRoad(road.Assignment{Left: "3", Right: "3"})
		d.Superelevations = []road.Superelevation{
			{Station: 100, Pivot: pivot},
			{Station: 200, Pivot: pivot, Left: road.Banking{Grade: n(6)}, Right: road.Banking{Grade: n(-6), Widening: 1}},
		}
		r := compute(t, d, "road-convention")
		lifted := slices.Clone(full)
		for i := 1; i < len(lifted); i += 2 {
			lifted[i] += lift
		}
		wantSection(t, r, 200, lifted...)
		for _, station := range []float64{90, 100, 210} {
			wantSection(t, r, station, -5, 49.84, -3, 49.94, 0, 50, 3, 49.94, 5, 49.84)
		}
		if pivot == road.Centre {
			wantSection(t, r, 150, -5, 49.96, -3, 50.06, 0, 50, 3.5, 49.86, 5.5, 49.76)
		}
	}
}

func TestSectionsKeepToTheLimit(t *testing.T) {
	t.Parallel()
	d := levelRoad(road.Assignment{Left: "3", Right: "3"})
	d.MostPoints = 100
	if r := compute(t, d); len(r.Stations)+len(r.Sections) > d.MostPoints || len(r.Sections) != 5*len(r.Stations) {
		t.Errorf("%d stations and %d section points", len(r.Stations), len(r.Sections))
	}
	d.Legs = slices.Repeat([]road.Leg{straight(1)}, 50)
	if r := compute(t, d, "road-too-large"); len(r.Sections) > 0 || len(r.Stations) != 51 {
		t.Errorf("%d stations and %d section points", len(r.Stations), len(r.Sections))
	}
}
