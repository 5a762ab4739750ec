// Package chart lays out small plots, for a template to write as SVG.
//
// Places are percentages of the plotting area, so that one drawing fits any
// screen while its text and dots keep their size.
package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Style says what a series means, and names its class in the style sheet.
type Style string

// The styles.
const (
	Primary   Style = "primary"
	Secondary Style = "secondary"
	Tertiary  Style = "tertiary"
	Limit     Style = "limit"
	Alarm     Style = "alarm"
)

// Chart is what to draw.
type Chart struct {
	Title string
	X, Y  Axis
	// Square gives both axes one scale, with zero in the middle.
	Square bool
	// Series are drawn in order, the last on top.
	Series []Series
}

// Series is points that belong together.
type Series struct {
	Name       string
	Style      Style
	Line, Dots bool
	Points     []Point
}

// Point is a value. One with NaN in it breaks the line.
type Point struct {
	X, Y float64
	// Label stands beside its dot if there is room, and Note appears over it.
	Label, Note string
	Link        string
}

// drawable also rules out values so large that their differences would overflow.
func (p Point) drawable() bool { return math.Abs(p.X) < 1e100 && math.Abs(p.Y) < 1e100 }

// Drawing is a chart laid out.
type Drawing struct {
	Title          string
	Square         bool
	XLabel, YLabel string
	XTicks, YTicks []Tick
	Layers         []Layer
}

// Layer is a series laid out.
type Layer struct {
	Name  string
	Style Style
	Path  string // SVG path data in a box of 100 by 100, or ""
	Dots  []Dot
}

// Dot is a point laid out.
type Dot struct {
	X, Y              float64
	Label, Note, Link string
}

// Anchor returns the text-anchor that keeps the dot's label within the plot.
func (d Dot) Anchor() string {
	switch {
	case d.X < 8:
		return "start"
	case d.X > 92:
		return "end"
	}
	return "middle"
}

// mostDots is how many a line may have before they hide it.
const mostDots = 200

// Draw lays the chart out. It returns nil if there is nothing to draw.
func (c Chart) Draw() *Drawing {
	var xs, ys []float64
	for _, s := range c.Series {
		for _, p := range s.Points {
			if p.drawable() {
				xs, ys = append(xs, p.X), append(ys, p.Y)
			}
		}
	}
	if xs == nil {
		return nil
	}
	if c.Square {
		reach := 1.1 * max(-slices.Min(xs), slices.Max(xs), -slices.Min(ys), slices.Max(ys))
		xs, ys = []float64{-reach, reach}, []float64{-reach, reach}
	}
	c.Y.Reversed = !c.Y.Reversed // SVG counts downwards
	x, y := c.X.fit(xs), c.Y.fit(ys)
	d := &Drawing{Title: c.Title, Square: c.Square, XLabel: c.X.Label, YLabel: c.Y.Label, XTicks: x.ticks(), YTicks: y.ticks()}
	for _, s := range c.Series {
		if slices.ContainsFunc(s.Points, Point.drawable) {
			d.Layers = append(d.Layers, layOut(s, x, y))
		}
	}
	d.thinLabels()
	return d
}

func layOut(s Series, x, y scale) Layer {
	layer := Layer{Name: s.Name, Style: s.Style}
	var path strings.Builder
	joined := false
	for _, p := range s.Points {
		if !p.drawable() {
			joined = false
			continue
		}
		dot := Dot{x.place(p.X), y.place(p.Y), p.Label, p.Note, p.Link}
		if s.Dots && (!s.Line || len(s.Points) <= mostDots) {
			layer.Dots = append(layer.Dots, dot)
		}
		if !s.Line {
			continue
		}
		at := strconv.FormatFloat(dot.X, 'f', -1, 64) + " " + strconv.FormatFloat(dot.Y, 'f', -1, 64)
		if joined {
			path.WriteString("L" + at)
		} else {
			path.WriteString("M" + at + "h0") // which shows even if no point follows
		}
		joined = true
	}
	layer.Path = path.String()
	return layer
}

// thinLabels drops the labels that would crowd those of the layers above.
func (d *Drawing) thinLabels() {
	const across, down = 16, 7
	var kept []Dot
	for _, layer := range slices.Backward(d.Layers) {
		for i, dot := range layer.Dots {
			if dot.Label == "" {
				continue
			}
			if slices.ContainsFunc(kept, func(k Dot) bool { return math.Abs(k.X-dot.X) < across && math.Abs(k.Y-dot.Y) < down }) {
				layer.Dots[i].Label = ""
			} else {
				kept = append(kept, dot)
			}
		}
	}
}
