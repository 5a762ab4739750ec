package sdr

import (
	"slices"
	"strings"

	"fieldbook/survey"
)

var (
	// A set was marked bad on the instrument, so its observations are kept and not used.
	badSet = survey.Check{Code: "sdr-bad-set", Severity: survey.Info,
		Advice: "nothing to do"}
	// A set has fewer observations than its record counts.
	shortSet = survey.Check{Code: "sdr-short-set", Severity: survey.Warning,
		Advice: "the observations present are used; check whether the set was abandoned or lines were lost"}
)

// sets follows the sets of a job.
type sets struct {
	number int // of the latest
	// Of the set that is taking observations:
	open        bool
	line        int
	count, seen int // count is 0 if the record gives none
	bad         bool

	// In SDR2x, set records follow their observations from V04-02 on.
	// trailing says so for those before line trailingUntil.
	trailing      bool
	trailingUntil int
}

func (r *reader) readSet() {
	count, bad := int(r.record.Number("count").Or(0)), r.record.Text("bad_set") == "2"
	if bad {
		r.doubt(badSet, "bad_set", "the set is marked bad, and its observations are not used")
	}
	r.requireStation()
	r.startSet(count, bad)
}

// loseSet leaves out a set whose record cannot say whether it was bad.
func (r *reader) loseSet() { r.startSet(0, true) }

func (r *reader) startSet(count int, bad bool) {
	r.endSet()
	s := &r.sets
	s.number++
	s.open, s.line, s.count, s.seen, s.bad = true, r.line.Number, count, 0, bad
	if r.table.Layout != SDR2x || !r.setsTrail() {
		return
	}
	shots := r.job.Observations[r.station.oriented:]
	first := len(shots)
	for first > 0 && isLoose(&shots[first-1]) && (count == 0 || len(shots)-first < count) {
		first--
	}
	for i := first; i < len(shots); i++ {
		s.admit(&shots[i])
	}
	r.endSet()
}

func isLoose(o *survey.Observation) bool { return o.Kind == survey.Raw && o.Set == 0 }

// setsTrail reports whether this run of sets ends in a set record rather than
// in a raw observation.
func (r *reader) setsTrail() bool {
	s := &r.sets
	if r.line.Number < s.trailingUntil {
		return s.trailing
	}
	s.trailing = true
	for _, line := range r.ahead {
		s.trailingUntil = line.Number + 1
		switch kind := kindOf(line.Text); {
		case kind == markToMark, strings.HasPrefix(kind, "07"), strings.HasPrefix(kind, "02"), strings.HasPrefix(kind, "25"):
			return s.trailing
		case strings.HasPrefix(kind, "09"):
			s.trailing = false
		case strings.HasPrefix(kind, "12"):
			s.trailing = true
		}
	}
	return s.trailing
}

// admit makes an observation a member of the open set, if there is one.
func (s *sets) admit(o *survey.Observation) {
	if !s.open {
		return
	}
	if o.Set, o.Role = s.number, survey.ForesightShot; s.bad {
		o.Role = survey.IgnoredShot
	}
	s.tally()
}

// tally counts an observation of the open set, readable or not.
func (s *sets) tally() {
	if s.seen++; s.seen == s.count {
		s.open = false
	}
}

func (r *reader) endSet() {
	s := &r.sets
	if s.open && s.seen < s.count && !s.bad {
		r.findings.Add(shortSet.At(s.line, "the set counts %d observations but has %d", s.count, s.seen))
	}
	s.open = false
}

// setupsOfSets returns the setups of the sets just before a back-bearing
// record, if the record is theirs: it holds their mean on the backsight, and
// so can only come after them.
func (r *reader) setupsOfSets(backsight string) []int {
	all, first, sighted := r.job.Observations, len(r.job.Observations), false
	for i := len(all) - 1; i >= r.station.oriented && !isLoose(&all[i]); i-- {
		if all[i].Set != 0 {
			first, sighted = i, sighted || samePoint(all[i].Target, backsight)
		}
	}
	if first == len(all) || r.kind != "07SC" && (!sighted || r.current().BacksightLine != 0) {
		return nil
	}
	// Shots before the sets keep the setup that they have.
	shared := all[first].Setup
	if slices.ContainsFunc(all[r.station.oriented:first], func(o survey.Observation) bool { return o.Setup == shared && isLoose(&o) }) ||
		r.job.Setups[shared-1].BacksightLine != 0 {
		r.moveToCopy(shared, all[first:])
	}
	var setups []int
	for i := range all[first:] {
		if o := &all[first+i]; o.Set != 0 && (setups == nil || setups[len(setups)-1] != o.Setup) {
			setups = append(setups, o.Setup)
		}
	}
	return setups
}

// moveToCopy gives those of shots that are in a setup a copy of it.
func (r *reader) moveToCopy(setup int, shots []survey.Observation) {
	r.job.Setups = append(r.job.Setups, r.job.Setups[setup-1])
	for i := range shots {
		if shots[i].Setup == setup {
			shots[i].Setup = len(r.job.Setups)
		}
	}
	if r.station.setup == setup {
		r.station.setup = len(r.job.Setups)
	}
}
