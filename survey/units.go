package survey

import (
	"fmt"
	"math"
	"strings"
)

// LengthUnit is the unit of a job's coordinates and distances.
type LengthUnit string

// The two feet differ by 2 ppm, which is feet at state plane coordinates.
const (
	Metre  LengthUnit = "m"
	Foot   LengthUnit = "ft"
	USFoot LengthUnit = "us-ft"
)

// ParseLengthUnit reads a unit's symbol or one of its usual names.
func ParseLengthUnit(name string) (LengthUnit, error) {
	switch strings.ToLower(name) {
	case "m", "metre", "metres", "meter", "meters":
		return Metre, nil
	case "ft", "ift", "foot", "feet":
		return Foot, nil
	case "us-ft", "usft", "ftus", "sft":
		return USFoot, nil
	}
	return "", fmt.Errorf("unknown length unit %q: use m, ft or us-ft", name)
}

// Metres returns the length of one unit. It is NaN for an unknown unit, so
// that nothing is converted on a guess.
func (u LengthUnit) Metres() float64 {
	switch u {
	case Metre:
		return 1
	case Foot:
		return 0.3048
	case USFoot:
		return 1200.0 / 3937
	}
	return math.NaN()
}

// Convert returns a length given in u as a length in another unit.
func (u LengthUnit) Convert(length Number, to LengthUnit) Number {
	if u == to {
		return length
	}
	return Known(length.Float() * u.Metres() / to.Metres())
}

// AngleUnit is the unit in which a job's angles were recorded.
type AngleUnit string

// A circle has 360 degrees, 400 gons or 6400 mils.
const (
	Degree AngleUnit = "degree"
	Gon    AngleUnit = "gon"
	Mil    AngleUnit = "mil"
)

// Degrees returns the size of one unit, or NaN for an unknown unit.
func (u AngleUnit) Degrees() float64 {
	switch u {
	case Degree:
		return 1
	case Gon:
		return 360.0 / 400
	case Mil:
		return 360.0 / 6400
	}
	return math.NaN()
}
