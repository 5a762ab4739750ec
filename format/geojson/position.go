package geojson

import (
	"fmt"
	"math"
	"strconv"

	"fieldbook/survey"
)

// Position is a place on WGS 84, in degrees.
type Position struct {
	Longitude, Latitude float64
	// EllipsoidHeightM is left out if blank. RFC 7946 allows no other height
	// here, so an elevation or a depth belongs in a Property.
	EllipsoidHeightM survey.Number
}

// Both keep about a tenth of a millimetre.
const (
	degreeDecimals = 9
	heightDecimals = 4
)

func (p Position) validate() error {
	if math.Abs(p.Longitude) <= 180 && math.Abs(p.Latitude) <= 90 { // false for NaN
		return nil
	}
	return fmt.Errorf("longitude %v, latitude %v is not a position in degrees", p.Longitude, p.Latitude)
}

func (p Position) appendTo(b []byte) []byte {
	b = strconv.AppendFloat(append(b, '['), p.Longitude, 'f', degreeDecimals, 64)
	b = strconv.AppendFloat(append(b, ','), p.Latitude, 'f', degreeDecimals, 64)
	if !p.EllipsoidHeightM.Blank() {
		b = strconv.AppendFloat(append(b, ','), p.EllipsoidHeightM.Float(), 'f', heightDecimals, 64)
	}
	return append(b, ']')
}

func appendLine(b []byte, line []Position) []byte {
	return appendArray(b, line, func(b []byte, p Position) []byte { return p.appendTo(b) })
}

func appendArray[T any](b []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	b = append(b, '[')
	for i, item := range items {
		if i > 0 {
			b = append(b, ',')
		}
		b = appendItem(b, item)
	}
	return append(b, ']')
}

// cutAtAntimeridian splits a line wherever the short way between two
// positions crosses 180 degrees (RFC 7946, section 3.1.9). Maps would
// otherwise draw that step the long way round the world.
func cutAtAntimeridian(line []Position) [][]Position {
	var parts [][]Position
	part := append(make([]Position, 0, len(line)), line[0])
	for i, to := range line[1:] {
		if from := line[i]; math.Abs(to.Longitude-from.Longitude) > 180 {
			edge := crossing(from, to)
			parts = append(parts, append(part, edge))
			edge.Longitude = -edge.Longitude
			part = []Position{edge}
		}
		part = append(part, to)
	}
	return append(parts, part)
}

// crossing returns where a step meets the antimeridian, on the side of from.
func crossing(from, to Position) Position {
	before, after := 180-math.Abs(from.Longitude), 180-math.Abs(to.Longitude)
	share := 0.0
	if before > 0 {
		share = before / (before + after)
	}
	between := func(a, b float64) float64 { return a + share*(b-a) }
	return Position{
		Longitude:        math.Copysign(180, from.Longitude),
		Latitude:         between(from.Latitude, to.Latitude),
		EllipsoidHeightM: survey.Known(between(from.EllipsoidHeightM.Float(), to.EllipsoidHeightM.Float())),
	}
}
