package survey

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Lines gathers the lines that one finding stands for, in bounded memory.
// The zero value is ready for use.
type Lines struct {
	runs    []lineRun // in order, and apart
	count   int
	dropped bool // there are lines after the last run
}

type lineRun struct{ first, last int }

// mostRuns keeps a message to a length that people read.
const mostRuns = 24

// Add notes one more occurrence, on a line. Lines may come in any order.
func (l *Lines) Add(line int) {
	l.count++
	i, _ := slices.BinarySearchFunc(l.runs, line-1, func(r lineRun, before int) int { return r.last - before })
	if i == len(l.runs) || l.runs[i].first > line+1 {
		if l.runs = slices.Insert(l.runs, i, lineRun{line, line}); len(l.runs) > mostRuns {
			l.runs, l.dropped = l.runs[:mostRuns], true
		}
		return
	}
	r := &l.runs[i]
	r.first, r.last = min(r.first, line), max(r.last, line)
	if i+1 < len(l.runs) && l.runs[i+1].first == r.last+1 {
		r.last = l.runs[i+1].last
		l.runs = slices.Delete(l.runs, i+1, i+2)
	}
}

// Count returns the number of occurrences.
func (l *Lines) Count() int { return l.count }

// First returns the lowest line, or 0 if there is none.
func (l *Lines) First() int {
	if len(l.runs) == 0 {
		return 0
	}
	return l.runs[0].first
}

// String lists the lines, as "line 4" or "lines 4, 9-12". A long list ends in "…".
func (l *Lines) String() string {
	if len(l.runs) == 1 && l.runs[0].first == l.runs[0].last {
		return fmt.Sprint("line ", l.First())
	}
	var list []string
	for _, r := range l.runs {
		text := strconv.Itoa(r.first)
		if r.last > r.first {
			text += "-" + strconv.Itoa(r.last)
		}
		list = append(list, text)
	}
	if l.dropped {
		list = append(list, "…")
	}
	return "lines " + strings.Join(list, ", ")
}
