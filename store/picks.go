package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"fieldbook/survey"
)

var pickSets = table[survey.Picks]{"pick_sets", "job_id", []column[survey.Picks]{
	{"surface", func(p *survey.Picks) any { return whole(&p.Surface) }},
	{"unit", func(p *survey.Picks) any { return whole(&p.Unit) }},
	{"positions", func(p *survey.Picks) any { return text(&p.Positions) }},
	{"sound_speed", func(p *survey.Picks) any { return number(&p.SoundSpeed) }},
	{"draft_m", func(p *survey.Picks) any { return number(&p.DraftM) }},
	{"tide_m", func(p *survey.Picks) any { return number(&p.TideM) }},
	{"west", func(p *survey.Picks) any { return number(&p.Extent.West) }},
	{"south", func(p *survey.Picks) any { return number(&p.Extent.South) }},
	{"east", func(p *survey.Picks) any { return number(&p.Extent.East) }},
	{"north", func(p *survey.Picks) any { return number(&p.Extent.North) }},
}}

var picks = table[survey.Pick]{"picks", "line", []column[survey.Pick]{
	{"line", func(p *survey.Pick) any { return integer(&p.Line) }},
	{"recorded_number", func(p *survey.Pick) any { return whole(&p.RecordedNumber) }},
	{"x", func(p *survey.Pick) any { return number(&p.X) }},
	{"y", func(p *survey.Pick) any { return number(&p.Y) }},
	{"depth", func(p *survey.Pick) any { return number(&p.Depth) }},
	{"is_probe", func(p *survey.Pick) any { return boolean(&p.Probe) }},
	{"text", func(p *survey.Pick) any { return text(&p.Text) }},
}}

// picksPart keeps a surface that was picked on a sonar line.
var picksPart = part{
	write: func(ctx context.Context, tx pgx.Tx, id JobID, job *survey.Job) error {
		if job.Picks == nil {
			return nil
		}
		if err := pickSets.write(ctx, tx, id, []survey.Picks{*job.Picks}); err != nil {
			return err
		}
		if err := picks.write(ctx, tx, id, job.Picks.Rows); err != nil {
			return err
		}
		return refreshSonarStatistics(ctx, tx, "survey.picks", "job_id, recorded_number, is_probe, depth", len(job.Picks.Rows))
	},
	read: func(ctx context.Context, tx pgx.Tx, id JobID, job *survey.Job) (err error) {
		if job.Kind != survey.PicksJob {
			return nil
		}
		if job.Picks, err = pickSets.only(ctx, tx, id); err != nil {
			return err
		}
		job.Picks.Rows, err = picks.read(ctx, tx, id)
		return err
	},
}
