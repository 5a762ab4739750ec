package jobrows

import (
	"context"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/pg"
	"fieldbook/store/internal/table"
	"fieldbook/survey"
)

var extents = table.Map("extents", "job_id",
	table.Col("west", func(e *survey.Extent) any { return table.Number(&e.West) }),
	table.Col("south", func(e *survey.Extent) any { return table.Number(&e.South) }),
	table.Col("east", func(e *survey.Extent) any { return table.Number(&e.East) }),
	table.Col("north", func(e *survey.Extent) any { return table.Number(&e.North) }),
)

// extentPart lets a job be found by place. The job's other rows give the extent
// again, so it is not read back.
var extentPart = part{
	write: func(ctx context.Context, tx pgx.Tx, id pg.JobID, job *survey.Job) error {
		if extent := job.Extent(); !extent.West.Blank() {
			return extents.Write(ctx, tx, id, []survey.Extent{extent})
		}
		return nil
	},
	read: func(context.Context, pgx.Tx, pg.JobID, *survey.Job) error { return nil },
}
