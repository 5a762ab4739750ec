package rw5

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fieldbook/survey"
)

// cause is a finding, and the further lines that show the same fault.
type cause struct {
	survey.Finding
	key     string
	further []string // the first few
	count   int
}

// report adds a finding, or joins it to an earlier one of its code and key.
func (r *reader) report(key string, f survey.Finding) {
	// These bound the memory and time that a badly damaged file can take.
	const mostOpen, mostListed = 32, 10
	i := slices.IndexFunc(r.causes, func(c cause) bool { return c.Code == f.Code && c.key == key })
	if i < 0 {
		if len(r.causes) == mostOpen {
			r.reportCauses()
		}
		r.causes = append(r.causes, cause{Finding: f, key: key, count: 1})
		return
	}
	c := &r.causes[i]
	line := strconv.Itoa(f.Line)
	if f.Line == c.Line || slices.Contains(c.further, line) {
		return
	}
	if c.count++; len(c.further) < mostListed {
		c.further = append(c.further, line)
	}
}

func (r *reader) reportCauses() {
	for _, c := range r.causes {
		if c.count > len(c.further)+1 {
			c.further = append(c.further, "…")
		}
		if c.count > 1 {
			c.Message += fmt.Sprintf(" (%d lines in all: %d, %s)", c.count, c.Line, strings.Join(c.further, ", "))
		}
		r.findings.Add(c.Finding)
	}
	r.causes = r.causes[:0]
}
