package sdr

import (
	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

// check follows a "Check only" note, which the field book stores before a shot
// to a known point that must not replace the point.
type check struct {
	open   bool
	target string // once the first shot has named it
}

// The specification shows the note only as printed, so its columns are not relied on.
var (
	actionNote    = pattern(`(?i)^\s*action\b`)
	checkOnlyNote = pattern(`(?i)^\s*(action\W*)?check\W?only\b`)
)

// readNote starts a check, or ends one at a note of another action. The crew's
// own notes (NM) count only in the field book's full wording.
func (c *check) readNote(kind, note string) {
	switch action := actionNote().MatchString(note); {
	case checkOnlyNote().MatchString(note) && (action || kind != "13NM"):
		*c = check{open: true}
	case action:
		*c = check{}
	}
}

// covers reports whether a record is part of the check: either face of the shot,
// in any view. Whatever else follows, but for a height, ends it.
func (c *check) covers(kind string, record *layout.Record) bool {
	if !c.open {
		return false
	}
	var target string
	switch t := record.Type; {
	case t.Code == "03", t.Code == "57":
		return false
	case kind[2:] == "KI", kind[2:] == "AJ": // not shots
	case statesPosition(t):
		target = record.Text("point")
	case t.Code == "09", t.Code == "11", t.Code == "16", t.Code == "17":
		target = record.Text("target")
	}
	if c.target == "" {
		c.target = target
	}
	c.open = target != "" && samePoint(target, c.target)
	return c.open
}

// statesPosition reports whether a type is a view of a shot that gives its
// coordinates. Those of a check are kept as a record, and are no version of the point.
func statesPosition(t *layout.Type) bool { return t.Code == "08" || t.Code == "18" }

func (r *reader) markCheckShot() {
	if o := &r.job.Observations[len(r.job.Observations)-1]; o.Role != survey.IgnoredShot {
		o.Role = survey.CheckShot
	}
}
