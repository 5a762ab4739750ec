package store

import (
	"cmp"
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"fieldbook/survey"
	"fieldbook/survey/project"
	"fieldbook/survey/reduce"
)

var offers = table[project.Offer]{"offers", "name_key", []column[project.Offer]{
	{"name_key", func(o *project.Offer) any { return nameKey{&o.Name} }},
	{"depth", func(o *project.Offer) any { return &o.Depth }},
	{"northing", func(o *project.Offer) any { return number(&o.Northing) }},
	{"easting", func(o *project.Offer) any { return number(&o.Easting) }},
	{"elevation", func(o *project.Offer) any { return number(&o.Elevation) }},
	{"local_time", func(o *project.Offer) any { return clock(&o.Time.Local) }},
	{"utc_time", func(o *project.Offer) any { return clock(&o.Time.UTC) }},
	{"standing", func(o *project.Offer) any { return named(&o.Standing) }},
}}

// reducedParts is what reduction reads.
var reducedParts = []part{
	setups.at(func(j *survey.Job) *[]survey.Setup { return &j.Setups }),
	observations.at(func(j *survey.Job) *[]survey.Observation { return &j.Observations }),
	pointsPart,
}

// reduce works out a job's points again from its rows and its loans.
func (s *settlement) reduce(ctx context.Context, id JobID) error {
	job, err := readJob(ctx, s.tx, id, reducedParts)
	if err != nil {
		return err
	}
	loans, tolerance, err := s.granted(ctx, id)
	if err != nil {
		return err
	}
	findings := &survey.Findings{Limit: findingsPerCode}
	lendable := project.Borrow(job, loans, tolerance, findings)
	if s.reduced[id] = findings; len(loans) == 0 {
		// The findings of the reading itself hold again.
		findings, lendable = nil, nil
		delete(s.reduced, id)
	}
	var batch pgx.Batch
	s.queueLent(&batch, []JobID{id})
	for _, name := range []string{pointVersions.name, observations.name, offers.name} {
		batch.Queue(`DELETE FROM survey.`+name+` WHERE job_id = $1`, id)
	}
	queueFindings(&batch, id, findings)
	for _, write := range []func() error{
		func() error { return s.send(ctx, &batch) },
		func() error { return writePoints(ctx, s.tx, id, job) },
		func() error { return observations.write(ctx, s.tx, id, job.Observations) },
		func() error { return offers.write(ctx, s.tx, id, lendable) },
	} {
		if err := write(); err != nil {
			return err
		}
	}
	batch = pgx.Batch{}
	batch.Queue(`
		UPDATE survey.jobs SET point_count = (SELECT count(*) FROM survey.point_versions WHERE job_id = $1 AND is_current)
		WHERE id = $1`, id)
	s.queueLent(&batch, []JobID{id})
	return s.send(ctx, &batch)
}

// granted returns what a job has been lent, by key, and its project's tolerance.
func (s *settlement) granted(ctx context.Context, job JobID) (map[string]project.Loan, survey.Tolerance, error) {
	var (
		l         loan
		tolerance survey.Tolerance
	)
	loans := map[string]project.Loan{}
	rows, _ := s.tx.Query(ctx, `
		SELECT job_id, northing, easting, elevation, l.unit, depth, name_key, horizontal_tolerance_m, vertical_tolerance_m
		FROM survey.loans l JOIN archive.projects p ON p.id = l.project_id
		WHERE job_id = $1 AND northing IS NOT NULL`, job)
	_, err := pgx.ForEachRow(rows, append(l.fields(), &l.point.Key, &tolerance.Horizontal, &tolerance.Vertical), func() error {
		loans[l.point.Key] = l.Loan
		return nil
	})
	return loans, tolerance, err
}

// queueFindings puts the findings of a reduction with loans in place of those
// of the job's own reduction, or for nil puts those back.
func queueFindings(batch *pgx.Batch, job JobID, findings *survey.Findings) {
	borrows, warnings := findings != nil, 0
	batch.Queue(`DELETE FROM survey.project_findings WHERE job_id = $1`, job)
	batch.Queue(`UPDATE survey.findings SET lapsed = $2 WHERE job_id = $1 AND code = ANY ($3)`, job, borrows, reduce.Codes())
	if borrows {
		warnings = findings.Count(survey.Warning)
		for _, f := range findings.List() {
			batch.Queue(`INSERT INTO survey.project_findings VALUES ($1, nullif($2, 0), $3, $4, $5, $6)`,
				job, f.Line, f.Severity, f.Code, f.Message, f.Advice)
		}
	}
	batch.Queue(`
		UPDATE survey.jobs SET borrows = $2, warnings_change = $3 - (
			SELECT coalesce(sum(1 + coalesce(repeats, 0)), 0) FROM survey.findings WHERE job_id = $1 AND lapsed AND severity = 'warning')
		WHERE id = $1`, job, borrows, warnings)
}

// reviseFindings gives an outcome the findings that hold after any of its jobs borrowed.
func (s *settlement) reviseFindings(reading *survey.Reading, outcome *Outcome) {
	if !slices.ContainsFunc(outcome.Jobs, func(job JobID) bool { return s.reduced[job] != nil }) {
		return
	}
	codes, holding := reduce.Codes(), []survey.Finding{}
	for _, f := range reading.Findings.List() {
		if s.reduced[jobAt(f.Line, reading.Jobs, outcome.Jobs)] == nil || !slices.Contains(codes, f.Code) {
			holding = append(holding, f)
		} else if f.Severity == survey.Warning {
			outcome.Warnings -= 1 + f.Repeats
		}
	}
	for _, job := range outcome.Jobs {
		if findings := s.reduced[job]; findings != nil {
			holding = append(holding, findings.List()...)
			outcome.Warnings += findings.Count(survey.Warning)
		}
	}
	slices.SortStableFunc(holding, func(a, b survey.Finding) int { return cmp.Compare(a.Line, b.Line) })
	outcome.Findings = holding
}
