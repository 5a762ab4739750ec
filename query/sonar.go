package query

import (
	"context"
	"fmt"
	"time"

	"fieldbook/store"
	"fieldbook/survey"
)

// SonarLine is a row of report.sonar_lines.
type SonarLine struct {
	Job         store.JobID   `json:"job_id"`
	Version     string        `json:"version"`
	StartedAt   *time.Time    `json:"started_at"`
	EndedAt     *time.Time    `json:"ended_at"`
	TimeZone    string        `json:"time_zone"`
	ZoneAssumed bool          `json:"zone_assumed"`
	Traces      int           `json:"trace_count"`
	Suspect     int           `json:"suspect_count"`
	UnreadBytes int64         `json:"unread_bytes"`
	MaxDepthM   survey.Number `json:"max_depth_m"`
	West        survey.Number `json:"west"`
	South       survey.Number `json:"south"`
	East        survey.Number `json:"east"`
	North       survey.Number `json:"north"`
}

// SonarLine describes a sonar job.
func (a *Archive) SonarLine(ctx context.Context, job store.JobID) (SonarLine, error) {
	s := selection{from: "report.sonar_lines", order: "job_id"}
	return one[SonarLine](ctx, a, s.where("job_id = ?", job), fmt.Sprintf("sonar line %d", job))
}

// SonarChannel is a row of report.sonar_channels. Its echogram is the PNG
// export at its KHz.
type SonarChannel struct {
	Transducer int     `json:"transducer" table:"CHANNEL"`
	KHz        float64 `json:"khz" table:"KHZ,1"`
	Traces     int     `json:"trace_count" table:"TRACES"`
	RangeM     float64 `json:"range_m" table:"RANGE M,1"`
}

// SonarChannels lists the channels of a line, highest frequency first.
func (a *Archive) SonarChannels(ctx context.Context, job store.JobID) ([]SonarChannel, error) {
	s := selection{from: "report.sonar_channels", order: "transducer"}
	return list[SonarChannel](ctx, a, s.where("job_id = ?", job), Page{})
}

// PickFile is a row of report.sonar_pick_files.
type PickFile struct {
	PicksJob store.JobID    `json:"picks_job_id" table:"PICKS JOB"`
	FileName string         `json:"file_name" table:"FILE"`
	Surface  survey.Surface `json:"surface" table:"SURFACE"`
	Picks    int            `json:"pick_count" table:"PICKS"`
	LineJob  *store.JobID   `json:"job_id" table:"LINE JOB"`
	JoinedBy Text           `json:"joined_by" table:"JOINED BY"`
	InUse    bool           `json:"in_use" table:"IN USE"`
}

// PickFiles lists the picks that belong to a sonar job or, for a job of picks,
// the lines that it belongs to. Picks that wait for their line have no LineJob.
func (a *Archive) PickFiles(ctx context.Context, job Job) ([]PickFile, error) {
	s, condition := selection{from: "report.sonar_pick_files", order: "surface, picks_job_id, job_id"}, "job_id = ?"
	if job.Kind == survey.PicksJob {
		condition = "picks_job_id = ?"
	}
	return list[PickFile](ctx, a, s.where(condition, job.ID), Page{})
}

// TrackPoint is a position of the boat.
type TrackPoint struct {
	Trace      int           `json:"trace"`
	RecordedAt *time.Time    `json:"recorded_at"`
	Longitude  survey.Number `json:"longitude"`
	Latitude   survey.Number `json:"latitude"`
	Easting    survey.Number `json:"easting"`
	Northing   survey.Number `json:"northing"`
	DepthM     survey.Number `json:"depth_m"`
}

// mostPlotted is more points than any screen can show.
const mostPlotted = 100_000

// stretches returns SQL that numbers at most that many equal stretches of a
// line. It makes the job the first argument of s.
func (a *Archive) stretches(ctx context.Context, s *selection, job store.JobID, most int) (string, error) {
	if most < 2 || most > mostPlotted {
		return "", badRequest("a line cannot be reduced to %d points: ask for 2 to %d", most, mostPlotted)
	}
	line, err := a.SonarLine(ctx, job)
	s.arg(job)
	return fmt.Sprintf("((trace - 1) * %s::bigint / %s)", s.arg(most), s.arg(line.Traces)), err
}

