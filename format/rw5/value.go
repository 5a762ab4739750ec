package rw5

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"fieldbook/format/internal/field"
	"fieldbook/survey"
)

// mode is the running state that MO records set.
type mode struct {
	unit        survey.LengthUnit
	angles      survey.AngleUnit
	fromSouth   bool
	corrections survey.Corrections
}

// value is a numeric field in the job's unit, or in degrees.
type value struct {
	survey.Number
	// decimals is how many the field had, or inexact if the number alone
	// would not give its text back.
	decimals int
}

const (
	inexact = -1
	// packedDecimals is the MMSS of a packed angle, and mostAngleDecimals the
	// most that survive the conversion to degrees.
	packedDecimals, mostAngleDecimals = 4, 9
)

var (
	errNotNumber = errors.New("is not a number")
	errNotPacked = errors.New("has more than 59 minutes or 60 seconds")
	errNegative  = errors.New("is negative")
	errOverTurn  = errors.New("is more than a full circle")
	errBearing   = errors.New("is not a bearing such as N12.3000W")
	errOffEarth  = errors.New("is not on the earth")
	errTooLarge  = errors.New("is too large")
)

// number reads text, which is not empty, as its form and the mode require.
func (r *reader) number(text string, f form) (value, error) {
	switch f {
	case angle, zenith, azimuth:
		return r.mode.angle(text, f)
	case quadrant:
		return r.mode.bearing(text)
	case latitude, longitude:
		return geographic(text, f, r.degrees.decimal)
	}
	const largest = 1e12 // beyond any coordinate, and far from overflow
	v, decimals, ok := field.Decimal(text)
	switch {
	case !ok:
		return value{}, errNotNumber
	case math.Abs(v) > largest:
		return value{}, errTooLarge
	case f == distance && v < 0:
		return value{}, errNegative
	case f != plain && r.mode.unit != r.job.Unit:
		return value{r.mode.unit.Convert(survey.Known(v), r.job.Unit), inexact}, nil
	}
	return value{survey.Known(v), decimals}, nil
}

func (m *mode) angle(text string, f form) (value, error) {
	degrees, decimals, err := readAngle(text, m.angles)
	switch {
	case err != nil:
		return value{}, err
	case f == zenith && degrees < 0:
		return value{}, errNegative
	case math.Abs(degrees) > 360:
		return value{}, errOverTurn
	case f == azimuth && m.fromSouth:
		degrees, decimals = degrees+180, inexact
	}
	if math.Signbit(degrees) || degrees > 360 {
		degrees, decimals = circle(degrees), inexact
	}
	return value{survey.Known(degrees), decimals}, nil
}

// circle brings an angle of less than two turns either way into [0, 360).
func circle(degrees float64) float64 { return math.Mod(degrees+720, 360) }

func (m *mode) bearing(text string) (value, error) {
	text = strings.ToUpper(text)
	last := len(text) - 1
	if last < 2 || text[0] != 'N' && text[0] != 'S' || text[last] != 'E' && text[last] != 'W' {
		return value{}, errBearing
	}
	// The specification's own example, N123.4500W, runs past its quadrant.
	degrees, _, err := readAngle(trim(text[1:last]), m.angles)
	if err != nil || degrees < 0 || degrees > 180 {
		return value{}, errBearing
	}
	if text[0] == 'S' {
		degrees = 180 - degrees
	}
	if text[last] == 'W' {
		degrees = -degrees
	}
	return value{survey.Known(circle(degrees)), inexact}, nil
}

func geographic(text string, f form, decimalDegrees bool) (value, error) {
	degrees, _, ok := field.Decimal(text)
	if !ok {
		return value{}, errNotNumber
	}
	if !decimalDegrees {
		var err error
		if degrees, _, err = readAngle(text, survey.Degree); err != nil {
			return value{}, err
		}
	}
	if math.Abs(degrees) > 360 || f == latitude && math.Abs(degrees) > 90 {
		return value{}, errOffEarth
	}
	return value{survey.Known(math.Remainder(degrees, 360)), inexact}, nil
}

// readAngle returns in degrees an angle in gons, or packed as D.MMSS with
// decimals of a second. It splits the digits as text: in binary, 10.30 is just
// under ten degrees and thirty minutes.
func readAngle(text string, unit survey.AngleUnit) (degrees float64, decimals int, err error) {
	v, decimals, ok := field.Decimal(text)
	if !ok {
		return 0, 0, errNotNumber
	}
	if decimals > mostAngleDecimals {
		decimals = inexact
	}
	if unit == survey.Gon {
		return v * survey.Gon.Degrees(), decimals, nil
	}
	_, digits, _ := strings.Cut(text, ".")
	digit := func(i int) float64 {
		if i < len(digits) {
			return float64(digits[i] - '0')
		}
		return 0
	}
	minutes, seconds, scale := digit(0)*10+digit(1), digit(2)*10+digit(3), 1.0
	const finest = 16
	for i := packedDecimals; i < min(len(digits), finest); i++ {
		seconds, scale = seconds*10+digit(i), scale*10
	}
	// A writer that rounds the seconds alone arrives at 60 now and then.
	if seconds /= scale; minutes > 59 || seconds > 60 {
		return 0, 0, errNotPacked
	}
	if decimals < packedDecimals || seconds == 60 {
		decimals = inexact
	}
	return math.Copysign(math.Trunc(math.Abs(v))+minutes/60+seconds/3600, v), decimals, nil
}

// packAngle writes degrees as D.MMSS, with at least those four decimals.
func packAngle(degrees float64, decimals int) string {
	perSecond := int64(math.Pow10(decimals - packedDecimals))
	ticks := int64(math.Round(circle(degrees) * 3600 * float64(perSecond)))
	if degrees == 360 {
		ticks = 360 * 3600 * perSecond
	}
	minutes := ticks / (60 * perSecond)
	return fmt.Sprintf("%d.%02d%0*d", minutes/60, minutes%60, decimals-2, ticks%(60*perSecond))
}
