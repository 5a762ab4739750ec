package jobrows

import (
	"context"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/pg"
	"fieldbook/store/internal/table"
	"fieldbook/survey"
)

var pickSets = table.Map("pick_sets", "job_id",
	table.Col("surface", func(p *survey.Picks) any { return table.Whole(&p.Surface) }),
	table.Col("unit", func(p *survey.Picks) any { return table.Whole(&p.Unit) }),
	table.Col("positions", func(p *survey.Picks) any { return table.Text(&p.Positions) }),
	table.Col("sound_speed", func(p *survey.Picks) any { return table.Number(&p.SoundSpeed) }),
	table.Col("draft_m", func(p *survey.Picks) any { return table.Number(&p.DraftM) }),
	table.Col("tide_m", func(p *survey.Picks) any { return table.Number(&p.TideM) }),
	table.Col("west", func(p *survey.Picks) any { return table.Number(&p.Extent.West) }),
	table.Col("south", func(p *survey.Picks) any { return table.Number(&p.Extent.South) }),
	table.Col("east", func(p *survey.Picks) any { return table.Number(&p.Extent.East) }),
	table.Col("north", func(p *survey.Picks) any { return table.Number(&p.Extent.North) }),
)

var picks = table.Map("picks", "line",
	table.Col("line", func(p *survey.Pick) any { return table.Integer(&p.Line) }),
	table.Col("recorded_number", func(p *survey.Pick) any { return table.Whole(&p.RecordedNumber) }),
	table.Col("x", func(p *survey.Pick) any { return table.Number(&p.X) }),
	table.Col("y", func(p *survey.Pick) any { return table.Number(&p.Y) }),
	table.Col("depth", func(p *survey.Pick) any { return table.Number(&p.Depth) }),
	table.Col("is_probe", func(p *survey.Pick) any { return table.Boolean(&p.Probe) }),
	table.Col("text", func(p *survey.Pick) any { return table.Text(&p.Text) }),
)

// picksPart keeps a surface that was picked on a sonar line.
var picksPart = part{
	write: func(ctx context.Context, tx pgx.Tx, id pg.JobID, job *survey.Job) error {
		if job.Picks == nil {
			return nil
		}
		if err := pickSets.Write(ctx, tx, id, []survey.Picks{*job.Picks}); err != nil {
			return err
		}
		if err := picks.Write(ctx, tx, id, job.Picks.Rows); err != nil {
			return err
		}
		return refreshSonarStatistics(ctx, tx, "survey.picks", "job_id, recorded_number, is_probe, depth", len(job.Picks.Rows))
	},
	read: func(ctx context.Context, tx pgx.Tx, id pg.JobID, job *survey.Job) (err error) {
		if job.Kind != survey.PicksJob {
			return nil
		}
		if job.Picks, err = pickSets.Only(ctx, tx, id); err != nil {
			return err
		}
		job.Picks.Rows, err = picks.Read(ctx, tx, id)
		return err
	},
}
