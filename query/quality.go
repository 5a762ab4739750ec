package query

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"fieldbook/query/internal/doubt"
	"fieldbook/store"
	"fieldbook/survey"
)

// Quality says how far a version's coordinates can be trusted.
type Quality struct {
	// Doubt is the code of the finding, in the version's job, that says why they
	// may be beyond tolerance. DoubtReason is that code in words. Both are empty
	// for a sound version.
	Doubt       Text `json:"doubt"`
	DoubtReason Text `json:"doubt_reason" table:"DOUBT,before northing" db:"-"`
	// The rest is the receiver's own estimate, for a GNSS shot.
	Solution       Text          `json:"solution" table:"GNSS,before latitude" db:"-"`
	HorizontalRMSM survey.Number `json:"horizontal_rms_m" table:"HRMS (m),3,before latitude" db:"-"`
	VerticalRMSM   survey.Number `json:"vertical_rms_m" table:"VRMS (m),3,before latitude" db:"-"`
}

// Doubt is one kind of finding in one job, with the points that it puts in doubt.
type Doubt = doubt.Cause

// JobDoubts lists the doubts on the points that hold in a job, commonest first.
func (a *Archive) JobDoubts(ctx context.Context, job store.JobID) ([]Doubt, error) {
	return doubt.OfJob(ctx, a.store, job)
}

// shot says where a row's GNSS shot is recorded. It is zero for any other row.
type shot struct {
	job  store.JobID
	line int
	name string
}

// shotAt returns the shot of a version, if a receiver gave it.
func shotAt(job *store.JobID, line *int, name string, source survey.Source, latitude survey.Number) shot {
	if job == nil || line == nil || source != survey.GNSS && latitude.Blank() {
		return shot{}
	}
	return shot{*job, *line, name}
}

// versionRow is a pointer to a row that has a Quality.
type versionRow[Row any] interface {
	*Row
	quality() *Quality
	shot() shot
}

func (q *Quality) quality() *Quality { return q }

// listVersions is list for rows that have a Quality, which it completes.
func listVersions[Row any, Version versionRow[Row]](ctx context.Context, a *Archive, s *selection, page Page) ([]Row, error) {
	rows, err := list[Row](ctx, a, s, page)
	if err != nil {
		return nil, err
	}
	var (
		shots     []shot
		qualities []*Quality
	)
	for i := range rows {
		row := Version(&rows[i])
		q := row.quality()
		q.DoubtReason = q.Doubt.inWords()
		if at := row.shot(); at != (shot{}) {
			shots, qualities = append(shots, at), append(qualities, q)
		}
	}
	return rows, a.readEstimates(ctx, shots, qualities)
}

func (t Text) inWords() Text { return Text(doubt.InWords(survey.Code(t))) }

// readEstimates gives each quality the receiver's estimate for its shot. A
// collector records a fix on the line of its grid position or next to it, so two
// look-ups find it however large the job is.
func (a *Archive) readEstimates(ctx context.Context, shots []shot, qualities []*Quality) error {
	if len(shots) == 0 {
		return nil
	}
	jobs, lines, names := make([]store.JobID, len(shots)), make([]int, len(shots)), make([]string, len(shots))
	for i, s := range shots {
		jobs[i], lines[i], names[i] = s.job, s.line, survey.PointKey(s.name)
	}
	rows, _ := a.store.Pool().Query(ctx, `
		SELECT shot.place, fix.solution, fix.horizontal_rms_m, fix.vertical_rms_m
		FROM unnest($1::bigint[], $2::integer[], $3::text[]) WITH ORDINALITY shot (job_id, line, name_key, place),
		LATERAL (
			SELECT * FROM (
				(SELECT * FROM survey.fixes WHERE job_id = shot.job_id AND line <= shot.line ORDER BY line DESC LIMIT 1)
				UNION ALL
				(SELECT * FROM survey.fixes WHERE job_id = shot.job_id AND line > shot.line ORDER BY line LIMIT 1)) near
			WHERE name = shot.name_key OR survey.name_key(name) = shot.name_key
			ORDER BY abs(line - shot.line), line LIMIT 1) fix`, jobs, lines, names) // its error comes from ForEachRow
	var (
		place int
		fix   Quality
	)
	_, err := pgx.ForEachRow(rows, []any{&place, &fix.Solution, &fix.HorizontalRMSM, &fix.VerticalRMSM}, func() error {
		q := qualities[place-1]
		q.Solution, q.HorizontalRMSM, q.VerticalRMSM = fix.Solution, fix.HorizontalRMSM, fix.VerticalRMSM
		return nil
	})
	if err != nil {
		return fmt.Errorf("read the quality of GNSS shots: %w", err)
	}
	return nil
}
