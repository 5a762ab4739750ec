// Package road computes a road from its design: the centre line in plan, its
// profile, and the cross sections that templates give it.
//
// A part of a design that cannot be computed costs itself and what rests on
// it. Where a design can be read in two ways, the road carries a doubt.
package road

import (
	"cmp"
	"math"
	"slices"

	"fieldbook/survey"
)

var (
	// A part of a road's design is impossible or incomplete, so its plan or its profile is computed only that far.
	cutShort = survey.Check{Code: "road-cut-short", Severity: survey.Warning,
		Advice: "correct the design, and send the road again"}
	// A road is scaled or superelevated, which collectors do in ways that their specifications leave open; the message says how it was done.
	convention = survey.Check{Code: "road-convention", Severity: survey.Info,
		Advice: "compare one cross section with the collector's"}
	// A road has so many stations and template points that its cross sections were not computed.
	tooLarge = survey.Check{Code: "road-too-large", Severity: survey.Warning,
		Advice: "send the road in a file of its own, or divide it"}
)

// Design is a road as a file states it, in the terms of survey.Road.
type Design struct {
	Line int // of the road's own record
	Unit survey.LengthUnit
	// Scale is blank for none.
	Scale survey.Number

	// The start of the centre line. Its azimuth may be blank if a straight comes first.
	Station, Azimuth survey.Number
	Start            survey.Coordinates
	Legs             []Leg

	Vertices []Vertex

	// Assignments and Superelevations may be in any order.
	Assignments     []Assignment
	Superelevations []Superelevation
	// Templates holds those that Assignments name, as far as they are known.
	Templates map[string][]survey.TemplatePoint

	// MostPoints bounds the stations and section points together. Stations are
	// spaced more widely to fit. Those that the design itself names are always given.
	MostPoints int
}

// near is how far apart two stations may be and count as one, given that
// designs are sent with three decimals.
const near = 0.0005

// computation is the state of one run.
type computation struct {
	Design
	road     *survey.Road
	findings *survey.Findings
}

// Compute works out a road, and reports what stood in the way.
func Compute(d Design, findings *survey.Findings) *survey.Road {
	c := computation{Design: d, road: &survey.Road{Scale: survey.Known(d.Scale.Or(1))}, findings: findings}
	c.layOutPlan()
	c.layOutProfile()
	if len(c.road.Elements) == 0 {
		return c.road
	}
	if d.Scale.Or(1) != 1 {
		findings.Add(convention.At(d.Line, "horizontal distances are multiplied by %s to give coordinates; stations are not", d.Scale))
	}
	width, named := c.prepareSections(), c.namedStations()
	if width > 0 && len(named)*(1+width) > d.MostPoints {
		findings.Add(tooLarge.At(d.Line, "%d stations with up to %d points each are more than the limit of %d points", len(named), width, d.MostPoints))
		width = 0
	}
	for _, station := range c.withRegular(named, d.MostPoints/(1+width)) {
		centre := c.centreAt(station)
		if c.road.Stations = append(c.road.Stations, centre); width > 0 {
			c.addSection(&centre)
		}
	}
	return c.road
}

// doubt adds a finding that puts the whole road in doubt.
func (c *computation) doubt(f survey.Finding) {
	c.findings.Add(f)
	c.road.Doubt = cmp.Or(c.road.Doubt, f.Code)
}

// span returns the first and last station of the centre line.
func (c *computation) span() (first, last float64) {
	end := &c.road.Elements[len(c.road.Elements)-1]
	return c.Station.Float(), end.Station.Float() + end.Length.Float()
}

// namedStations returns, in order, the stations at which the design changes.
func (c *computation) namedStations() []float64 {
	first, last := c.span()
	stations := []float64{last}
	for i := range c.road.Elements {
		stations = append(stations, c.road.Elements[i].Station.Float())
	}
	for _, p := range c.road.Profile {
		stations = append(stations, p.StartStation.Float(), p.Station.Float(), p.EndStation.Float())
	}
	for _, a := range c.Assignments {
		stations = append(stations, a.Station)
	}
	for _, s := range c.Superelevations {
		stations = append(stations, s.Station)
	}
	return distinct(slices.DeleteFunc(stations, func(s float64) bool { return s < first || s > last }))
}

// withRegular adds round stations: every 10 m or 25 ft, or as close as gives at most that many in all.
func (c *computation) withRegular(stations []float64, most int) []float64 {
	interval, room := 10.0, float64(most-len(stations))
	if c.Unit != survey.Metre {
		interval = 25
	}
	if room < 2 {
		return stations
	}
	first, last := c.span()
	for (last-first)/interval+1 > room {
		interval *= 2
	}
	from := math.Ceil(first / interval)
	for i := range int(math.Floor(last/interval)-from) + 1 {
		stations = append(stations, (from+float64(i))*interval)
	}
	return distinct(stations)
}

func distinct(stations []float64) []float64 {
	slices.Sort(stations)
	return slices.CompactFunc(stations, func(a, b float64) bool { return math.Abs(a-b) < near })
}

// governing returns the index of the last item that starts at or before a station, or -1.
func governing[T any](items []T, station float64, start func(T) float64) int {
	i, _ := slices.BinarySearchFunc(items, station+near, func(item T, s float64) int { return cmp.Compare(start(item), s) })
	return i - 1
}

func (c *computation) centreAt(station float64) survey.RoadStation {
	i := governing(c.road.Elements, station, func(e survey.RoadElement) float64 { return e.Station.Float() })
	e := &c.road.Elements[max(i, 0)]
	at, azimuth := along(e, station-e.Station.Float(), c.road.Scale.Float())
	centre := survey.RoadStation{Station: survey.Known(station), Coordinates: coordinates(at), Azimuth: degrees(azimuth)}
	centre.Elevation, centre.Grade = profileAt(c.road.Profile, station)
	return centre
}
