package store

import (
	"context"

	"fieldbook/store/internal/load"
	"fieldbook/store/internal/pg"
	"fieldbook/survey"
)

// Move is what reading files again did to a point.
type Move struct {
	Project string `json:"project" table:"PROJECT"`
	Job     JobID  `json:"job_id" table:"JOB"` // that now gives it, or that last did
	JobName string `json:"job_name" table:"JOB NAME"`
	Name    string `json:"name" table:"POINT"`
	// Winner is set for the version that holds in the project, and unset for a job's own.
	Winner bool `json:"is_winner" table:"WINNER,rare"`
	// Change lists what happened: moved, gained, lost, doubted, and the like.
	Change string `json:"change" table:"CHANGE"`
	// Plan is how far it moved, and Height how far it rose, in metres.
	Plan   survey.Number `json:"plan_m" table:"PLAN M,4"`
	Height survey.Number `json:"height_m" table:"HEIGHT M,4"`
	// Doubt is the code of the finding that says why it may be wrong.
	Doubt survey.Code `json:"doubt" table:"DOUBT"`
	File  FileID      `json:"file_id"`
}

// RelatedFiles share projects, so that reading one again may move the points of another.
type RelatedFiles struct {
	Files []FileID

	group load.Related
}

// Reloader is Reload within a ReloadRelated.
type Reloader func(ctx context.Context, file FileID, reading *survey.Reading, project string) ([]Change, error)

// Relate sorts files into groups that cannot move each other's points.
func (s *Store) Relate(ctx context.Context, files []StoredFile) ([]RelatedFiles, error) {
	groups, err := load.Relate(ctx, s.pool, each(files, StoredFile.inner))
	return each(groups, func(g load.Related) RelatedFiles { return RelatedFiles{ids[FileID](g.Files), g} }), err
}

// ReloadRelated lets work reload a group's files, and returns the points that
// differ afterwards. With rehearse, all is rolled back; work must then make one
// reload at a time, and may be run again after a deadlock.
func (s *Store) ReloadRelated(ctx context.Context, group RelatedFiles, rehearse bool, work func(Reloader) error) ([]Move, error) {
	moves, err := load.ReloadRelated(ctx, s.pool, group.group, rehearse, func(reload load.Reloader) error {
		return work(func(ctx context.Context, file FileID, reading *survey.Reading, project string) ([]Change, error) {
			changes, err := reload(ctx, pg.FileID(file), reading, project)
			return each(changes, changeOf), err
		})
	})
	return each(moves, func(m load.Move) Move {
		return Move{m.Project, JobID(m.Job), m.JobName, m.Name, m.Winner, m.Change, m.Plan, m.Height, m.Doubt, FileID(m.File)}
	}), err
}
