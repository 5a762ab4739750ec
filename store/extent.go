package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"fieldbook/survey"
)

var extents = table[survey.Extent]{"extents", "job_id", []column[survey.Extent]{
	{"west", func(e *survey.Extent) any { return number(&e.West) }},
	{"south", func(e *survey.Extent) any { return number(&e.South) }},
	{"east", func(e *survey.Extent) any { return number(&e.East) }},
	{"north", func(e *survey.Extent) any { return number(&e.North) }},
}}

// extentPart lets a job be found by place. The job's other rows give the extent
// again, so it is not read back.
var extentPart = part{
	write: func(ctx context.Context, tx pgx.Tx, id JobID, job *survey.Job) error {
		if extent := job.Extent(); !extent.West.Blank() {
			return extents.write(ctx, tx, id, []survey.Extent{extent})
		}
		return nil
	},
	read: func(context.Context, pgx.Tx, JobID, *survey.Job) error { return nil },
}
