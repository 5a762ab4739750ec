package jobrows

import (
	"context"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/pg"
	"fieldbook/store/internal/table"
	"fieldbook/survey"
)

// roadParts keeps the geometry of a road or a template.
var roadParts = []part{
	{
		write: func(ctx context.Context, tx pgx.Tx, id pg.JobID, job *survey.Job) error {
			if job.Road == nil {
				return nil
			}
			return roads.Write(ctx, tx, id, []survey.Road{*job.Road})
		},
		// A road that an older reader stored has no geometry.
		read: func(ctx context.Context, tx pgx.Tx, id pg.JobID, job *survey.Job) error {
			if job.Kind != survey.RoadJob {
				return nil
			}
			found, err := roads.Read(ctx, tx, id)
			if len(found) > 0 {
				job.Road = &found[0]
			}
			return err
		},
	},
	roadPart(roadElements, func(r *survey.Road) *[]survey.RoadElement { return &r.Elements }),
	roadPart(roadProfile, func(r *survey.Road) *[]survey.ProfilePoint { return &r.Profile }),
	roadPart(roadStations, func(r *survey.Road) *[]survey.RoadStation { return &r.Stations }),
	roadPart(roadSections, func(r *survey.Road) *[]survey.SectionPoint { return &r.Sections }),
	slicePart(templatePoints, func(j *survey.Job) *[]survey.TemplatePoint { return &j.Template }).
		only(func(j *survey.Job) bool { return j.Kind == survey.TemplateJob }),
}

func roadPart[Row any](t *table.Mapping[Row], slice func(*survey.Road) *[]Row) part {
	return slicePart(t, func(j *survey.Job) *[]Row { return slice(j.Road) }).only(func(j *survey.Job) bool { return j.Road != nil })
}

// only limits a part to the jobs that can have it.
func (p part) only(has func(*survey.Job) bool) part {
	type step = func(context.Context, pgx.Tx, pg.JobID, *survey.Job) error
	guard := func(do step) step {
		return func(ctx context.Context, tx pgx.Tx, id pg.JobID, job *survey.Job) error {
			if !has(job) {
				return nil
			}
			return do(ctx, tx, id, job)
		}
	}
	return part{write: guard(p.write), read: guard(p.read)}
}

var roads = table.Map("roads", "job_id",
	table.Col("scale", func(r *survey.Road) any { return table.Number(&r.Scale) }),
	table.Col("doubt", func(r *survey.Road) any { return table.Text(&r.Doubt) }),
)

var roadElements = table.Map("road_elements", table.ByPosition,
	table.Col("line", func(e *survey.RoadElement) any { return table.Integer(&e.Line) }),
	table.Col("kind", func(e *survey.RoadElement) any { return table.Text(&e.Kind) }),
	table.Col("station", func(e *survey.RoadElement) any { return table.Number(&e.Station) }),
	table.Col("length", func(e *survey.RoadElement) any { return table.Number(&e.Length) }),
	table.Col("start_northing", func(e *survey.RoadElement) any { return table.Number(&e.Start.Northing) }),
	table.Col("start_easting", func(e *survey.RoadElement) any { return table.Number(&e.Start.Easting) }),
	table.Col("end_northing", func(e *survey.RoadElement) any { return table.Number(&e.End.Northing) }),
	table.Col("end_easting", func(e *survey.RoadElement) any { return table.Number(&e.End.Easting) }),
	table.Col("start_azimuth", func(e *survey.RoadElement) any { return table.Number(&e.StartAzimuth) }),
	table.Col("end_azimuth", func(e *survey.RoadElement) any { return table.Number(&e.EndAzimuth) }),
	table.Col("start_radius", func(e *survey.RoadElement) any { return table.Number(&e.StartRadius) }),
	table.Col("end_radius", func(e *survey.RoadElement) any { return table.Number(&e.EndRadius) }),
	table.Col("centre_northing", func(e *survey.RoadElement) any { return table.Number(&e.Centre.Northing) }),
	table.Col("centre_easting", func(e *survey.RoadElement) any { return table.Number(&e.Centre.Easting) }),
	table.Col("intersection_northing", func(e *survey.RoadElement) any { return table.Number(&e.Intersection.Northing) }),
	table.Col("intersection_easting", func(e *survey.RoadElement) any { return table.Number(&e.Intersection.Easting) }),
)

