package road

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"fieldbook/survey"
)

var (
	// A road names a template that is not in its file, so it has no cross sections where that applies.
	templateMissing = survey.Check{Code: "road-template-missing", Severity: survey.Info,
		Advice: "for cross sections, send the road and its templates in one transfer"}
	// A road passes from one template to another with a different number of elements, so it has no cross sections between them.
	noTransition = survey.Check{Code: "road-no-transition", Severity: survey.Warning,
		Advice: "give both templates the same number of elements, some of no width if need be"}
	// A road uses a template that is in doubt, so its cross sections are too.
	templateDoubtful = survey.Check{Code: "road-template-doubtful", Severity: survey.Info,
		Advice: "see the template's own findings"}
)

// Assignment gives a road its templates at a station. Each changes evenly into
// the next one on its side, and holds as it is if no other follows.
type Assignment struct {
	Line        int
	Station     float64
	Left, Right string // "" for none
}

// Superelevation banks and widens a road at a station. Its values change evenly
// to those of the next. It has no effect before the first and after the last.
type Superelevation struct {
	Line        int
	Station     float64
	Left, Right Banking
	// Pivot is the side whose outermost banked point keeps its elevation.
	Pivot Side
}

// Banking is what a Superelevation does to the elements of one side that take part in it.
type Banking struct {
	Grade    survey.Number // positive rises outward; blank keeps the template's
	Widening float64
}

// Side is the sign of an offset.
type Side int

// The sides.
const (
	Left Side = iota - 1
	Centre
	Right
)

func onSide[T any](side Side, left, right T) T {
	if side == Left {
		return left
	}
	return right
}

// prepareSections orders what gives cross sections, and reports its gaps. It
// returns the most points that a section can have.
func (c *computation) prepareSections() (width int) {
	c.Assignments = slices.SortedStableFunc(slices.Values(c.Assignments), func(a, b Assignment) int { return cmp.Compare(a.Station, b.Station) })
	c.Superelevations = slices.SortedStableFunc(slices.Values(c.Superelevations), func(a, b Superelevation) int { return cmp.Compare(a.Station, b.Station) })
	var missing, mismatched tally
	reported := map[string]bool{"": true}
	for _, side := range []Side{Left, Right} {
		widest, before := 0, ""
		for _, a := range c.Assignments {
			name := onSide(side, a.Left, a.Right)
			points, from := c.template(name), c.template(before)
			switch _, known := c.Templates[name]; {
			case !known && !reported[name]:
				reported[name] = true
				missing.add(templateMissing.At(a.Line, "template %q is not in the file", name))
			case points != nil && from != nil && len(points) != len(from):
				mismatched.add(noTransition.At(a.Line, "template %q has %d elements and %q before it has %d", name, len(points), before, len(from)))
			}
			widest, before = max(widest, len(points)), name
		}
		width += widest
	}
	missing.report(c.findings.Add)
	mismatched.report(c.findings.Add)
	if width == 0 {
		return 0
	}
	if len(c.Superelevations) > 0 {
		c.findings.Add(convention.At(c.Superelevations[0].Line,
			"superelevation and widening change evenly between their stations, and a positive grade rises away from the centre line"))
	}
	return width + 1
}

// template returns a template's points without its side slope, which needs the ground.
func (c *computation) template(name string) []survey.TemplatePoint {
	points := c.Templates[name]
	if n := len(points); n > 0 && points[n-1].SideSlope {
		return points[:n-1]
	}
	return points
}

func blend(a, b, share float64) float64 {
	if share == 0 {
		return a
	}
	return a + (b-a)*share
}

// shareOf returns how far a station lies from one to another, from 0 to 1.
func shareOf(station, from, to float64) float64 {
	if station < from+near {
		return 0
	}
	return (station - from) / (to - from)
}

