package store

import (
	"cmp"
	"context"
	"fmt"
	"maps"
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
	{"standing", func(o *project.Offer) any { return text(&o.Standing) }},
}}

// reducedParts is what reduction reads.
var reducedParts = []part{
	setups.at(func(j *survey.Job) *[]survey.Setup { return &j.Setups }),
	observations.at(func(j *survey.Job) *[]survey.Observation { return &j.Observations }),
	pointVersions.at(func(j *survey.Job) *[]survey.PointVersion { return &j.Points }),
}

// doubt marks the points that a statement lists, as project and key, as doubtful.
func (s *settlement) doubt(statement *pgx.QueuedQuery) {
	statement.Query(func(rows pgx.Rows) error {
		var point projectPoint
		_, err := pgx.ForEachRow(rows, []any{&point.Project, &point.Key}, func() error {
			s.doubtful[point] = true
			return nil
		})
		return err
	})
}

// queueLent doubts the points that the jobs have and other jobs borrow.
func (s *settlement) queueLent(batch *pgx.Batch, jobs []JobID) {
	s.doubt(batch.Queue(`
		SELECT m.project_id, wanted.name_key
		FROM archive.memberships m,
		LATERAL (SELECT DISTINCT name_key FROM survey.loans WHERE project_id = m.project_id) wanted
		WHERE m.job_id = ANY ($1) AND (
			SELECT true FROM survey.point_versions WHERE job_id = m.job_id AND name_key = wanted.name_key
			UNION ALL SELECT true FROM survey.offers WHERE job_id = m.job_id AND name_key = wanted.name_key
			LIMIT 1)`, jobs))
}

// queueWants asks their projects for the points that the jobs lack.
func (s *settlement) queueWants(batch *pgx.Batch, jobs []JobID) {
	s.doubt(batch.Queue(`
		INSERT INTO survey.loans (job_id, project_id, name_key)
		SELECT j.id, m.project_id, survey.name_key(unnest(j.wanted))
		FROM survey.jobs j JOIN archive.memberships m ON m.job_id = j.id
		WHERE j.id = ANY ($1)
		ON CONFLICT DO NOTHING
		RETURNING project_id, name_key`, jobs))
}

// loan is a point that a job borrows, or would like to.
type loan struct {
	project.Loan
	point projectPoint
	job   JobID
}

func (l *loan) fields() []any {
	return []any{integer(&l.job), number(&l.At.Northing), number(&l.At.Easting), number(&l.At.Elevation), text(&l.Unit), &l.Depth}
}

// lend gives each doubtful point's borrowers the best position there is, and
// reduces those again whose loans changed, until no loan changes any more.
//
// A loan that would get weaker is first taken away, and with it all that was
// derived from it. Otherwise two jobs could go on lending each other what they
// once had from a third.
func (s *settlement) lend(ctx context.Context) error {
	for {
		for _, job := range slices.Sorted(maps.Keys(s.unreduced)) {
			if err := s.reduce(ctx, job); err != nil {
				return fmt.Errorf("reduce job %d with stations from its project: %w", job, err)
			}
		}
		clear(s.unreduced)
		better, weaker, err := s.review(ctx)
		if err != nil || len(better)+len(weaker) == 0 {
			return err
		}
		changes := weaker
		if len(weaker) == 0 {
			changes = better
			clear(s.doubtful)
		}
		var batch pgx.Batch
		for _, l := range changes {
			s.unreduced[l.job] = true
			batch.Queue(`
				UPDATE survey.loans SET (northing, easting, elevation, unit, depth) = ($2, $3, $4, $5, $6)
				WHERE job_id = $1 AND name_key = $7`, append(l.fields(), l.point.Key)...)
		}
		if err := s.send(ctx, &batch); err != nil {
			return err
		}
	}
}

// bestOffersSQL lists the two best positions of a point, since a job does not
// borrow from itself. After depth, the order is that of report.project_points.
const bestOffersSQL = `
	SELECT job_id, northing, easting, elevation, unit, depth FROM (
		SELECT NULL AS job_id, northing, easting, elevation, unit, 0 AS depth, 0 AS strength, NULL AS surveyed_at, NULL AS content_key
		FROM archive.pins WHERE project_id = $1 AND name_key = $2 AND released_by IS NULL
		UNION ALL
		SELECT j.id, o.northing, o.easting, o.elevation, j.unit, o.depth, survey.strength(o.standing, o.northing, o.easting),
		       coalesce(survey.survey_time(o.local_time, o.utc_time, j.local_time, j.utc_time, j.time_zone, j.redated_to), j.surveyed_at),
		       j.content_key
		FROM archive.memberships m,
		LATERAL (SELECT * FROM survey.jobs WHERE id = m.job_id OFFSET 0) j,
		LATERAL (
			SELECT northing, easting, elevation, 0 AS depth, standing, local_time, utc_time FROM survey.point_versions
			WHERE NOT j.borrows AND job_id = j.id AND name_key = $2 AND is_current AND northing + easting IS NOT NULL
			UNION ALL
			SELECT northing, easting, elevation, depth, standing, local_time, utc_time FROM survey.offers
			WHERE j.borrows AND job_id = j.id AND name_key = $2
		) o
		WHERE m.project_id = $1 AND j.superseded_by IS NULL AND NOT j.withdrawn AND j.unit IS NOT NULL
	) offer
	ORDER BY depth, strength, surveyed_at DESC NULLS LAST, northing * survey.metres_per(unit), easting * survey.metres_per(unit),
	         elevation * survey.metres_per(unit), content_key
	LIMIT 2`

// review returns the loans of doubtful points that are to change: those that
// get a position at least as strong, and, emptied, those that do not.
func (s *settlement) review(ctx context.Context) (better, weaker []loan, err error) {
	var batch pgx.Batch
	for point := range s.doubtful {
		var best []loan
		batch.Queue(bestOffersSQL, point.Project, point.Key).Query(func(rows pgx.Rows) (err error) {
			best, err = collectLoans(rows)
			return err
		})
		batch.Queue(`
			SELECT job_id, northing, easting, elevation, unit, depth FROM survey.loans
			WHERE project_id = $1 AND name_key = $2`, point.Project, point.Key).Query(func(rows pgx.Rows) error {
			held, err := collectLoans(rows)
			for _, before := range held {
				due := loan{point: point, job: before.job}
				if i := slices.IndexFunc(best, func(offer loan) bool { return offer.job != before.job }); i >= 0 {
					due.Loan = best[i].Loan
				}
				if due.Weaker(before.Loan) {
					weaker = append(weaker, loan{point: point, job: before.job})
				} else if due.Loan != before.Loan {
					better = append(better, due)
				}
			}
			return err
		})
	}
	err = s.send(ctx, &batch)
	return better, weaker, err
}

func collectLoans(rows pgx.Rows) ([]loan, error) {
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (l loan, err error) {
		err = row.Scan(l.fields()...)
		return l, err
	})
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
	if err := cmp.Or(
		s.send(ctx, &batch),
		pointVersions.write(ctx, s.tx, id, job.Points),
		observations.write(ctx, s.tx, id, job.Observations),
		offers.write(ctx, s.tx, id, lendable),
	); err != nil {
		return err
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
