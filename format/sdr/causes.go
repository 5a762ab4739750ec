package sdr

import (
	"fmt"

	"fieldbook/survey"
)

// causes gathers a job's findings so that one cause gives one finding, however
// many records show it.
type causes struct {
	index  map[cause]int
	groups []group
}

// cause tells findings of one code apart. Its key must not hold a record's
// values, or a large file would have as many causes as lines.
type cause struct {
	code survey.Code
	key  string
}

// group is the first finding of a cause, and all the lines that show it.
type group struct {
	first  survey.Finding
	lines  survey.Lines
	latest int
}

// add returns the finding that stands for f, valid until the next call.
func (c *causes) add(key string, f survey.Finding) *survey.Finding {
	i, seen := c.index[cause{f.Code, key}]
	if !seen {
		if i = len(c.groups); c.index == nil {
			c.index = map[cause]int{}
		}
		c.index[cause{f.Code, key}] = i
		c.groups = append(c.groups, group{first: f})
	}
	g := &c.groups[i]
	if f.Line != g.latest {
		g.latest = f.Line
		g.lines.Add(f.Line)
	}
	return &g.first
}

func (c *causes) report(findings *survey.Findings) {
	for _, g := range c.groups {
		if n := g.lines.Count(); n > 1 {
			g.first.Message += fmt.Sprintf(" (%d times, on %s)", n, &g.lines)
		}
		findings.Add(g.first)
	}
}

// tell adds a finding on the line being read. Those with the same format have one cause.
func (r *reader) tell(check survey.Check, format string, args ...any) *survey.Finding {
	return r.causes.add(format, check.At(r.line.Number, format, args...))
}

// doubt adds a finding on one field of the record being read.
func (r *reader) doubt(check survey.Check, name, format string, args ...any) {
	f, v := r.record.Find(name)
	r.causes.add(name+format, check.At(r.line.Number, format, args...).In(name, f.Column, v.Text))
}
