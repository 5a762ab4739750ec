package export

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/jackc/pgx/v5"

	"fieldbook/query/internal/doubt"
	"fieldbook/store"
	"fieldbook/survey"
)

// warnOfJob tells of the doubts in a job that is written whole.
func warnOfJob(ctx context.Context, e Request) error {
	causes, err := doubt.OfJob(ctx, e.Store, e.Job.ID)
	if len(causes) > 0 {
		e.Doubtful(causes)
	}
	return err
}

// leaveOutDoubtful drops the doubtful points, and says which they are.
func (s *pointSet) leaveOutDoubtful() {
	tellLeftOut(s.request, doubt.Group(s.Points, s.jobOf))
	s.Points = slices.DeleteFunc(s.Points, func(p survey.PointVersion) bool { return p.Doubt != "" })
}

func tellLeftOut(e Request, causes []doubt.Cause) {
	for _, cause := range causes {
		e.Notify(fmt.Sprintf("left out as doubtful (%s): %s", cause.Reason, cause.Names()))
	}
}

// warn tells of the doubts in the points that are to be written.
func (s *pointSet) warn(ctx context.Context) (err error) {
	if causes := doubt.Group(s.Points, s.jobOf); causes != nil {
		s.request.Doubtful(causes)
	}
	if s.request.Project == "" {
		s.source = s.request.source
		return nil
	}
	jobs := map[store.JobID]bool{}
	for i := range s.Points {
		jobs[s.jobOf(s.Points[i].Name)] = true
	}
	s.source, err = warnOfDamage(ctx, s.request, slices.Collect(maps.Keys(jobs))...)
	return err
}

func (s *pointSet) jobOf(name string) store.JobID {
	if s.request.Project == "" {
		return s.request.Job.ID
	}
	return s.Jobs[name]
}

// warnOfDamage tells of each of jobs whose transfer went wrong. It returns the
// gravest fault among them, if there is one.
func warnOfDamage(ctx context.Context, e Request, jobs ...store.JobID) (worst survey.Integrity, err error) {
	var (
		job       store.JobID
		integrity survey.Integrity
	)
	rows, _ := e.Store.Pool().Query(ctx, `SELECT id, integrity FROM survey.jobs WHERE id = ANY ($1) AND integrity IS NOT NULL ORDER BY id`, jobs)
	_, err = pgx.ForEachRow(rows, []any{&job, &integrity}, func() error {
		if fault := integrity.Fault(); fault != "" {
			e.Notify(fmt.Sprintf("the source of job %d was damaged: %s, so its values may be wrong or incomplete", job, fault))
			if worst != survey.Damaged {
				worst = integrity
			}
		}
		return nil
	})
	if err != nil {
		return "", fmt.Errorf("read how the jobs were transferred: %w", err)
	}
	return worst, nil
}