var roadProfile = table.Map("road_profile", table.ByPosition,
	table.Col("line", func(p *survey.ProfilePoint) any { return table.Integer(&p.Line) }),
	table.Col("station", func(p *survey.ProfilePoint) any { return table.Number(&p.Station) }),
	table.Col("elevation", func(p *survey.ProfilePoint) any { return table.Number(&p.Elevation) }),
	table.Col("grade_in", func(p *survey.ProfilePoint) any { return table.Number(&p.GradeIn) }),
	table.Col("grade_out", func(p *survey.ProfilePoint) any { return table.Number(&p.GradeOut) }),
	table.Col("curve", func(p *survey.ProfilePoint) any { return table.Text(&p.Curve) }),
	table.Col("radius", func(p *survey.ProfilePoint) any { return table.Number(&p.Radius) }),
	table.Col("start_station", func(p *survey.ProfilePoint) any { return table.Number(&p.StartStation) }),
	table.Col("end_station", func(p *survey.ProfilePoint) any { return table.Number(&p.EndStation) }),
)

var roadStations = table.Map("road_stations", table.ByPosition,
	table.Col("station", func(s *survey.RoadStation) any { return table.Number(&s.Station) }),
	table.Col("northing", func(s *survey.RoadStation) any { return table.Number(&s.Northing) }),
	table.Col("easting", func(s *survey.RoadStation) any { return table.Number(&s.Easting) }),
	table.Col("elevation", func(s *survey.RoadStation) any { return table.Number(&s.Elevation) }),
	table.Col("azimuth", func(s *survey.RoadStation) any { return table.Number(&s.Azimuth) }),
	table.Col("grade", func(s *survey.RoadStation) any { return table.Number(&s.Grade) }),
)

var roadSections = table.Map("road_sections", table.ByPosition,
	table.Col("station", func(p *survey.SectionPoint) any { return table.Number(&p.Station) }),
	table.Col("place", func(p *survey.SectionPoint) any { return table.Whole(&p.Position) }),
	table.Col("offset_right", func(p *survey.SectionPoint) any { return table.Number(&p.Offset) }),
	table.Col("height", func(p *survey.SectionPoint) any { return table.Number(&p.Height) }),
	table.Col("northing", func(p *survey.SectionPoint) any { return table.Number(&p.Northing) }),
	table.Col("easting", func(p *survey.SectionPoint) any { return table.Number(&p.Easting) }),
	table.Col("elevation", func(p *survey.SectionPoint) any { return table.Number(&p.Elevation) }),
	table.Col("description", func(p *survey.SectionPoint) any { return table.Text(&p.Description) }),
)

var templatePoints = table.Map("template_points", table.ByPosition,
	table.Col("line", func(p *survey.TemplatePoint) any { return table.Integer(&p.Line) }),
	table.Col("offset_out", func(p *survey.TemplatePoint) any { return table.Number(&p.Offset) }),
	table.Col("height", func(p *survey.TemplatePoint) any { return table.Number(&p.Height) }),
	table.Col("grade", func(p *survey.TemplatePoint) any { return table.Number(&p.Grade) }),
	table.Col("superelevated", func(p *survey.TemplatePoint) any { return table.Boolean(&p.Superelevated) }),
	table.Col("widened", func(p *survey.TemplatePoint) any { return table.Boolean(&p.Widened) }),
	table.Col("is_side_slope", func(p *survey.TemplatePoint) any { return table.Boolean(&p.SideSlope) }),
	table.Col("cut_grade", func(p *survey.TemplatePoint) any { return table.Number(&p.CutGrade) }),
	table.Col("fill_grade", func(p *survey.TemplatePoint) any { return table.Number(&p.FillGrade) }),
	table.Col("description", func(p *survey.TemplatePoint) any { return table.Text(&p.Description) }),
	table.Col("doubt", func(p *survey.TemplatePoint) any { return table.Text(&p.Doubt) }),
)
