package reduce

import (
	"math"

	"fieldbook/survey"
)

// The arithmetic here lets NaN stand for a blank, as survey.Number does.

const (
	earthRadiusM = 6371000
	radian       = 180 / math.Pi // in degrees
)

// bearing brings an angle into [0, 360).
func bearing(degrees float64) float64 {
	degrees -= 360 * math.Floor(degrees/360)
	if degrees >= 360 { // a tiny negative angle rounds up
		return 0
	}
	return degrees
}

// turn returns the shortest rotation from one direction to another.
func turn(from, to float64) float64 { return math.Remainder(to-from, 360) }

// inverse returns the azimuth and distance between two points. Points that
// coincide have no azimuth.
func inverse(from, to survey.Coordinates) (azimuth, distance float64) {
	north, east := to.Northing.Float()-from.Northing.Float(), to.Easting.Float()-from.Easting.Float()
	if north == 0 && east == 0 {
		return math.NaN(), 0
	}
	return bearing(math.Atan2(east, north) * radian), math.Hypot(north, east)
}

// pointing is an observation as if made on face 1 with a perfect instrument.
type pointing struct {
	circle, azimuth, zenith  float64
	slope, horizontal, rise  float64
	instrumentAboveTheTarget float64 // height of instrument less height of target
}

// onFace2 goes by the zenith where there is one: some collectors mislabel the face.
func onFace2(o *survey.Observation) bool {
	return o.Kind == survey.Raw && (o.Zenith.Float() > 180 || o.Reversed && !hasZenith(o))
}

// hasZenith reports whether the vertical circle was read. Collectors write zero for one that was not.
func hasZenith(o *survey.Observation) bool {
	return !o.Zenith.Blank() && (o.Zenith.Float() != 0 || hasDistance(o))
}

// measured reads a distance. Collectors write zero for an angle-only reading.
func measured(distance survey.Number) float64 {
	if distance.Float() > 0 {
		return distance.Float()
	}
	return math.NaN()
}

func hasDistance(o *survey.Observation) bool {
	return o.SlopeDistance.Float() > 0 || o.HorizontalDistance.Float() > 0
}

func fold(o *survey.Observation, c *survey.Corrections) pointing {
	p := pointing{
		circle: o.Horizontal.Float(), azimuth: o.Azimuth.Float(), zenith: o.Zenith.Float(),
		slope: measured(o.SlopeDistance), horizontal: measured(o.HorizontalDistance), rise: o.VerticalDistance.Float(),
	}
	if o.Kind != survey.Raw {
		return p
	}
	if !hasZenith(o) {
		p.zenith = math.NaN()
	}
	p.instrumentAboveTheTarget = o.InstrumentHeight.Float() - o.TargetHeight.Float()
	p.slope *= 1 + c.PPM.Or(0)/1e6
	horizontal, vertical := c.HorizontalCollimation.Or(0), c.VerticalCollimation.Or(0)
	if onFace2(o) {
		p.zenith, p.circle, p.azimuth = 360-p.zenith-vertical, p.circle-horizontal+180, p.azimuth+180
	} else {
		p.zenith, p.circle = p.zenith+vertical, p.circle+horizontal
	}
	return p
}

// level returns how much of a turn of the circle shows at the target: 1 on a level
// sight, and less on a steep one, where the circle magnifies every error.
func (p pointing) level() float64 {
	const steepest = 0.05
	return max(survey.Known(math.Sin(p.zenith/radian)).Or(1), steepest)
}

func (p pointing) heightsDiffer(other pointing) bool {
	return math.Abs(p.instrumentAboveTheTarget-other.instrumentAboveTheTarget) > 0
}

// direction returns the azimuth, given what turns a circle reading into one.
func (p pointing) direction(orientation float64) float64 {
	if math.IsNaN(p.azimuth) {
		return bearing(p.circle + orientation)
	}
	return bearing(p.azimuth)
}

// components returns the horizontal distance and the rise along the line of sight.
func (p pointing) components() (horizontal, rise float64) {
	sin, cos := math.Sincos(p.zenith / radian)
	horizontal, rise = p.horizontal, p.rise
	switch {
	case !math.IsNaN(horizontal):
	case !math.IsNaN(p.zenith):
		horizontal = p.slope * sin
	default:
		horizontal = math.Sqrt(p.slope*p.slope - rise*rise)
	}
	switch {
	case !math.IsNaN(rise):
	case !math.IsNaN(p.slope):
		rise = p.slope * cos
	case sin > 1e-9: // a plumb sight has no horizontal distance to scale from
		rise = horizontal * cos / sin
	}
	return horizontal, rise
}

// leg is the way from a station's mark to a target's.
type leg struct {
	azimuth, horizontal, rise float64
	// seaLevelRadius is the earth's radius if the horizontal distance is
	// still to be reduced to sea level, which needs the station's elevation.
	seaLevelRadius float64
	// elevation is the target's, if the record states it.
	elevation survey.Number
}

// reduce applies the heights and corrections that an observation of its kind still lacks.
func (p pointing) reduce(azimuth float64, kind survey.ObservationKind, c *survey.Corrections, unit survey.LengthUnit) leg {
	l := leg{azimuth: azimuth}
	l.horizontal, l.rise = p.components()
	if kind == survey.Reduced {
		return l
	}
	radius := earthRadiusM / unit.Metres()
	if k := c.Refraction.Float(); kind == survey.Raw && !math.IsNaN(k+l.rise) {
		q := l.horizontal / (2 * radius)
		l.horizontal, l.rise = l.horizontal-(2-k)*q*l.rise, l.rise+(1-k)*q*l.horizontal
	}
	l.rise += p.instrumentAboveTheTarget
	l.horizontal *= c.Scale.Or(1)
	if c.SeaLevel {
		l.seaLevelRadius = radius
	}
	return l
}

// from returns where the leg ends.
func (l leg) from(station survey.Coordinates) survey.Coordinates {
	horizontal := l.horizontal
	if l.seaLevelRadius > 0 {
		mean := station.Elevation.Or(0) + survey.Known(l.rise).Or(0)/2
		horizontal *= (l.seaLevelRadius - mean) / l.seaLevelRadius
	}
	sin, cos := math.Sincos(l.azimuth / radian)
	return survey.Coordinates{
		Northing:  survey.Known(station.Northing.Float() + horizontal*cos),
		Easting:   survey.Known(station.Easting.Float() + horizontal*sin),
		Elevation: survey.Known(l.elevation.Or(station.Elevation.Float() + l.rise)),
	}
}
