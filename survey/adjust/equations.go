package adjust

import (
	"container/heap"
	"fmt"
	"maps"
	"slices"
)

// equations are the normal equations of a leveling network, kept as its graph.
//
// They are solved by sparse Cholesky factorisation in minimum-degree order,
// which removes spurs and the marks along lines at almost no cost. What
// remains, the core of well-connected junctions, is solved as a dense matrix.
type equations struct {
	rows []*row // by mark; nil if held or eliminated
	left int    // how many are not nil
}

// row is one mark's equation. The diagonal is not stored but summed from the
// weights, so that elimination only adds and no digits cancel.
type row struct {
	ties   map[int]float64 // weight towards each other unknown mark
	anchor float64         // weight towards the held marks
	right  float64         // the right-hand side
}

const (
	// Dense arithmetic takes over once every mark is tied to one in
	// denseShare of the others, or to more than maxTies.
	denseShare = 16
	maxTies    = 256
	// maxCore bounds the dense matrix at 128 MiB. A grid of 100 by 100 marks,
	// far tighter than any real network, leaves a core of under 1,000.
	maxCore = 4096
)

// observe adds to the equation of mark that it lies rise above other.
func (eq *equations) observe(mark, other int, weight, rise float64) {
	r := eq.rows[mark]
	if r == nil {
		return
	}
	r.right += weight * rise
	if eq.rows[other] == nil {
		r.anchor += weight
	} else {
		r.ties[other] += weight
	}
}

// diagonal returns the diagonal element and the marks tied to this one. They
// are sorted, so that sums round alike on every run.
func (r *row) diagonal() (sum float64, tied []int) {
	sum, tied = r.anchor, slices.Sorted(maps.Keys(r.ties))
	for _, other := range tied {
		sum += r.ties[other]
	}
	return sum, tied
}

func (eq *equations) solve() (*solution, error) {
	steps := eq.reduce()
	if eq.left > maxCore {
		return nil, fmt.Errorf("the network has %d closely interconnected junctions, and the limit is %d: adjust it in parts",
			eq.left, maxCore)
	}
	s := newSolution(len(eq.rows))
	if err := s.solveCore(eq); err != nil {
		return nil, err
	}
	for _, st := range slices.Backward(steps) {
		s.substitute(st)
	}
	return s, nil
}

// step is one elimination. It gives the mark's shift as its own part plus
// shares of the shifts of the marks it was then tied to.
type step struct {
	mark               int
	ownShift, variance float64
	tied               []int
	shares             []float64
}

// reduce eliminates marks, those with fewest ties first, down to the core.
func (eq *equations) reduce() []step {
	var queue candidates
	for mark, r := range eq.rows {
		if r != nil {
			heap.Push(&queue, candidate{mark, len(r.ties)})
		}
	}
	var steps []step
	for len(queue) > 0 {
		next := heap.Pop(&queue).(candidate)
		if r := eq.rows[next.mark]; r == nil || len(r.ties) != next.ties {
			continue // out of date: a newer entry took its place
		}
		if next.ties > min(maxTies, eq.left/denseShare) {
			break
		}
		st := eq.eliminate(next.mark)
		for _, mark := range st.tied {
			heap.Push(&queue, candidate{mark, len(eq.rows[mark].ties)})
		}
		steps = append(steps, st)
	}
	return steps
}

// eliminate replaces a mark by direct ties between its neighbours.
func (eq *equations) eliminate(mark int) step {
	r := eq.rows[mark]
	diagonal, tied := r.diagonal()
	st := step{mark: mark, ownShift: r.right / diagonal, variance: 1 / diagonal, tied: tied}
	for _, other := range tied {
		st.shares = append(st.shares, r.ties[other]/diagonal)
	}
	for i, other := range tied {
		neighbour := eq.rows[other]
		delete(neighbour.ties, mark)
		neighbour.anchor += st.shares[i] * r.anchor
		neighbour.right += st.shares[i] * r.right
		for j, third := range tied {
			if j != i {
				neighbour.ties[third] += st.shares[i] * st.shares[j] * diagonal
			}
		}
	}
	eq.rows[mark] = nil
	eq.left--
	return st
}

type candidate struct{ mark, ties int }

// candidates is a heap with the fewest ties on top.
type candidates []candidate

func (c candidates) Len() int           { return len(c) }
func (c candidates) Less(i, j int) bool { return c[i].ties < c[j].ties }
func (c candidates) Swap(i, j int)      { c[i], c[j] = c[j], c[i] }
func (c *candidates) Push(x any)        { *c = append(*c, x.(candidate)) }

func (c *candidates) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}