// templateAt returns one side's shape at a station, before any banking.
func (c *computation) templateAt(station float64, side Side) []survey.TemplatePoint {
	i := governing(c.Assignments, station, func(a Assignment) float64 { return a.Station })
	if i < 0 {
		return nil
	}
	from, to := c.Assignments[i], c.Assignments[min(i+1, len(c.Assignments)-1)]
	name, nextName := onSide(side, from.Left, from.Right), onSide(side, to.Left, to.Right)
	points := slices.Clone(c.template(name))
	share := shareOf(station, from.Station, to.Station)
	if nextName == name || nextName == "" || share == 0 {
		return points
	}
	next := c.template(nextName)
	if len(next) != len(points) {
		return nil
	}
	var offset, height float64
	for i := range points {
		p := &points[i]
		p.Offset = survey.Known(blend(p.Offset.Float(), next[i].Offset.Float(), share))
		p.Height = survey.Known(blend(p.Height.Float(), next[i].Height.Float(), share))
		p.Grade = firstKnown([]float64{100 * (p.Height.Float() - height) / (p.Offset.Float() - offset), p.Grade.Float()})
		p.Doubt = cmp.Or(p.Doubt, next[i].Doubt)
		offset, height = p.Offset.Float(), p.Height.Float()
	}
	return points
}

// superelevationAt returns the two between which a station lies. They are zero where there is none.
func (c *computation) superelevationAt(station float64) (from, to Superelevation, share float64) {
	all := c.Superelevations
	i := governing(all, station, func(s Superelevation) float64 { return s.Station })
	if i < 0 || station >= all[len(all)-1].Station+near {
		return from, to, 0
	}
	from, to = all[i], all[min(i+1, len(all)-1)]
	return from, to, shareOf(station, from.Station, to.Station)
}

// bank widens and tilts one side's points. It returns how far the tilt alone raised the outermost.
func bank(points []survey.TemplatePoint, from, to Banking, share float64) (raised float64) {
	var inner, wider, higher float64
	for i := range points {
		p := &points[i]
		width, grade := p.Offset.Float()-inner, p.Grade.Or(0)
		inner = p.Offset.Float()
		if p.Widened {
			widening := blend(from.Widening, to.Widening, share)
			width, wider, higher = width+widening, wider+widening, higher+widening*grade/100
		}
		if banked := blend(from.Grade.Or(grade), to.Grade.Or(grade), share); p.Superelevated && banked != grade {
			raised += width * (banked - grade) / 100
		}
		p.Offset, p.Height = survey.Known(inner+wider), survey.Known(p.Height.Float()+higher+raised)
	}
	return raised
}

// addSection adds the cross section at a point of the centre line, if a template gives one.
func (c *computation) addSection(centre *survey.RoadStation) {
	station := centre.Station.Float()
	left, right := c.templateAt(station, Left), c.templateAt(station, Right)
	if len(left)+len(right) == 0 {
		return
	}
	from, to, share := c.superelevationAt(station)
	raised := [...]float64{bank(left, from.Left, to.Left, share), 0, bank(right, from.Right, to.Right, share)}
	drop := blend(raised[from.Pivot-Left], raised[to.Pivot-Left], share)

	across := cmplx.Rect(c.road.Scale.Float(), radians(centre.Azimuth)+math.Pi/2)
	add := func(side Side, position int, p *survey.TemplatePoint) {
		if p.Offset.Blank() {
			return
		}
		offset, height := float64(side)*p.Offset.Float(), p.Height.Float()-drop
		at := coordinates(place(centre.Coordinates) + complex(offset, 0)*across)
		at.Elevation = survey.Known(centre.Elevation.Float() + height)
		c.road.Sections = append(c.road.Sections, survey.SectionPoint{Station: centre.Station, Position: int(side) * position,
			Offset: survey.Known(offset), Height: survey.Known(height), Coordinates: at, Description: p.Description})
		if p.Doubt != "" && c.road.Doubt == "" {
			c.doubt(templateDoubtful.At(c.Line, "a template of the road is in doubt (%s), from its line %d", p.Doubt, p.Line))
		}
	}
	for i := range slices.Backward(left) {
		add(Left, i+1, &left[i])
	}
	add(Centre, 0, &survey.TemplatePoint{Offset: survey.Known(0), Height: survey.Known(0)})
	for i := range right {
		add(Right, i+1, &right[i])
	}
}
