package leveling

import (
	"math"
	"slices"

	"fieldbook/survey"
)

// Loop is a closed circuit of sections, within one line or over several.
type Loop struct {
	Line int   // of the section that closes it
	SSNs []int // in order, ending where it began

	LengthM                   survey.Number
	MisclosureMM, CorrectedMM survey.Number
	ToleranceMM               survey.Number
	WithinTolerance           *bool // nil if it cannot be judged

	route []*Section
}

// graph joins marks by the sections that have a mean.
type graph struct {
	touching map[int][]*Section
	// parent is a union-find forest, which spares the search for a route that
	// does not exist.
	parent map[int]int
	steps  int // taken by all searches so far
}

// mostSteps bounds the search for loops, which in a network wired at random
// grows with the square of its size. A grid of 9,999 marks takes far fewer.
const mostSteps = 5_000_000

func newGraph() *graph { return &graph{touching: map[int][]*Section{}, parent: map[int]int{}} }

func (g *graph) add(s *Section) {
	if s.MeanM.Blank() {
		return
	}
	g.touching[s.From], g.touching[s.To] = append(g.touching[s.From], s), append(g.touching[s.To], s)
	if from, to := g.root(s.From), g.root(s.To); from != to {
		g.parent[to] = from
	}
}

func (g *graph) root(ssn int) int {
	for {
		parent, ok := g.parent[ssn]
		if !ok {
			return ssn
		}
		if grandparent, ok := g.parent[parent]; ok {
			g.parent[ssn] = grandparent
		}
		ssn = parent
	}
}

// route returns the fewest sections that lead from one mark to another, or nil.
func (g *graph) route(from, to int) []*Section {
	if from == to || g.root(from) != g.root(to) {
		return nil
	}
	// Searching from the far end leaves each mark the section to go on by.
	onward := map[int]*Section{to: nil}
	for queue := []int{to}; onward[from] == nil; queue = queue[1:] {
		for _, s := range g.touching[queue[0]] {
			g.steps++
			next := s.other(queue[0])
			if _, seen := onward[next]; !seen {
				onward[next], queue = s, append(queue, next)
			}
			if next == from {
				break
			}
		}
	}
	var route []*Section
	for at := from; at != to; at = onward[at].other(at) {
		route = append(route, onward[at])
	}
	return route
}

// tally is the sum along a route.
type tally struct {
	ssns                       []int
	lengthM, meanM, correctedM float64
}

func follow(from int, route []*Section) tally {
	t := tally{ssns: []int{from}}
	for _, s := range route {
		t.lengthM += s.LengthM.Float()
		t.meanM += s.leaving(from) * s.MeanM.Float()
		t.correctedM += s.leaving(from) * s.CorrectedM.Float()
		from = s.other(from)
		t.ssns = append(t.ssns, from)
	}
	return t
}

// pooled returns the tolerance over a route whose sections may be of differing
// standards: their factors add in quadrature, weighted by length.
func pooled(route []*Section, factor func(*Section) survey.Number) survey.Number {
	var squares, length float64
	for _, s := range route {
		f := factor(s).Float()
		squares, length = squares+f*f*s.LengthM.Float(), length+s.LengthM.Float()
	}
	return ToleranceMM(survey.Known(math.Sqrt(squares/length)), survey.Known(length))
}

// closeLoops returns a set of independent loops: one for each section that
// joins two marks already joined, by the shortest way round. If it gives up, it
// also returns the section at which it did.
func closeLoops(sections []*Section) (loops []Loop, gaveUp *Section) {
	g := newGraph()
	for _, s := range sections {
		if s.MeanM.Blank() {
			continue
		}
		if g.steps > mostSteps {
			return loops, s
		}
		if route := g.route(s.To, s.From); route != nil {
			route = append(slices.Clip(route), s)
			t := follow(s.To, route)
			loop := Loop{
				Line: s.Line, SSNs: t.ssns, LengthM: significant(t.lengthM, 1e-6),
				MisclosureMM: significant(t.meanM*mmPerM, 1e-6), CorrectedMM: significant(t.correctedM*mmPerM, 1e-6),
				ToleranceMM: pooled(route, func(s *Section) survey.Number { return s.loopFactor }), route: route,
			}
			loop.WithinTolerance = within(loop.MisclosureMM, loop.ToleranceMM)
			loops = append(loops, loop)
		}
		g.add(s)
	}
	return loops, nil
}
