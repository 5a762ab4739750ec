package road_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"fieldbook/survey"
	"fieldbook/survey/road"
)

// The worked curve in appendix B of the Spectra Precision FOCUS 2 user guide:
// R 100 m, spirals of 64 m, and a deflection of 111°55'47".
func TestPrintedSpiralCurve(t *testing.T) {
	t.Parallel()
	const deflection, tangent = (111 + 55.0/60 + 47.0/3600) * math.Pi / 180, 182.468
	for _, hand := range []float64{1, -1} {
		r := compute(t, northward(spiral(64, 100*hand), arc(100*deflection-64, 100*hand), spiral(64, 100*hand)))
		want(t, "the first spiral's end", 0.0005, plan(r.Elements[0].End), 63.348, 6.777*hand)
		want(t, "the arc's centre", 0.001, plan(r.Elements[1].Centre), 31.891, 101.700*hand)
		want(t, "the curve's end", 0.002, plan(r.Elements[2].End), tangent*(1+math.Cos(deflection)), tangent*math.Sin(deflection)*hand)
		// The long tangent is X − Y cot τ, with τ = 0.32.
		want(t, "the spiral's tangents", 0.002, plan(r.Elements[0].Intersection), 63.348-6.777/math.Tan(0.32), 0)
	}
}

func TestQuarterCircle(t *testing.T) {
	t.Parallel()
	e := compute(t, northward(arc(50*math.Pi, -100))).Elements[0]
	want(t, "the end", 1e-9, append(plan(e.End), e.EndAzimuth), 100, -100, 270)
	want(t, "the centre and the tangents", 1e-9, append(plan(e.Centre), plan(e.Intersection)...), 0, -100, 100, 0)
}

// walker steps along a line whose curvature changes evenly, by the midpoint rule.
type walker struct{ north, east, heading float64 }

func (w walker) walk(distance, length, first, last, scale float64) walker {
	const steps = 2000
	step, rate := distance/steps, (last-first)/length
	for i := range steps {
		s := float64(i) * step
		middle := w.heading + (first+rate*(s+step/4))*step/2
		w.north, w.east = w.north+scale*step*math.Cos(middle), w.east+scale*step*math.Sin(middle)
		w.heading += (first + rate*(s+step/2)) * step
	}
	return w
}

func TestRandomRoadsAgreeWithNumericalIntegration(t *testing.T) {
	t.Parallel()
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 0))
		between := func(least, most float64) float64 { return least + (most-least)*random.Float64() }
		var legs []road.Leg
		var curvatures [][2]float64
		for range 3 {
			radius := between(40, 900) * float64(1-2*random.IntN(2))
			k := 1 / radius
			legs = append(legs, straight(between(5, 90)), spiral(between(20, 110), radius), arc(between(5, 200), radius), spiral(between(20, 110), radius))
			curvatures = append(curvatures, [2]float64{0, 0}, [2]float64{0, k}, [2]float64{k, k}, [2]float64{k, 0})
		}
		d, scale := northward(legs...), between(0.999, 1.001)
		w, station := walker{between(0, 5e6), between(0, 1e6), between(0, 2*math.Pi)}, between(-100, 9000)
		d.Station, d.Start, d.Azimuth, d.Scale = n(station), at(w.north, w.east), n(w.heading*180/math.Pi), n(scale)
		d.Unit = []survey.LengthUnit{survey.Metre, survey.USFoot}[seed%2]
		r := compute(t, d, "road-convention")

		checked := 0
		for i, leg := range legs {
			length, k := leg.Length.Float(), curvatures[i]
			for ; checked < len(r.Stations) && r.Stations[checked].Station.Float() < station+length+1e-6; checked++ {
				s := r.Stations[checked]
				truth := w.walk(s.Station.Float()-station, length, k[0], k[1], scale)
				off := math.Remainder(s.Azimuth.Float()-truth.heading*180/math.Pi, 360)
				want(t, "station "+s.Station.String(), 0.0002, append(plan(s.Coordinates), n(off)), truth.north, truth.east, 0)
			}
			w, station = w.walk(length, length, k[0], k[1], scale), station+length
			want(t, "an element's end", 0.0002, plan(r.Elements[i].End), w.north, w.east)
		}
		if checked != len(r.Stations) || checked <= len(legs) {
			t.Fatalf("seed %d: %d of %d stations lie on the road", seed, checked, len(r.Stations))
		}
	}
}

