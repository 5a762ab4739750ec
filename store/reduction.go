package store

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"fieldbook/survey"
	"fieldbook/survey/leveling"
)

var reducedRunnings = table[leveling.Running]{"reduced_runnings", "line", []column[leveling.Running]{
	{"line", func(r *leveling.Running) any { return integer(&r.Line) }},
	{"section_line", func(r *leveling.Running) any { return integer(&r.Section) }},
	{"forward", func(r *leveling.Running) any { return boolean(&r.Forward) }},
	{"length_m", func(r *leveling.Running) any { return number(&r.SightsM) }},
	{"imbalance_m", func(r *leveling.Running) any { return number(&r.ImbalanceM) }},
	{"scale_mm", func(r *leveling.Running) any { return number(&r.ScaleMM) }},
	{"temperature_mm", func(r *leveling.Running) any { return number(&r.TemperatureMM) }},
	{"collimation_mm", func(r *leveling.Running) any { return number(&r.CollimationMM) }},
	{"refraction_mm", func(r *leveling.Running) any { return number(&r.RefractionMM) }},
	{"corrected_m", func(r *leveling.Running) any { return number(&r.CorrectedM) }},
	{"orthometric_mm", func(r *leveling.Running) any { return number(&r.OrthometricMM) }},
	{"not_applied", func(r *leveling.Running) any { return text(&r.NotApplied) }},
	{"outlier", func(r *leveling.Running) any { return boolean(&r.Outlier) }},
}}

var sections = table[leveling.Section]{"sections", byPosition, []column[leveling.Section]{
	{"line", func(s *leveling.Section) any { return integer(&s.Line) }},
	{"heading", func(s *leveling.Section) any { return integer(&s.Heading) }},
	{"from_ssn", func(s *leveling.Section) any { return integer(&s.From) }},
	{"to_ssn", func(s *leveling.Section) any { return integer(&s.To) }},
	{"forward_count", func(s *leveling.Section) any { return &s.Forward }},
	{"backward_count", func(s *leveling.Section) any { return &s.Backward }},
	{"length_m", func(s *leveling.Section) any { return number(&s.LengthM) }},
	{"mean_m", func(s *leveling.Section) any { return number(&s.MeanM) }},
	{"corrected_m", func(s *leveling.Section) any { return number(&s.CorrectedM) }},
	{"orthometric_mm", func(s *leveling.Section) any { return number(&s.OrthometricMM) }},
	{"misclosure_mm", func(s *leveling.Section) any { return number(&s.MisclosureMM) }},
	{"tolerance_mm", func(s *leveling.Section) any { return number(&s.ToleranceMM) }},
	{"within_tolerance", func(s *leveling.Section) any { return &s.WithinTolerance }},
}}

var carriedMarks = table[leveling.Station]{"carried_marks", "line", []column[leveling.Station]{
	{"line", func(s *leveling.Station) any { return integer(&s.Line) }},
	{"section_line", func(s *leveling.Station) any { return integer(&s.Section) }},
	{"spur", func(s *leveling.Station) any { return boolean(&s.Spur) }},
	{"accumulated_m", func(s *leveling.Station) any { return number(&s.AccumulatedM) }},
	{"carried_m", func(s *leveling.Station) any { return number(&s.CarriedM) }},
	{"corrected_m", func(s *leveling.Station) any { return number(&s.CorrectedM) }},
	{"orthometric_mm", func(s *leveling.Station) any { return number(&s.OrthometricMM) }},
}}

var levelLoops = table[leveling.Loop]{"level_loops", "line", []column[leveling.Loop]{
	{"line", func(l *leveling.Loop) any { return integer(&l.Line) }},
	{"ssns", func(l *leveling.Loop) any { return &l.SSNs }},
	{"length_m", func(l *leveling.Loop) any { return number(&l.LengthM) }},
	{"misclosure_mm", func(l *leveling.Loop) any { return number(&l.MisclosureMM) }},
	{"corrected_mm", func(l *leveling.Loop) any { return number(&l.CorrectedMM) }},
	{"tolerance_mm", func(l *leveling.Loop) any { return number(&l.ToleranceMM) }},
	{"within_tolerance", func(l *leveling.Loop) any { return &l.WithinTolerance }},
}}

// findingsPerCode is fixed, so that a job's findings are the same whichever
// program last reduced it.
const findingsPerCode = 1000

