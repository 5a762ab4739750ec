package chart

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestDraw(t *testing.T) {
	t.Parallel()
	points := []Point{{X: 0, Y: 1, Label: "a"}, {X: 0.5, Y: 1, Label: "crowded"}, {Y: math.NaN()}, {X: 27, Y: 3, Label: "b"}}
	d := Chart{Y: Axis{Zero: true, Reversed: true}, Series: []Series{{Line: true, Dots: true, Points: points}, {Name: "empty"}}}.Draw()
	// X runs from 0 to 30, and Y from 0 at the top to 3.
	want := []Layer{{Path: "M0 33.33h0L1.67 33.33M90 100h0", Dots: []Dot{{X: 0, Y: 33.33, Label: "a"}, {X: 1.67, Y: 33.33}, {X: 90, Y: 100, Label: "b"}}}}
	if diff := cmp.Diff(want, d.Layers); diff != "" {
		t.Error(diff)
	}
	if d.XTicks[3] != (Tick{50, "15"}) || d.YTicks[1] != (Tick{16.67, "0.5"}) {
		t.Errorf("ticks %v and %v", d.XTicks, d.YTicks)
	}
	if d := (Chart{Series: []Series{{Points: []Point{{Y: math.NaN()}, {X: math.Inf(1)}}}}}).Draw(); d != nil {
		t.Errorf("nothing is drawn as %+v", d)
	}
}

func TestSquareKeepsShapes(t *testing.T) {
	t.Parallel()
	dots := Chart{Square: true, Series: []Series{{Dots: true, Points: []Point{{}, {X: 40, Y: 4}}}}}.Draw().Layers[0].Dots
	if east, north := dots[1].X-50, 50-dots[1].Y; dots[0] != (Dot{X: 50, Y: 50}) || math.Abs(east/north-10) > 0.05 {
		t.Errorf("%+v", dots)
	}
}

func TestAnyValuesFitAFewDistinctTicks(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	value := func() float64 { return float64(random.IntN(3)) * random.NormFloat64() * math.Pow10(random.IntN(40)-20) }
	for range 5000 {
		low := value()
		values := []float64{low, low + value()}
		s := Axis{Zero: random.IntN(2) == 0, Whole: random.IntN(2) == 0}.fit(values)
		ticks := s.ticks()
		if len(ticks) < 2 || len(ticks) > 9 || ticks[0].Label == ticks[1].Label || !(max(s.place(values[0]), s.place(values[1])) <= 100) {
			t.Fatalf("%v gives %+v and %v", values, s, ticks)
		}
	}
}