// SonarTrack returns at most that many positions, spread along a line from its
// first to its last. A line may have only grid positions, or none.
func (a *Archive) SonarTrack(ctx context.Context, job store.JobID, most int) ([]TrackPoint, error) {
	s := selection{order: "trace"}
	stretch, err := a.stretches(ctx, &s, job, most)
	if err != nil {
		return nil, err
	}
	s.from = `report.sonar_traces JOIN (
		SELECT $1::bigint AS job_id, CASE WHEN max(trace) = max(max(trace)) OVER () THEN max(trace) ELSE min(trace) END AS trace
		FROM report.sonar_traces
		WHERE job_id = $1 AND NOT suspect AND (latitude IS NOT NULL OR northing IS NOT NULL)
		GROUP BY ` + stretch + `) kept USING (job_id, trace)`
	return list[TrackPoint](ctx, a, &s, Page{})
}

// ProfilePoint sums up the depths of a stretch of a line. Those that it lacks
// are blank, so that a plot can show the gap.
type ProfilePoint struct {
	Trace           int           `json:"trace"` // its first
	RecordedAt      *time.Time    `json:"recorded_at"`
	Longitude       survey.Number `json:"longitude"`
	Latitude        survey.Number `json:"latitude"`
	DepthM          survey.Number `json:"depth_m"` // the mean
	MinDepthM       survey.Number `json:"min_depth_m"`
	MaxDepthM       survey.Number `json:"max_depth_m"`
	BottomPickM     survey.Number `json:"bottom_pick_m"`
	PreImpoundmentM survey.Number `json:"pre_impoundment_m"`
	// DistanceM runs from the first point with a longitude and latitude.
	DistanceM survey.Number `json:"distance_m" db:"-"`
}

// SonarProfile returns the depths and picks along a line, in at most that many
// stretches.
func (a *Archive) SonarProfile(ctx context.Context, job store.JobID, most int) ([]ProfilePoint, error) {
	s := selection{order: "trace"}
	stretch, err := a.stretches(ctx, &s, job, most)
	if err != nil {
		return nil, err
	}
	const measuring = "job_id = $1 AND (stands_in OR transducer = (SELECT min(transducer) FROM report.sonar_channels WHERE job_id = $1))"
	s.from = `(
		SELECT min(trace) AS trace, avg(depth_m) AS depth_m, min(depth_m) AS min_depth_m, max(depth_m) AS max_depth_m,
		       avg(pick_m) FILTER (WHERE surface = 1) AS bottom_pick_m, avg(pick_m) FILTER (WHERE surface = 2) AS pre_impoundment_m
		FROM (SELECT trace, depth_m, NULL AS surface, NULL AS pick_m FROM report.sonar_traces WHERE NOT suspect AND ` + measuring + `
		      UNION ALL
		      SELECT trace, NULL, surface, depth_m FROM report.sonar_picks WHERE ` + measuring + `) depths
		GROUP BY ` + stretch + `) stretches,
		LATERAL (SELECT recorded_at, longitude, latitude FROM report.sonar_traces
		         WHERE job_id = $1 AND trace = stretches.trace LIMIT 1) first`
	points, err := list[ProfilePoint](ctx, a, &s, Page{})
	measureAlong(points)
	return points, err
}

func measureAlong(points []ProfilePoint) {
	var last *ProfilePoint
	for i := range points {
		p := &points[i]
		if p.Latitude.Blank() {
			continue
		}
		if p.DistanceM = survey.Known(0); last != nil {
			step := survey.GroundDistanceM(last.Longitude.Float(), last.Latitude.Float(), p.Longitude.Float(), p.Latitude.Float())
			p.DistanceM = survey.Known(last.DistanceM.Float() + step)
		}
		last = p
	}
}
