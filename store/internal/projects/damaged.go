package projects

import (
	"context"
	"maps"
	"slices"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/pg"
	"fieldbook/survey"
)

// The job failed its checksum, and differs from a copy of it that passed. All its points are doubtful.
var damagedCopy = survey.Check{Code: "damaged-copy", Severity: survey.Info,
	Advice: "use the copy that passed, and withdraw this one"}

// queueDamaged notes the damaged jobs among these, and those of which one may be a verified copy.
func (c *Cascade) queueDamaged(batch *pgx.Batch, jobs []pg.JobID) {
	collectIDs(batch.Queue(`
		WITH verified AS (
			SELECT name, format, local_time, (SELECT project_id FROM archive.memberships WHERE job_id = j.id)
			FROM survey.jobs j WHERE id = ANY ($1) AND (integrity = 'verified') IS TRUE)
		SELECT id FROM survey.jobs WHERE id = ANY ($1) AND (integrity = 'damaged') IS TRUE
		UNION SELECT id FROM (
			SELECT d.id, v.project_id FROM (SELECT DISTINCT name, format, project_id FROM verified) v, LATERAL (
				SELECT id FROM survey.jobs WHERE integrity = 'damaged' AND name = v.name AND format = v.format OFFSET 0) d
			UNION SELECT d.id, v.project_id FROM (SELECT DISTINCT local_time, project_id FROM verified WHERE project_id IS NOT NULL) v, LATERAL (
				SELECT id FROM survey.jobs WHERE integrity = 'damaged' AND local_time = v.local_time OFFSET 0) d
		) found
		WHERE project_id IS NOT DISTINCT FROM (SELECT project_id FROM archive.memberships WHERE job_id = found.id)`, jobs), c.damaged)
}

// judgeDamagedSQL gives doubt $2 to those of jobs $1 that have a verified copy in
// their group, takes it from the others, and lists the jobs that changed.
//
// Damage can fall anywhere, so a copy need only agree in two of three things: the
// name, the time it began, and half of its stated points and observations. A
// verified job that has all the same records shows that the damage fell outside
// them, and one that merely stops short of the damage shows nothing.
const judgeDamagedSQL = `
	UPDATE survey.jobs j SET doubt = judged.doubt
	FROM survey.jobs d,
	LATERAL (SELECT (SELECT project_id FROM archive.memberships WHERE job_id = d.id) OFFSET 0) own,
	LATERAL (
		SELECT CASE WHEN bool_or(survey.continued_by(damaged, verified)) THEN NULL
		            WHEN bool_or(NOT survey.continued_by(verified, damaged) AND (v.name = d.name AND v.local_time = d.local_time OR (
						SELECT 2 * count(*) FILTER (WHERE in_both) >= greatest(count(*), 1) FROM (
							SELECT bool_or(job_id = v.id) AS in_both FROM (
								SELECT job_id, name_key, northing, easting FROM survey.point_versions WHERE job_id IN (d.id, v.id) AND spelling IS NOT NULL
								UNION ALL
								SELECT job_id, target, horizontal, slope_distance FROM survey.observations WHERE job_id IN (d.id, v.id)) stated
							GROUP BY name_key, northing, easting HAVING bool_or(job_id = d.id)) of_damaged))) THEN $2 END AS doubt
		FROM (
			SELECT id, name, format, local_time FROM survey.jobs WHERE integrity = 'verified' AND name = d.name
			UNION SELECT id, name, format, local_time FROM survey.jobs
			WHERE own.project_id IS NOT NULL AND integrity = 'verified' AND local_time = d.local_time) v
		JOIN survey.trails verified ON verified.id = v.id
		JOIN survey.trails damaged ON damaged.id = d.id
		WHERE v.format = d.format AND own.project_id IS NOT DISTINCT FROM (SELECT project_id FROM archive.memberships WHERE job_id = v.id)
	) judged
	WHERE d.id = ANY ($1) AND (d.integrity = 'damaged') IS TRUE AND j.id = d.id AND j.doubt IS DISTINCT FROM judged.doubt
	RETURNING j.id`

// judgeDamaged casts doubt on the damaged jobs that have a verified copy, and lifts it from the rest.
func (c *Cascade) judgeDamaged(ctx context.Context) error {
	if len(c.damaged) == 0 {
		return nil
	}
	var batch pgx.Batch
	changed := map[pg.JobID]bool{}
	collectIDs(batch.Queue(judgeDamagedSQL, slices.Collect(maps.Keys(c.damaged)), damagedCopy.Code), changed)
	clear(c.damaged)
	if err := c.send(ctx, &batch); err != nil || len(changed) == 0 {
		return err
	}
	jobs := slices.Collect(maps.Keys(changed))
	f := damagedCopy.At(0, "the job failed its checksum, and differs from a copy of it that passed; all its points are doubtful")
	batch = pgx.Batch{}
	batch.Queue(`DELETE FROM survey.project_findings WHERE job_id = ANY ($1) AND code = $2`, jobs, f.Code)
	batch.Queue(`
		INSERT INTO survey.project_findings (job_id, severity, code, message, advice)
		SELECT id, $2, doubt, $3, $4 FROM survey.jobs WHERE id = ANY ($1) AND doubt IS NOT NULL`, jobs, f.Severity, f.Message, f.Advice)
	c.queueLent(&batch, jobs)
	return c.send(ctx, &batch)
}
