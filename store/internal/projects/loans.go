package projects

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/pg"
	"fieldbook/store/internal/table"
	"fieldbook/survey/project"
)

// recheck marks the points that a statement lists, as project and key, as unchecked.
func (c *Cascade) recheck(statement *pgx.QueuedQuery) {
	statement.Query(func(rows pgx.Rows) error {
		var point projectPoint
		_, err := pgx.ForEachRow(rows, []any{&point.Project, &point.Key}, func() error {
			c.unchecked[point] = true
			return nil
		})
		return err
	})
}

// queueLent doubts the points that the jobs have and other jobs borrow.
func (c *Cascade) queueLent(batch *pgx.Batch, jobs []pg.JobID) {
	for _, job := range jobs {
		c.touched[job] = true
	}
	c.recheck(batch.Queue(`
		SELECT m.project_id, wanted.name_key
		FROM archive.memberships m,
		LATERAL (
			SELECT name_key FROM survey.wants
			WHERE (SELECT true FROM survey.wants WHERE project_id = m.project_id LIMIT 1)
			  AND project_id = m.project_id AND name_key = ANY (ARRAY(
				SELECT name_key FROM survey.point_versions WHERE job_id = m.job_id AND is_current
				UNION ALL SELECT name_key FROM survey.offers WHERE job_id = m.job_id))
			OFFSET 0) wanted
		WHERE m.job_id = ANY ($1)`, jobs))
}

// queueWants asks their projects for the points that the jobs lack.
func (c *Cascade) queueWants(batch *pgx.Batch, jobs []pg.JobID) {
	c.recheck(batch.Queue(`
		WITH asked AS (
			INSERT INTO survey.loans (job_id, project_id, name_key)
			SELECT j.id, m.project_id, survey.name_key(unnest(j.wanted))
			FROM survey.jobs j JOIN archive.memberships m ON m.job_id = j.id
			WHERE j.id = ANY ($1)
			ON CONFLICT DO NOTHING
			RETURNING project_id, name_key
		), noted AS (INSERT INTO survey.wants (project_id, name_key) TABLE asked ON CONFLICT DO NOTHING)
		TABLE asked`, jobs))
}

// loan is a point that a job borrows, or would like to.
type loan struct {
	project.Loan
	point projectPoint
	job   pg.JobID
}

func (l *loan) fields() []any {
	return []any{table.Integer(&l.job), table.Number(&l.At.Northing), table.Number(&l.At.Easting), table.Number(&l.At.Elevation), table.Text(&l.Unit), &l.Depth}
}

// lend gives each unchecked point's borrowers the best position there is, and
// reduces those again whose loans changed, until no loan changes any more.
//
// A loan that would get weaker is first taken away, and with it all that was
// derived from it. Otherwise two jobs could go on lending each other what they
// once had from a third.
func (c *Cascade) lend(ctx context.Context) error {
	for {
		for _, job := range slices.Sorted(maps.Keys(c.unreduced)) {
			if err := c.reduce(ctx, job); err != nil {
				return fmt.Errorf("reduce job %d with stations from its project: %w", job, err)
			}
		}
		clear(c.unreduced)
		better, weaker, err := c.review(ctx)
		if err != nil {
			return err
		}
		if len(better)+len(weaker) == 0 {
			return c.noteLenders(ctx)
		}
		changes := weaker
		if len(weaker) == 0 {
			changes = better
			clear(c.unchecked)
		}
		var batch pgx.Batch
		for _, l := range changes {
			c.unreduced[l.job] = true
			batch.Queue(`
				UPDATE survey.loans SET (northing, easting, elevation, unit, depth) = ($2, $3, $4, $5, $6)
				WHERE job_id = $1 AND name_key = $7`, append(l.fields(), l.point.Key)...)
		}
		if err := c.send(ctx, &batch); err != nil {
			return err
		}
	}
}

func (c *Cascade) noteLenders(ctx context.Context) error {
	var batch pgx.Batch
	for point, jobs := range c.lenders {
		batch.Queue(`
			UPDATE survey.wants SET lenders = $3
			WHERE project_id = $1 AND name_key = $2 AND lenders IS DISTINCT FROM $3`, point.Project, point.Key, jobs)
	}
	return c.send(ctx, &batch)
}