func TestWhichEndOfASpiralHasItsRadius(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		legs        []road.Leg // the second is the spiral
		first, last float64
		sure        bool
	}{
		"into an arc":          {[]road.Leg{straight(9), spiral(40, 200), arc(9, 200)}, blank, 200, true},
		"out of an arc":        {[]road.Leg{arc(9, -200), spiral(40, -200), straight(9)}, -200, blank, true},
		"after a spiral":       {[]road.Leg{spiral(40, 200), spiral(40, 200), straight(9)}, 200, blank, true},
		"with no radius":       {[]road.Leg{arc(9, 200), spiral(40, 0), straight(9)}, 200, blank, true},
		"between two arcs":     {[]road.Leg{arc(9, 400), spiral(40, 200), arc(9, 200)}, 400, 200, false},
		"into the other hand":  {[]road.Leg{arc(9, -400), spiral(40, 200), arc(9, 200)}, blank, 200, false},
		"between straights":    {[]road.Leg{straight(9), spiral(40, 200), straight(9)}, blank, 200, false},
		"out of another curve": {[]road.Leg{arc(9, 400), spiral(40, 200), straight(9)}, 200, blank, false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var codes []survey.Code
			if !c.sure {
				codes = []survey.Code{"road-spiral-assumed"}
			}
			r := compute(t, northward(c.legs...), codes...)
			e := r.Elements[1]
			want(t, "the radii", 0, numbers(e.StartRadius, e.EndRadius), c.first, c.last)
			start := walker{e.Start.Northing.Float(), e.Start.Easting.Float(), e.StartAzimuth.Float() * math.Pi / 180}
			truth := start.walk(40, 40, n(1/c.first).Or(0), n(1/c.last).Or(0), 1)
			if want(t, "the end", 1e-6, plan(e.End), truth.north, truth.east); (r.Doubt == "") != c.sure {
				t.Errorf("the doubt is %q", r.Doubt)
			}
		})
	}
}

func TestStraightsToAPointAndOnABearing(t *testing.T) {
	t.Parallel()
	d := northward(road.Leg{Kind: survey.Straight, To: at(0, 0)}, road.Leg{Kind: survey.Straight, To: at(30, 40)},
		road.Leg{Kind: survey.Straight, Azimuth: n(180), Length: n(0)}, arc(5*math.Pi, 10))
	d.Azimuth, d.Scale = survey.Number{}, n(0.5)
	r := compute(t, d, "road-convention")
	want(t, "the straight", 1e-5, numbers(r.Elements[0].Length, r.Elements[0].StartAzimuth), 100, 53.13010)
	want(t, "the arc's end", 1e-9, plan(r.Elements[1].End), 25, 35)
}

func TestCurveOfTheWrongHandIsInDoubt(t *testing.T) {
	t.Parallel()
	onward := road.Leg{Kind: survey.Straight, Azimuth: n(28.6479), Length: n(100)} // half a radian to the right
	compute(t, northward(arc(100, 200), onward))
	if r := compute(t, northward(arc(100, -200), onward), "road-kink"); r.Doubt != "road-kink" {
		t.Errorf("the doubt is %q", r.Doubt)
	}
}

func TestImpossibleElementEndsTheCentreLine(t *testing.T) {
	t.Parallel()
	for _, leg := range []road.Leg{arc(10, 0), arc(blank, 50), arc(1e15, 1e-3), spiral(700, 100), spiral(10, blank), straight(blank)} {
		r := compute(t, northward(straight(20), leg, arc(5, 100)), "road-cut-short")
		if last := r.Stations[len(r.Stations)-1]; len(r.Elements) != 1 || last.Station != n(20) {
			t.Errorf("after %+v the road runs to %v", leg, last.Station)
		}
	}
	for _, spoil := range []func(*road.Design){
		func(d *road.Design) { d.Azimuth = survey.Number{} },
		func(d *road.Design) { d.Station = survey.Number{} },
		func(d *road.Design) { d.Start.Easting = survey.Number{} },
	} {
		d := northward(arc(10, 100))
		if spoil(&d); len(compute(t, d, "road-cut-short").Stations) > 0 {
			t.Errorf("%+v has stations", d)
		}
	}
}

func TestStationsAreRoundAndBounded(t *testing.T) {
	t.Parallel()
	d := northward(straight(33), straight(30))
	d.Unit, d.Station = survey.Foot, n(-12)
	var got []survey.Number
	for _, s := range compute(t, d).Stations {
		got = append(got, s.Station)
	}
	want(t, "the stations", 0, append(got, survey.Number{}), -12, 0, 21, 25, 50, 51, blank)

	d = northward(straight(9e15))
	if count := len(compute(t, d).Stations); count > d.MostPoints || count < d.MostPoints/2 {
		t.Errorf("%d stations for a limit of %d", count, d.MostPoints)
	}
}
