package store

import (
	"context"

	"fieldbook/store/internal/projects"
	"fieldbook/survey"
)

// Decision says who changes something, and why. Every change is logged with it.
type Decision = projects.Decision

// ProjectSettings are what a person can set for a project.
type ProjectSettings = projects.ProjectSettings

// Pin says where a point of a project is to be held, whatever any job says.
// With neither a job nor coordinates, it is held where it is now.
type Pin = projects.Pin

// CreateProject makes a project. Its settings are the defaults, as edit leaves
// them; edit may be nil.
func (s *Store) CreateProject(ctx context.Context, name string, edit func(*ProjectSettings), d Decision) error {
	return projects.CreateProject(ctx, s.pool, name, edit, d)
}

// SetProject changes a project's settings to what edit makes of them.
func (s *Store) SetProject(ctx context.Context, name string, edit func(*ProjectSettings), d Decision) error {
	return projects.SetProject(ctx, s.pool, name, edit, d)
}

// Enrol puts those of a file's jobs that are in no project yet into one, which
// it creates if need be, and returns the file's outcome.
func (s *Store) Enrol(ctx context.Context, file FileID, project string) (Outcome, error) {
	return projects.Enrol(ctx, s.pool, file, project)
}

// AddJobs moves jobs into a project, out of any other. Their earlier revisions go
// with them, since one that stayed behind would count again there.
func (s *Store) AddJobs(ctx context.Context, project string, jobs []JobID, d Decision) error {
	return projects.AddJobs(ctx, s.pool, project, jobs, d)
}

// RemoveJobs takes jobs and their earlier revisions out of a project. They stay in the archive.
func (s *Store) RemoveJobs(ctx context.Context, project string, jobs []JobID, d Decision) error {
	return projects.RemoveJobs(ctx, s.pool, project, jobs, d)
}

// Pin holds a point, in place of any earlier pin of it.
func (s *Store) Pin(ctx context.Context, pin Pin, d Decision) error {
	return projects.SetPin(ctx, s.pool, pin, d)
}

// Unpin lets the project's jobs decide a point again.
func (s *Store) Unpin(ctx context.Context, project, name string, d Decision) error {
	return projects.Unpin(ctx, s.pool, project, name, d)
}

// Withdraw takes a job out of current reports. A shorter revision that it
// superseded counts again.
func (s *Store) Withdraw(ctx context.Context, job JobID, d Decision) error {
	return projects.Withdraw(ctx, s.pool, job, d)
}

// Reinstate undoes Withdraw.
func (s *Store) Reinstate(ctx context.Context, job JobID, d Decision) error {
	return projects.Reinstate(ctx, s.pool, job, d)
}

// Redate says when a job's field work really began. All its times move by the
// same amount. The zero Time undoes it.
func (s *Store) Redate(ctx context.Context, job JobID, to survey.Time, d Decision) error {
	return projects.Redate(ctx, s.pool, job, to, d)
}

// Supersede marks a job as replaced by another of the same project, although
// their records differ. For by, 0 undoes it.
func (s *Store) Supersede(ctx context.Context, job, by JobID, d Decision) error {
	return projects.Supersede(ctx, s.pool, job, by, d)
}
