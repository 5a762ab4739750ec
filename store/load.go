package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"

	"fieldbook/survey"
)

// ErrUnfit is wrapped by a Load that failed on the rows themselves, so that
// trying again would fail alike.
var ErrUnfit = errors.New("the database refused the rows")

// Outcome is what became of an archived file.
type Outcome struct {
	Rejected         bool
	Format           survey.Format
	Hints            survey.Hints
	Jobs             []JobID
	Errors, Warnings int
	// Projects names those that its jobs are in.
	Projects []string
	// Findings is set by a Load in which stations from a project changed the
	// reading's own findings.
	Findings []survey.Finding
}

// LoadOptions guide a Load.
type LoadOptions struct {
	// Project takes those of the file's jobs that are in none yet.
	Project string
	// Replace puts the reading in place of an earlier one that gave jobs. The
	// jobs keep their ids and people's decisions. A rejection replaces nothing.
	Replace bool
}

// Load writes the reading of an archived file, whole or not at all. If the file
// already has jobs and they are not to be replaced, it reports loaded as false
// and the outcome that stands.
func (s *Store) Load(ctx context.Context, file FileID, reading *survey.Reading, opts LoadOptions) (outcome Outcome, loaded bool, err error) {
	outcome, loaded, err = loadInto(ctx, s.pool, file, reading, opts)
	if err == nil && !loaded && opts.Project != "" {
		outcome, err = s.Enrol(ctx, file, opts.Project)
	}
	return outcome, loaded, err
}

func loadInto(ctx context.Context, db querier, file FileID, reading *survey.Reading, opts LoadOptions) (outcome Outcome, loaded bool, err error) {
	err = transact(ctx, db, func(tx pgx.Tx) error {
		return relayed(ctx, tx, func(tx pgx.Tx) error {
			links := newSettlement(tx)
			if outcome, loaded, err = load(ctx, tx, file, reading, opts.Replace, links); err != nil || !loaded {
				return err
			}
			return links.arrive(ctx, file, reading, opts.Project, &outcome)
		})
	})
	if code := sqlState(err); pgerrcode.IsDataException(code) || pgerrcode.IsIntegrityConstraintViolation(code) ||
		pgerrcode.IsProgramLimitExceeded(code) {
		err = fmt.Errorf("%w: %w", ErrUnfit, err)
	}
	return outcome, loaded, err
}

func load(ctx context.Context, tx pgx.Tx, file FileID, reading *survey.Reading, replace bool, links *settlement) (Outcome, bool, error) {
	outcome := Outcome{
		Rejected: reading.Rejected(), Format: reading.Format, Hints: reading.Hints,
		Errors: reading.Findings.Count(survey.Error), Warnings: reading.Findings.Count(survey.Warning),
	}
	if slices.ContainsFunc(reading.Jobs, func(job *survey.Job) bool { return job.Work == survey.LevelingWork }) {
		if err := lockEquipment(ctx, tx); err != nil {
			return Outcome{}, false, err
		}
	}
	// This row is the lock: a second loader of the file waits here, and then
	// finds the first one's outcome.
	var fresh bool
	err := tx.QueryRow(ctx, `
		INSERT INTO survey.readings AS old (file_id, rejected, format, parser, hints, errors, warnings, name)
		VALUES ($1, $2, nullif($3, ''), nullif($4, 0), $5, $6, $7, $9)
		ON CONFLICT (file_id) DO UPDATE
		SET (rejected, format, parser, hints, errors, warnings, name) =
		    (excluded.rejected, excluded.format, excluded.parser, excluded.hints, excluded.errors, excluded.warnings, excluded.name)
		WHERE old.rejected OR $8 AND NOT excluded.rejected
		RETURNING xmax = 0`,
		file, outcome.Rejected, outcome.Format, reading.Parser, outcome.Hints, outcome.Errors, outcome.Warnings, replace,
		Storable(reading.Name)).Scan(&fresh)
	if errors.Is(err, pgx.ErrNoRows) {
		outcome, err = readOutcome(ctx, tx, file)
		return outcome, false, err
	}
	var formerSerials []string
	if err == nil && !fresh {
		formerSerials, err = clearReading(ctx, tx, file, reading, links)
	}
	if err != nil {
		return Outcome{}, false, fmt.Errorf("record the reading: %w", err)
	}
	if outcome.Jobs, err = jobIDs(ctx, tx, file, len(reading.Jobs)); err != nil {
		return Outcome{}, false, fmt.Errorf("number the jobs: %w", err)
	}
	for i, job := range reading.Jobs {
		if err := writeJob(ctx, tx, file, outcome.Jobs[i], job); err != nil {
			return Outcome{}, false, err
		}
	}
	jobOf := func(line int) JobID { return jobAt(line, reading.Jobs, outcome.Jobs) }
	if err := copyFindings(ctx, tx, file, 0, reading.Findings.List(), jobOf); err != nil {
		return Outcome{}, false, err
	}
	err = loadLeveling(ctx, tx, reading, outcome.Jobs, formerSerials)
	outcome.Errors, outcome.Warnings = reading.Findings.Count(survey.Error), reading.Findings.Count(survey.Warning)
	return outcome, true, err
}

