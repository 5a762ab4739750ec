package road

import (
	"fmt"

	"fieldbook/survey"
)

// tally is the first finding of one kind in a design, and the lines of them all.
type tally struct {
	first survey.Finding
	lines survey.Lines
}

func (t *tally) add(f survey.Finding) {
	if t.lines.Add(f.Line); t.lines.Count() == 1 {
		t.first = f
	}
}

func (t *tally) report(add func(survey.Finding)) {
	if n := t.lines.Count(); n > 1 {
		t.first.Message += fmt.Sprintf(" (%d times, on %s)", n, &t.lines)
	}
	if t.lines.Count() > 0 {
		add(t.first)
	}
}
