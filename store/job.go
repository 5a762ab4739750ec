package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"fieldbook/survey"
)

// parts lists everything of a job but its own row, in the order it is written.
var parts = slices.Concat([]part{
	records.at(func(j *survey.Job) *[]survey.Record { return &j.Records }),
	setups.at(func(j *survey.Job) *[]survey.Setup { return &j.Setups }),
	observations.at(func(j *survey.Job) *[]survey.Observation { return &j.Observations }),
	pointsPart,
	fixes.at(func(j *survey.Job) *[]survey.Fix { return &j.Fixes }),
	vectors.at(func(j *survey.Job) *[]survey.Vector { return &j.Vectors }),
	depths.at(func(j *survey.Job) *[]survey.Depth { return &j.Depths }),
	equipment.at(func(j *survey.Job) *[]survey.Equipment { return &j.Equipment }),
	nameFilterPart,
	extentPart,
	sonarPart,
	picksPart,
}, levelingParts)

var jobs = table[survey.Job]{"jobs", "", []column[survey.Job]{
	{"name", func(j *survey.Job) any { return text(&j.Name) }},
	{"format", func(j *survey.Job) any { return text(&j.Format) }},
	{"work", func(j *survey.Job) any { return text(&j.Work) }},
	{"rules", func(j *survey.Job) any { return &j.Rules }},
	{"kind", func(j *survey.Job) any { return text(&j.Kind) }},
	{"dialect", func(j *survey.Job) any { return text(&j.Dialect) }},
	{"encoding", func(j *survey.Job) any { return text(&j.Encoding) }},
	{"unit", func(j *survey.Job) any { return text(&j.Unit) }},
	{"angle_unit", func(j *survey.Job) any { return text(&j.AngleUnit) }},
	{"first_line", func(j *survey.Job) any { return integer(&j.FirstLine) }},
	{"last_line", func(j *survey.Job) any { return integer(&j.LastLine) }},
	{"local_time", func(j *survey.Job) any { return clock(&j.Surveyed.Local) }},
	{"utc_time", func(j *survey.Job) any { return clock(&j.Surveyed.UTC) }},
	{"trail", func(j *survey.Job) any { return (*[]byte)(&j.Trail) }},
	{"wanted", func(j *survey.Job) any { return &j.Wanted }},
}}

var records = table[survey.Record]{"records", "line", []column[survey.Record]{
	{"line", func(r *survey.Record) any { return integer(&r.Line) }},
	{"kind", func(r *survey.Record) any { return text(&r.Kind) }},
	{"fields", func(r *survey.Record) any { return fieldsValue{&r.Fields} }},
	{"text", func(r *survey.Record) any { return text(&r.Text) }},
}}

// writeJob writes a job and all its rows.
func writeJob(ctx context.Context, tx pgx.Tx, file FileID, id JobID, job *survey.Job) error {
	job.Name = Storable(job.Name) // it may come from the file's name
	surveyed, winners := job.Surveyed.Best(), 0
	for i := range job.Points {
		if job.Points[i].Current {
			winners++
		}
	}
	names := append(jobs.names(), "id", "file_id", "surveyed_at", "record_count", "point_count", "observation_count")
	values := append(jobs.bind(job), id, file, clock(&surveyed), recordCount(job), winners, len(job.Observations))
	names, values = append(names, "trail_marks"), append(values, job.Trail.Marks())
	sql := fmt.Sprintf(`
		INSERT INTO survey.jobs (%s, content_key)
		VALUES (%s, (SELECT sha256 || int4send(ordinal) FROM archive.jobs j JOIN archive.files f ON f.id = j.file_id WHERE j.id = $%d))`,
		strings.Join(names, ", "), placeholders(len(names)), slices.Index(names, "id")+1)
	if err := post(ctx, tx, sql, values...); err != nil {
		return fmt.Errorf("write job %s: %w", job.Name, err)
	}
	for _, p := range parts {
		if err := p.write(ctx, tx, id, job); err != nil {
			return err
		}
	}
	return nil
}

// WithJob reads a job back from its rows, never from its original, and gives
// it to use. What a job streams instead of holding can be read until use returns.
func (s *Store) WithJob(ctx context.Context, id JobID, use func(*survey.Job) error) error {
	return s.snapshot(ctx, func(tx pgx.Tx) error {
		job, err := readJob(ctx, tx, id, parts)
		if err != nil {
			return err
		}
		return use(job)
	})
}

// JobHeading returns a job without its rows.
func (s *Store) JobHeading(ctx context.Context, id JobID) (*survey.Job, error) {
	return readHeading(ctx, s.pool, id)
}

func readHeading(ctx context.Context, db querier, id JobID) (*survey.Job, error) {
	job := new(survey.Job)
	sql := "SELECT " + strings.Join(jobs.names(), ", ") + " FROM survey.jobs WHERE id = $1"
	err := db.QueryRow(ctx, sql, id).Scan(jobs.bind(job)...)
	if errors.Is(err, pgx.ErrNoRows) {
		err = ErrNotFound
	}
	if err != nil {
		return nil, fmt.Errorf("read job %d: %w", id, err)
	}
	return job, nil
}

// readJob returns a job with some parts of its rows.
func readJob(ctx context.Context, tx pgx.Tx, id JobID, parts []part) (*survey.Job, error) {
	job, err := readHeading(ctx, tx, id)
	if err != nil {
		return nil, err
	}
	for _, p := range parts {
		if err := p.read(ctx, tx, id, job); err != nil {
			return nil, fmt.Errorf("read job %d: %w", id, err)
		}
	}
	return job, nil
}

// Records returns the general records of a job from one line through another.
func (s *Store) Records(ctx context.Context, id JobID, first, last int) ([]survey.Record, error) {
	return records.where(ctx, s.pool, "job_id = $1 AND line BETWEEN $2 AND $3", id, first, last)
}
