package fieldsim

import "math"

const (
	second = 1.0 / 3600 // of arc, in degrees
	radian = 180 / math.Pi
)

// Position is a place on the site's grid.
type Position struct{ North, East, Height float64 }

// Miss is how far apart two positions are.
type Miss struct{ Plan, Height float64 }

// Within reports whether m is no greater than limit in either part.
func (m Miss) Within(limit Miss) bool { return m.Plan <= limit.Plan && m.Height <= limit.Height }

// Plus returns the sum of two misses.
func (m Miss) Plus(o Miss) Miss { return Miss{m.Plan + o.Plan, m.Height + o.Height} }

func (m Miss) atLeast(o Miss) Miss { return Miss{max(m.Plan, o.Plan), max(m.Height, o.Height)} }

// Miss returns how far p lies from q.
func (p Position) Miss(q Position) Miss { return Miss{p.distance(q), math.Abs(p.Height - q.Height)} }

func (p Position) distance(q Position) float64 { return math.Hypot(q.North-p.North, q.East-p.East) }

func (p Position) azimuth(q Position) float64 {
	return onCircle(math.Atan2(q.East-p.East, q.North-p.North) * radian)
}

func (p Position) toward(azimuth, distance, rise float64) Position {
	sin, cos := math.Sincos(azimuth / radian)
	return Position{p.North + distance*cos, p.East + distance*sin, p.Height + rise}
}

// onCircle brings an angle into [0, 360).
func onCircle(angle float64) float64 { return math.Mod(math.Mod(angle, 360)+360, 360) }

// turn returns the shorter way from one direction to another, clockwise positive.
func turn(from, to float64) float64 { return math.Remainder(to-from, 360) }

// toSecond rounds an angle as an instrument's display does.
func toSecond(angle float64) float64 { return onCircle(math.Round(onCircle(angle)*3600) / 3600) }

func roundTo(value, step float64) float64 { return math.Round(value/step) * step }

// Geographic is a latitude and longitude on WGS 84, north and east positive.
type Geographic struct{ Latitude, Longitude float64 }

// metresPerDegree gives the lengths of a degree of latitude and of longitude at g.
func (g Geographic) metresPerDegree() (north, east float64) {
	const (
		semiMajor    = 6378137
		eccentricity = 0.00669437999014 // squared
	)
	sin, cos := math.Sincos(g.Latitude / radian)
	w := math.Sqrt(1 - eccentricity*sin*sin)
	return semiMajor * (1 - eccentricity) / (w * w * w) / radian, semiMajor / w * cos / radian
}

// Distance returns the metres from g to a place near it.
func (g Geographic) Distance(to Geographic) float64 {
	north, east := g.metresPerDegree()
	return math.Hypot((to.Latitude-g.Latitude)*north, (to.Longitude-g.Longitude)*east)
}

// Site ties the grid to the globe.
type Site struct {
	Centre Position
	Place  Geographic // of the centre
}

// Geographic returns the latitude and longitude of a position.
func (s Site) Geographic(p Position) Geographic {
	north, east := s.Place.metresPerDegree()
	return Geographic{
		Latitude:  s.Place.Latitude + (p.North-s.Centre.North)/north,
		Longitude: s.Place.Longitude + (p.East-s.Centre.East)/east,
	}
}
