package chart

import (
	"math"
	"slices"
	"strconv"
)

// Axis says how to scale values.
type Axis struct {
	Label string
	// Zero makes it reach zero, and Whole keeps its ticks to whole numbers.
	Zero, Whole bool
	// Reversed makes values grow downwards or to the left.
	Reversed bool
}

// Tick is a round value on an axis.
type Tick struct {
	At    float64
	Label string
}

// scale runs over a number of equal steps, from first times step.
type scale struct {
	first, step float64
	steps       int
	reversed    bool
}

// fit returns the scale with steps of 1, 2 or 5 times a power of ten that holds the values.
func (a Axis) fit(values []float64) scale {
	const wanted = 6
	low, high := slices.Min(values), slices.Max(values)
	if a.Zero {
		low, high = min(low, 0), max(high, 0)
	}
	if size := max(math.Abs(low), math.Abs(high)); high-low <= 1e-9*max(size, 1) {
		margin := 1.0
		if size > 1e-9 {
			margin = size / 100
		}
		low, high = low-margin, high+margin
	}
	rough := (high - low) / wanted
	step := math.Pow10(int(math.Floor(math.Log10(rough))))
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*step >= rough || factor == 10 {
			step *= factor
			break
		}
	}
	if a.Whole {
		step = max(step, 1)
	}
	first := math.Floor(low / step)
	return scale{first, step, int(math.Ceil(high/step) - first), a.Reversed}
}

// place returns how far along the axis a value lies, in percent.
func (s scale) place(value float64) float64 {
	share := (value/s.step - s.first) / float64(s.steps)
	if s.reversed {
		share = 1 - share
	}
	return math.Abs(math.Round(share*1e4) / 100)
}

func (s scale) ticks() []Tick {
	decimals := max(0, -int(math.Floor(math.Log10(s.step)+1e-9)))
	ticks := make([]Tick, s.steps+1)
	for i := range ticks {
		value := (s.first + float64(i)) * s.step
		ticks[i] = Tick{s.place(value), strconv.FormatFloat(value, 'f', decimals, 64)}
	}
	return ticks
}