// bestOffersSQL lists a point's pin and its best positions: two at least, since
// a job does not borrow from itself. After depth, the order is that of
// report.project_points. Only if one of the jobs that were best has changed must
// the whole project be searched; else those compete with the ones that did, $3.
const bestOffersSQL = `
	SELECT job_id, northing, easting, elevation, unit, depth FROM (
		SELECT NULL AS job_id, northing, easting, elevation, unit, 0 AS depth, 0 AS strength, NULL AS surveyed_at, NULL AS content_key
		FROM archive.pins WHERE project_id = $1 AND name_key = $2 AND released_by IS NULL
		UNION ALL
		SELECT j.id, o.northing, o.easting, o.elevation, j.unit, o.depth, survey.strength(o.standing, o.northing, o.easting),
		       coalesce(survey.survey_time(o.local_time, o.utc_time, j.local_time, j.utc_time, j.time_zone, j.redated_to), j.surveyed_at),
		       j.content_key
		FROM unnest((
			SELECT CASE WHEN lenders IS NULL OR lenders && $3 THEN ARRAY(SELECT job_id FROM archive.memberships WHERE project_id = $1)
			            ELSE lenders || ARRAY(SELECT job_id FROM archive.memberships WHERE project_id = $1 AND job_id = ANY ($3)) END
			FROM survey.wants WHERE project_id = $1 AND name_key = $2)) candidate,
		LATERAL (SELECT * FROM survey.jobs WHERE id = candidate OFFSET 0) j,
		LATERAL (
			SELECT northing, easting, elevation, 0 AS depth, standing, local_time, utc_time FROM survey.point_versions
			WHERE NOT j.borrows AND job_id = j.id AND name_key = $2 AND is_current AND northing + easting IS NOT NULL
			UNION ALL
			SELECT northing, easting, elevation, depth, standing, local_time, utc_time FROM survey.offers
			WHERE j.borrows AND job_id = j.id AND name_key = $2
		) o
		WHERE j.superseded_by IS NULL AND NOT j.withdrawn AND j.unit IS NOT NULL
	) offer
	ORDER BY depth, strength, surveyed_at DESC NULLS LAST, northing * survey.metres_per(unit), easting * survey.metres_per(unit),
	         elevation * survey.metres_per(unit), content_key
	LIMIT 3`

// pointOffers is what is on offer for a point.
type pointOffers struct {
	best []loan
	// steady says that the best job is the same as before, and unchanged. Only it
	// and the jobs that have changed can then be due another loan.
	steady bool
}

// offersFor looks up the offers for each unchecked point.
func (c *Cascade) offersFor(ctx context.Context, touched []pg.JobID) (map[projectPoint]*pointOffers, error) {
	var batch pgx.Batch
	offersFor := map[projectPoint]*pointOffers{}
	for point := range c.unchecked {
		m := new(pointOffers)
		offersFor[point] = m
		batch.Queue(bestOffersSQL, point.Project, point.Key, touched).Query(func(rows pgx.Rows) (err error) {
			m.best, err = collectLoans(rows)
			c.lenders[point] = lendersOf(m.best)
			return err
		})
		batch.Queue(`SELECT (SELECT lenders FROM survey.wants WHERE project_id = $1 AND name_key = $2)`,
			point.Project, point.Key).QueryRow(func(row pgx.Row) error {
			var before []pg.JobID
			err := row.Scan(&before)
			switch now := c.lenders[point]; {
			case len(now) == 0:
				m.steady = before != nil && len(before) == 0
			case len(before) > 0:
				m.steady = now[0] == before[0] && !c.touched[now[0]]
			}
			return err
		})
	}
	return offersFor, c.send(ctx, &batch)
}

// review returns the loans of unchecked points that are to change: those that
// get a position at least as strong, and, emptied, those that do not.
func (c *Cascade) review(ctx context.Context) (better, weaker []loan, err error) {
	touched := slices.AppendSeq([]pg.JobID{}, maps.Keys(c.touched))
	offersFor, err := c.offersFor(ctx, touched)
	if err != nil {
		return nil, nil, err
	}
	var batch pgx.Batch
	for point, m := range offersFor {
		sql := `SELECT job_id, northing, easting, elevation, unit, depth FROM survey.loans WHERE project_id = $1 AND name_key = $2`
		args := []any{point.Project, point.Key}
		if m.steady {
			sql, args = sql+` AND job_id = ANY ($3)`, append(args, slices.Concat(touched, c.lenders[point]))
		}
		batch.Queue(sql, args...).Query(func(rows pgx.Rows) error {
			held, err := collectLoans(rows)
			for _, before := range held {
				due := loan{point: point, job: before.job}
				if i := slices.IndexFunc(m.best, func(offer loan) bool { return offer.job != before.job }); i >= 0 {
					due.Loan = m.best[i].Loan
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
	err = c.send(ctx, &batch)
	return better, weaker, err
}

// lendersOf returns the first two jobs among offers.
func lendersOf(offers []loan) []pg.JobID {
	jobs := []pg.JobID{}
	for _, offer := range offers {
		if offer.job != 0 && len(jobs) < 2 {
			jobs = append(jobs, offer.job)
		}
	}
	return jobs
}

func collectLoans(rows pgx.Rows) ([]loan, error) {
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (l loan, err error) {
		err = row.Scan(l.fields()...)
		return l, err
	})
}
