// Package project holds the rules that relate one job to another: which is a
// revision of which, and what a job may borrow from the rest of its project.
//
// Each rule is a function of the jobs' content and of people's decisions alone,
// so its result cannot depend on the order in which jobs arrived.
package project

import (
	"bytes"

	"fieldbook/survey"
)

// Status is what makes a job count in current reports or not, and when.
// The ID type identifies a job; its zero value is no job.
type Status[ID comparable] struct {
	SupersededBy ID
	Withdrawn    bool
	RedatedTo    survey.Time
}

// Revision is a job of the same project, format and name as another, whose
// records are a prefix of that one's, or the other way round, or both.
type Revision[ID comparable] struct {
	Job ID
	// Earlier and Later say how it stands to the other job. A job is both to itself.
	Earlier, Later bool
	// Content is the same for two downloads of the same records.
	Content string
	// Rank orders revisions by length, and equal ones by their files' content.
	Rank []byte
	// Decided is what people decided about this very job.
	Decided Status[ID]
}

// StatusOf returns the status of self, given all its revisions, itself included.
//
// It is superseded by the longest that continues it, unless that one is
// withdrawn. Two downloads of the same records share what was decided about
// either, so that sending a job again cannot undo a decision; a corrected date
// also passes on to longer revisions, which were kept by the same clock.
func StatusOf[ID comparable](self Revision[ID], revisions []Revision[ID]) Status[ID] {
	var (
		none                  ID
		next, dated, replaced best[ID]
	)
	withdrawn := map[string]bool{}
	for _, r := range revisions {
		withdrawn[r.Content] = withdrawn[r.Content] || r.Decided.Withdrawn
	}
	yielded := map[string]bool{} // to self, by somebody's decision
	for _, r := range revisions {
		yielded[r.Content] = yielded[r.Content] || r.Decided.SupersededBy == self.Job
	}
	for _, r := range revisions {
		same := r.Content == self.Content
		if r.Later && !yielded[r.Content] && (same || !withdrawn[r.Content]) && bytes.Compare(r.Rank, self.Rank) > 0 {
			next.offer(r)
		}
		if r.Earlier && r.Decided.RedatedTo != 0 {
			dated.offer(r)
		}
		if by := r.Decided.SupersededBy; same && by != none && by != self.Job {
			replaced.offer(r)
		}
	}
	status := Status[ID]{SupersededBy: next.Job, Withdrawn: withdrawn[self.Content], RedatedTo: dated.Decided.RedatedTo}
	if replaced.Job != none {
		status.SupersededBy = replaced.Decided.SupersededBy
	}
	return status
}

// best is the revision of the highest rank so far.
type best[ID comparable] struct{ Revision[ID] }

func (b *best[ID]) offer(r Revision[ID]) {
	if bytes.Compare(r.Rank, b.Rank) > 0 {
		b.Revision = r
	}
}
