package jobrows

import (
	"fieldbook/store/internal/table"
	"fieldbook/survey"
)

// detailParts keeps what a collector records beside its points and observations.
var detailParts = []part{
	slicePart(attributes, func(j *survey.Job) *[]survey.Attribute { return &j.Attributes }),
	slicePart(roadChecks, func(j *survey.Job) *[]survey.RoadCheck { return &j.RoadChecks }),
	slicePart(recordValues, func(j *survey.Job) *[]survey.RecordValue { return &j.RecordValues }),
}

var attributes = table.Map("attributes", table.ByPosition,
	table.Col("line", func(a *survey.Attribute) any { return table.Integer(&a.Line) }),
	table.Col("point", func(a *survey.Attribute) any { return table.Text(&a.Point) }),
	table.Col("name", func(a *survey.Attribute) any { return table.Text(&a.Name) }),
	table.Col("value", func(a *survey.Attribute) any { return table.Text(&a.Value) }),
)

var roadChecks = table.Map("road_checks", "line",
	table.Col("line", func(c *survey.RoadCheck) any { return table.Integer(&c.Line) }),
	table.Col("kind", func(c *survey.RoadCheck) any { return table.Text(&c.Kind) }),
	table.Col("name", func(c *survey.RoadCheck) any { return table.Text(&c.Name) }),
	table.Col("road", func(c *survey.RoadCheck) any { return table.Text(&c.Road) }),
	table.Col("station", func(c *survey.RoadCheck) any { return table.Number(&c.Station) }),
	table.Col("offset_right", func(c *survey.RoadCheck) any { return table.Number(&c.Offset) }),
	table.Col("elevation", func(c *survey.RoadCheck) any { return table.Number(&c.Elevation) }),
	table.Col("delta_station", func(c *survey.RoadCheck) any { return table.Number(&c.DeltaStation) }),
	table.Col("delta_offset", func(c *survey.RoadCheck) any { return table.Number(&c.DeltaOffset) }),
	table.Col("delta_elevation", func(c *survey.RoadCheck) any { return table.Number(&c.DeltaElevation) }),
	table.Col("description", func(c *survey.RoadCheck) any { return table.Text(&c.Description) }),
	table.Col("local_time", func(c *survey.RoadCheck) any { return table.Clock(&c.Time.Local) }),
	table.Col("utc_time", func(c *survey.RoadCheck) any { return table.Clock(&c.Time.UTC) }),
)

var recordValues = table.Map("record_values", table.ByPosition,
	table.Col("line", func(v *survey.RecordValue) any { return table.Integer(&v.Line) }),
	table.Col("record", func(v *survey.RecordValue) any { return table.Text(&v.Record) }),
	table.Col("point", func(v *survey.RecordValue) any { return table.Text(&v.Point) }),
	table.Col("field", func(v *survey.RecordValue) any { return table.Text(&v.Field) }),
	table.Col("number", func(v *survey.RecordValue) any { return table.Number(&v.Number) }),
	table.Col("unit", func(v *survey.RecordValue) any { return table.Text(&v.Unit) }),
	table.Col("text", func(v *survey.RecordValue) any { return table.Text(&v.Text) }),
)