// Reduction reduces a job's leveling with the archive's equipment.
func (s *Store) Reduction(ctx context.Context, id JobID) (red *leveling.Reduction, err error) {
	err = s.snapshot(ctx, func(tx pgx.Tx) error {
		job, err := readJob(ctx, tx, id, levelingParts)
		if err != nil {
			return err
		}
		catalog, err := catalogFor(ctx, tx, &job.Leveling)
		red = leveling.Reduce(&job.Leveling, catalog)
		return err
	})
	return red, err
}

// writeReduction reduces a job that has no reduced rows, and puts the findings
// of that review in place of any earlier one's. It returns them.
func writeReduction(ctx context.Context, tx pgx.Tx, id JobID, job *survey.Job) (*survey.Findings, error) {
	catalog, err := catalogFor(ctx, tx, &job.Leveling)
	if err != nil {
		return nil, err
	}
	findings := &survey.Findings{Limit: findingsPerCode}
	red := leveling.Review(job, catalog, findings)
	for _, write := range []func() error{
		func() error { return mentions.write(ctx, tx, id, catalog.Mentions(&job.Leveling)) },
		func() error { return writePointed(ctx, tx, id, &reducedRunnings, red.Runnings) },
		func() error { return writePointed(ctx, tx, id, &sections, red.Sections) },
		func() error { return writePointed(ctx, tx, id, &carriedMarks, red.Stations) },
		func() error { return levelLoops.write(ctx, tx, id, red.Loops) },
		func() error { return replaceFindings(ctx, tx, id, leveling.Codes(), findings.List()) },
	} {
		if err := write(); err != nil {
			return nil, err
		}
	}
	return findings, nil
}

func writePointed[Row any](ctx context.Context, tx pgx.Tx, id JobID, t *table[Row], rows []*Row) error {
	return t.writeEach(ctx, tx, id, len(rows), func(i int) *Row { return rows[i] })
}

// reduceAgain replaces a job's reduced rows.
func reduceAgain(ctx context.Context, tx pgx.Tx, id JobID) error {
	job, err := readJob(ctx, tx, id, levelingParts)
	if err != nil {
		return err
	}
	var batch pgx.Batch
	for _, name := range []string{mentions.name, reducedRunnings.name, sections.name, carriedMarks.name, levelLoops.name} {
		batch.Queue("DELETE FROM survey."+name+" WHERE job_id = $1", id)
	}
	if err := tx.SendBatch(ctx, &batch).Close(); err != nil {
		return fmt.Errorf("clear the reduction of job %d: %w", id, err)
	}
	_, err = writeReduction(ctx, tx, id, job)
	return err
}

// replaceFindings puts findings in place of those that a job has with these
// codes, and counts those of its file afresh.
func replaceFindings(ctx context.Context, tx pgx.Tx, id JobID, codes []survey.Code, findings []survey.Finding) error {
	var (
		file FileID
		last int
	)
	err := tx.QueryRow(ctx, `
		WITH cleared AS (DELETE FROM survey.findings WHERE job_id = $1 AND code = ANY($2))
		SELECT file_id, (SELECT coalesce(max(seq), 0) FROM survey.findings f WHERE f.file_id = j.file_id)
		FROM survey.jobs j WHERE id = $1`, id, codes).Scan(&file, &last)
	if err != nil {
		return fmt.Errorf("clear findings: %w", err)
	}
	if err := copyFindings(ctx, tx, file, last, findings, func(int) JobID { return id }); err != nil {
		return err
	}
	// They are numbered afresh, so that their rows do not show how often the job
	// was reduced. The first step keeps the numbers apart meanwhile.
	var batch pgx.Batch
	batch.Queue(`
		UPDATE survey.findings f SET seq = -sorted.place
		FROM (SELECT seq, row_number() OVER (ORDER BY line NULLS FIRST, col NULLS FIRST, code, message COLLATE "C") AS place
		      FROM survey.findings WHERE file_id = $1) sorted
		WHERE f.file_id = $1 AND f.seq = sorted.seq`, file)
	batch.Queue(`UPDATE survey.findings SET seq = -seq WHERE file_id = $1`, file)
	batch.Queue(`
		UPDATE survey.readings SET (errors, warnings) = (
			SELECT coalesce(sum(1 + coalesce(repeats, 0)) FILTER (WHERE severity = 'error'), 0),
			       coalesce(sum(1 + coalesce(repeats, 0)) FILTER (WHERE severity = 'warning'), 0)
			FROM survey.findings WHERE file_id = $1)
		WHERE file_id = $1`, file)
	if err := tx.SendBatch(ctx, &batch).Close(); err != nil {
		return fmt.Errorf("count findings: %w", err)
	}
	return nil
}
