package jobrows

import (
	"context"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/pg"
	"fieldbook/store/internal/table"
	"fieldbook/survey"
)

// part is a share of a job's rows that is stored and read back.
type part struct {
	write, read func(ctx context.Context, tx pgx.Tx, id pg.JobID, job *survey.Job) error
}

// slicePart returns the part that keeps one slice of a job in t.
func slicePart[Row any](t *table.Mapping[Row], slice func(*survey.Job) *[]Row) part {
	return part{
		write: func(ctx context.Context, tx pgx.Tx, id pg.JobID, job *survey.Job) error {
			return t.Write(ctx, tx, id, *slice(job))
		},
		read: func(ctx context.Context, tx pgx.Tx, id pg.JobID, job *survey.Job) (err error) {
			*slice(job), err = t.Read(ctx, tx, id)
			return err
		},
	}
}
