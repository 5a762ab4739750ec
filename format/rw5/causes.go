package rw5

import (
	"fmt"
	"slices"

	"fieldbook/survey"
)

// cause is a finding, and all the lines that show the same fault.
type cause struct {
	survey.Finding
	key   string
	lines survey.Lines
	last  int
}

// report adds a finding, or joins it to an earlier one of its code and key.
func (r *reader) report(key string, f survey.Finding) {
	const mostOpen = 32 // bounds the memory and time that a badly damaged file can take
	i := slices.IndexFunc(r.causes, func(c cause) bool { return c.Code == f.Code && c.key == key })
	if i < 0 {
		if len(r.causes) == mostOpen {
			r.reportCauses()
		}
		i, r.causes = len(r.causes), append(r.causes, cause{Finding: f, key: key})
	}
	if c := &r.causes[i]; c.last != f.Line {
		c.last = f.Line
		c.lines.Add(f.Line)
	}
}

func (r *reader) reportCauses() {
	for _, c := range r.causes {
		if c.lines.Count() > 1 {
			c.Message += fmt.Sprintf(" (%d times: %s)", c.lines.Count(), &c.lines)
		}
		r.findings.Add(c.Finding)
	}
	r.causes = r.causes[:0]
}
