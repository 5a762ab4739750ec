package query

import (
	"context"

	"fieldbook/store"
	"fieldbook/survey"
)

// Point is the version of a point that holds in a job.
type Point struct {
	Job         store.JobID       `json:"job_id"`
	Name        string            `json:"name" table:"POINT"`
	Northing    survey.Number     `json:"northing" table:"NORTHING,3"`
	Easting     survey.Number     `json:"easting" table:"EASTING,3"`
	Elevation   survey.Number     `json:"elevation" table:"ELEVATION,3"`
	Unit        survey.LengthUnit `json:"unit" table:"UNIT"`
	NorthingM   survey.Number     `json:"northing_m"`
	EastingM    survey.Number     `json:"easting_m"`
	ElevationM  survey.Number     `json:"elevation_m"`
	Latitude    survey.Number     `json:"latitude" table:"LATITUDE,8"`
	Longitude   survey.Number     `json:"longitude" table:"LONGITUDE,8"`
	Description Text              `json:"description" table:"DESCRIPTION"`
	Source      survey.Source     `json:"source" table:"SOURCE"`
	Line        int               `json:"line" table:"LINE"`
	SurveyedAt  survey.Time       `json:"surveyed_at"`
}

const byPointName = "survey.name_order(name_key)"

// Points lists the points of a job by name, also if the job is superseded.
func (a *Archive) Points(ctx context.Context, job store.JobID, page Page) ([]Point, error) {
	s := selection{from: "report.point_history", order: byPointName, sorts: map[string]string{"name": byPointName}}
	return list[Point](ctx, a, s.where("job_id = ? AND is_current", job), page)
}

// PointVersion is a row of report.point_history.
type PointVersion struct {
	Job         store.JobID       `json:"job_id" table:"JOB"`
	Line        int               `json:"line" table:"LINE"`
	Name        string            `json:"name"`
	SurveyedAt  survey.Time       `json:"surveyed_at" table:"SURVEYED"`
	Northing    survey.Number     `json:"northing" table:"NORTHING,3"`
	Easting     survey.Number     `json:"easting" table:"EASTING,3"`
	Elevation   survey.Number     `json:"elevation" table:"ELEVATION,3"`
	Unit        survey.LengthUnit `json:"unit" table:"UNIT"`
	NorthingM   survey.Number     `json:"northing_m"`
	EastingM    survey.Number     `json:"easting_m"`
	ElevationM  survey.Number     `json:"elevation_m"`
	Latitude    survey.Number     `json:"latitude"`
	Longitude   survey.Number     `json:"longitude"`
	Description Text              `json:"description"`
	Source      survey.Source     `json:"source" table:"SOURCE"`
	Standing    survey.Standing   `json:"standing"`
	Current     bool              `json:"is_current" table:"HOLDS"`
	Reason      survey.Reason     `json:"reason" table:"REASON"`
}

// PointHistory lists every version of a point in a job. For job 0 it looks in
// all jobs, whose points share a name and nothing else.
func (a *Archive) PointHistory(ctx context.Context, name string, job store.JobID, page Page) ([]PointVersion, error) {
	s := &selection{from: "report.point_history", order: "job_id, line"}
	s.where("name_key = ?", survey.PointKey(name))
	if job != 0 {
		s.where("job_id = ?", job)
	}
	return list[PointVersion](ctx, a, s, page)
}
