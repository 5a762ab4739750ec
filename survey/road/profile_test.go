package road_test

import (
	"math"
	"testing"

	"fieldbook/survey"
	"fieldbook/survey/road"
)

func vertex(station, elevation float64) road.Vertex {
	return road.Vertex{Station: n(station), Elevation: n(elevation)}
}

func parabola(station, elevation, length float64) road.Vertex {
	return road.Vertex{Station: n(station), Elevation: n(elevation), Length: n(length)}
}

func withProfile(vertices ...road.Vertex) road.Design {
	d := northward(straight(1000))
	d.Vertices = vertices
	return d
}

// From +3% to −2% over 400: y = 106 + 0.03 x − 0.05 x² / 800 from station 200,
// with its summit 240 along and 2.5 below the vertex at the middle.
func TestParabolicCrest(t *testing.T) {
	t.Parallel()
	r := compute(t, withProfile(vertex(0, 100), parabola(400, 112, 400), vertex(900, 102)))
	for station, values := range map[float64][2]float64{
		0: {100, 3}, 200: {106, 3}, 300: {108.375, 1.75}, 400: {109.5, 0.5}, 440: {109.6, 0}, 600: {108, -2}, 700: {106, -2}, 900: {102, -2}, 910: {blank, blank},
	} {
		s := stationOf(t, r, station)
		want(t, "station "+s.Station.String(), 1e-9, numbers(s.Elevation, s.Grade), values[:]...)
	}
}

// Steep grades, on which a circle and a parabola differ by decimetres.
func TestCircularCurveKeepsItsRadius(t *testing.T) {
	t.Parallel()
	const radius, in, out = 900.0, -0.30, 0.10
	for _, sag := range []float64{1, -1} {
		r := compute(t, withProfile(vertex(0, -500*in*sag), road.Vertex{Station: n(500), Elevation: n(0), Radius: n(radius)}, vertex(1000, 500*out*sag)))
		// The centre lies one radius from both grade lines, which pass through the vertex.
		x := radius * (math.Hypot(1, out) - math.Hypot(1, in)) / (in - out)
		z := in*x + radius*math.Hypot(1, in)
		first, last := 500+x+radius*in/math.Hypot(1, in), 500+x+radius*out/math.Hypot(1, out)
		want(t, "the curve's ends", 1e-9, numbers(r.Profile[1].StartStation, r.Profile[1].EndStation), first, last)
		for _, s := range r.Stations {
			run := s.Station.Float() - 500
			elevation := max(in*run, out*run)
			if first < run+500 && run+500 < last {
				elevation = z - math.Sqrt(radius*radius-(run-x)*(run-x))
			}
			want(t, "station "+s.Station.String(), 1e-9, numbers(s.Elevation), elevation*sag)
		}
	}
}

func TestCurvesMayTouch(t *testing.T) {
	t.Parallel()
	r := compute(t, withProfile(vertex(0, 0), parabola(100, 4, 200), parabola(300, 0, 200.001), vertex(500, 4)))
	want(t, "where they meet", 1e-6, numbers(stationOf(t, r, 200).Elevation), 2.00001)
}

func TestFaultyProfileStopsWhereItIsCertain(t *testing.T) {
	t.Parallel()
	sound := []road.Vertex{vertex(0, 0), parabola(100, 4, 100)}
	for name, c := range map[string]struct {
		rest  []road.Vertex
		codes []survey.Code
	}{
		"overlap":      {[]road.Vertex{parabola(300, 0, 380), vertex(900, 4)}, []survey.Code{"road-cut-short"}},
		"backwards":    {[]road.Vertex{parabola(300, 0, 20), vertex(250, 4)}, []survey.Code{"road-cut-short"}},
		"no elevation": {[]road.Vertex{parabola(300, 0, 20), vertex(900, blank)}, []survey.Code{"road-cut-short"}},
		"unfinished":   {[]road.Vertex{parabola(300, 0, 20)}, nil},
	} {
		r := compute(t, withProfile(append(sound[:2:2], c.rest...)...), c.codes...)
		want(t, name, 1e-9, numbers(stationOf(t, r, 150).Elevation, stationOf(t, r, 160).Elevation), 3, blank)
	}
	if r := compute(t, withProfile(parabola(0, 0, 10), vertex(100, 1)), "road-cut-short"); len(r.Profile) > 0 {
		t.Errorf("a curve with one grade gives %+v", r.Profile)
	}
}