// clearReading deletes the rows of a file's earlier reading, having noted what
// rests on them. It returns the serials of the equipment that they described.
func clearReading(ctx context.Context, tx pgx.Tx, file FileID, next *survey.Reading, links *settlement) ([]string, error) {
	serials, err := statedSerials(ctx, tx, "j.file_id = $1", file)
	if err != nil {
		return nil, err
	}
	if err := links.vacate(ctx, file, next); err != nil {
		return nil, err
	}
	_, err = tx.Exec(ctx, `
		WITH cleared AS (DELETE FROM survey.findings WHERE file_id = $1)
		DELETE FROM survey.jobs WHERE file_id = $1`, file)
	return serials, err
}

// jobIDs returns ids for a file's jobs: those they had before, else new ones.
func jobIDs(ctx context.Context, tx pgx.Tx, file FileID, count int) ([]JobID, error) {
	rows, _ := tx.Query(ctx, `
		WITH old AS (SELECT id, ordinal FROM archive.jobs WHERE file_id = $1 AND ordinal <= $2),
		new AS (
			INSERT INTO archive.jobs (file_id, ordinal)
			SELECT $1, n FROM generate_series((SELECT count(*) + 1 FROM old), $2) n
			RETURNING id, ordinal)
		SELECT id FROM (TABLE old UNION ALL TABLE new) ids ORDER BY ordinal`, file, count)
	return pgx.CollectRows(rows, pgx.RowTo[JobID])
}

// copyFindings adds to a file's findings, numbering them on from last.
func copyFindings(ctx context.Context, tx pgx.Tx, file FileID, last int, findings []survey.Finding, jobOf func(line int) JobID) error {
	columns := []string{"file_id", "seq", "job_id", "line", "col", "byte_offset", "severity", "code", "field", "value", "message", "advice", "repeats"}
	row := func(i int) []any {
		f := findings[i]
		job := jobOf(f.Line)
		f.Value = Storable(f.Value)
		return []any{
			file, last + i + 1, integer(&job), integer(&f.Line), integer(&f.Column), integer(&f.Offset), f.Severity, f.Code,
			text(&f.Field), text(&f.Value), Storable(f.Message), text(&f.Advice), integer(&f.Repeats),
		}
	}
	if len(findings) <= fewRows {
		return insertEach(ctx, tx, "findings", columns, len(findings), row)
	}
	rows := pgx.CopyFromSlice(len(findings), func(i int) ([]any, error) { return row(i), nil })
	if _, err := tx.CopyFrom(ctx, pgx.Identifier{"survey", "findings"}, columns, rows); err != nil {
		return fmt.Errorf("write findings: %w", err)
	}
	return nil
}

// jobAt returns the job that a line belongs to, or 0 if it belongs to none.
func jobAt(line int, jobs []*survey.Job, ids []JobID) JobID {
	if len(ids) == 1 {
		return ids[0]
	}
	i := sort.Search(len(jobs), func(i int) bool { return jobs[i].LastLine >= line })
	if i < len(jobs) && jobs[i].FirstLine <= line {
		return ids[i]
	}
	return 0
}

// Outcome returns what became of a file. The error wraps ErrNotFound if the
// file has not been read yet.
func (s *Store) Outcome(ctx context.Context, file FileID) (Outcome, error) {
	return readOutcome(ctx, s.pool, file)
}

func readOutcome(ctx context.Context, db querier, file FileID) (Outcome, error) {
	var o Outcome
	err := db.QueryRow(ctx, `
		SELECT rejected, format, hints, errors,
		       warnings + (SELECT coalesce(sum(warnings_change), 0) FROM survey.jobs WHERE file_id = $1),
		       ARRAY(SELECT id FROM survey.jobs WHERE file_id = $1 ORDER BY id),
		       ARRAY(SELECT DISTINCT project FROM report.jobs WHERE file_id = $1 AND project IS NOT NULL)
		FROM survey.readings WHERE file_id = $1`, file).Scan(&o.Rejected, text(&o.Format), &o.Hints, &o.Errors, &o.Warnings, &o.Jobs, &o.Projects)
	if errors.Is(err, pgx.ErrNoRows) {
		err = ErrNotFound
	}
	if err != nil {
		return Outcome{}, fmt.Errorf("read the outcome of file %d: %w", file, err)
	}
	return o, nil
}
