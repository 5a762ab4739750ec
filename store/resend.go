package store

import (
	"context"
	"fmt"

	"fieldbook/store/internal/jobrows"
	"fieldbook/store/internal/load"
	"fieldbook/store/internal/pg"
	"fieldbook/store/internal/projects"
	"fieldbook/survey"
)

// Precedent is what sending a file's bytes again could overturn.
type Precedent struct {
	// Name is the one it was read under, which names a job that has no name.
	Name string
	// RereadBy last changed how it is read, and RemovedBy last took one of its
	// jobs out of a project. Each is empty if nobody has.
	RereadBy, RemovedBy string
	// Incomplete says why the transfer may have ended early, if all its arrivals say so.
	Incomplete string
}

// Precedent returns that of some bytes, or the zero Precedent if they are not archived.
func (s *Store) Precedent(ctx context.Context, content Content) (Precedent, error) {
	precedent, err := projects.ReadPrecedent(ctx, s.pool, content.SHA256[:])
	return Precedent(precedent), err
}

// Reread is Load with Replace for a reading made with other hints, which is a
// decision: it is logged for each of the file's jobs, with what changed.
func (s *Store) Reread(ctx context.Context, file FileID, reading *survey.Reading, d Decision) (outcome Outcome, loaded bool, err error) {
	o, loaded, err := load.Reread(ctx, s.pool, pg.FileID(file), reading, projects.Decision(d))
	return outcomeOf(o), loaded, err
}

// AddLooseJobs is Enrol as a logged decision.
func (s *Store) AddLooseJobs(ctx context.Context, file FileID, project string, d Decision) (Outcome, error) {
	if err := projects.AddLooseJobs(ctx, s.pool, pg.FileID(file), project, projects.Decision(d)); err != nil {
		return Outcome{}, fmt.Errorf("add jobs to project %s: %w", project, err)
	}
	return s.Outcome(ctx, file)
}

// CurrentFindings returns those of a file's findings that stand, given the
// stations and equipment that other jobs have supplied.
func (s *Store) CurrentFindings(ctx context.Context, file FileID) ([]survey.Finding, error) {
	return jobrows.CurrentFindings(ctx, s.pool, pg.FileID(file))
}
