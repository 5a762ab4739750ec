package fieldsim

import (
	"math"
	"math/rand/v2"
)

// dice makes every choice of one simulation, from its seed.
type dice struct{ *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 0))} }

func (d dice) chance(p float64) bool { return d.Float64() < p }

func (d dice) between(low, high float64) float64 { return low + d.Float64()*(high-low) }

// count returns a whole number from low to high, both included.
func (d dice) count(low, high int) int { return low + d.IntN(high-low+1) }

// eitherWay returns a size between low and high, with either sign.
func (d dice) eitherWay(low, high float64) float64 { return oneOf(d, -1.0, 1) * d.between(low, high) }

// noise is normal, cut off at three sigma: a crew would measure a wilder value again.
func (d dice) noise(sigma float64) float64 {
	for {
		if n := d.NormFloat64(); math.Abs(n) <= 3 {
			return n * sigma
		}
	}
}

// near returns p with noise in each coordinate.
func (d dice) near(p Position, plan, height float64) Position {
	return Position{p.North + d.noise(plan), p.East + d.noise(plan), p.Height + d.noise(height)}
}

func oneOf[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }
