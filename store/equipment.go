package store

import (
	"slices"

	"github.com/jackc/pgx/v5/pgtype"

	"fieldbook/survey"
	"fieldbook/survey/leveling"
)

// What a job states of its equipment has the same columns as what is compiled from it.
var keyColumns = []column[survey.EquipmentID]{
	{"kind", func(e *survey.EquipmentID) any { return text(&e.Kind) }},
	{"code", func(e *survey.EquipmentID) any { return &e.Code }},
	{"serial", func(e *survey.EquipmentID) any { return text(&e.Serial) }},
	{"serial_key", func(e *survey.EquipmentID) any { return serialKey{&e.Serial} }},
}

var deviceColumns = slices.Concat(within(keyColumns, func(d *survey.Device) *survey.EquipmentID { return &d.EquipmentID }), []column[survey.Device]{
	{"maker", func(d *survey.Device) any { return text(&d.Maker) }},
	{"model", func(d *survey.Device) any { return text(&d.Model) }},
	{"owner", func(d *survey.Device) any { return text(&d.Owner) }},
	{"rod_unit", func(d *survey.Device) any { return text(&d.Unit) }},
	{"graduation", func(d *survey.Device) any { return text(&d.Graduation) }},
})

var calibrationColumns = slices.Concat(within(keyColumns, func(c *survey.Calibration) *survey.EquipmentID { return &c.EquipmentID }), []column[survey.Calibration]{
	{"determined_on", func(c *survey.Calibration) any { return integer(&c.Date) }},
	{"century_inferred", func(c *survey.Calibration) any { return boolean(&c.CenturyInferred) }},
	{"stadia_factor", func(c *survey.Calibration) any { return number(&c.StadiaFactor) }},
	{"laboratory", func(c *survey.Calibration) any { return text(&c.Laboratory) }},
	{"temperature_c", func(c *survey.Calibration) any { return number(&c.TemperatureC) }},
	{"expansion_per_c", func(c *survey.Calibration) any { return number(&c.ExpansionPerC) }},
	{"expansion_assumed", func(c *survey.Calibration) any { return boolean(&c.ExpansionAssumed) }},
	{"excess_mm_per_m", func(c *survey.Calibration) any { return number(&c.ExcessMMPerM) }},
	{"index_error", func(c *survey.Calibration) any { return number(&c.IndexError) }},
	{"derived", func(c *survey.Calibration) any { return text(&c.Derived) }},
})

var devices = table[survey.Device]{"devices", "line", slices.Concat(deviceColumns, []column[survey.Device]{
	{"line", func(d *survey.Device) any { return integer(&d.Line) }},
	{"stated_on", func(d *survey.Device) any { return integer(&d.Stated) }},
})}

var calibrations = table[survey.Calibration]{"calibrations", "line", slices.Concat(calibrationColumns, []column[survey.Calibration]{
	{"line", func(c *survey.Calibration) any { return integer(&c.Line) }},
	{"last_line", func(c *survey.Calibration) any { return integer(&c.LastLine) }},
	{"stated_on", func(c *survey.Calibration) any { return integer(&c.Stated) }},
})}

var rodIntervals = table[survey.RodInterval]{"rod_intervals", "line, position", []column[survey.RodInterval]{
	{"line", func(r *survey.RodInterval) any { return integer(&r.Line) }},
	{"position", func(r *survey.RodInterval) any { return integer(&r.Position) }},
	{"calibration_line", func(r *survey.RodInterval) any { return integer(&r.CalibrationLine) }},
	{"temperature_c", func(r *survey.RodInterval) any { return number(&r.TemperatureC) }},
	{"from_units", func(r *survey.RodInterval) any { return &r.From }},
	{"to_units", func(r *survey.RodInterval) any { return &r.To }},
	{"length_m", func(r *survey.RodInterval) any { return number(&r.LengthM) }},
}}

// The rows of inventory and history belong to no job.
var inventory = table[leveling.Item]{"inventory", "serial", slices.Concat(
	within(deviceColumns, func(i *leveling.Item) *survey.Device { return &i.Device }), []column[leveling.Item]{
		{"unit_conflict", func(i *leveling.Item) any { return boolean(&i.UnitConflict) }},
	})}

var history = table[leveling.Entry]{"history", "determined_on NULLS FIRST", slices.Concat(
	within(calibrationColumns, func(e *leveling.Entry) *survey.Calibration { return &e.Calibration }), []column[leveling.Entry]{
		{"until", func(e *leveling.Entry) any { return integer(&e.Until) }},
		{"conflict", func(e *leveling.Entry) any { return boolean(&e.Conflict) }},
	})}

var mentions = table[leveling.Mention]{"equipment_mentions", "line", slices.Concat(
	within(keyColumns, func(m *leveling.Mention) *survey.EquipmentID { return &m.EquipmentID }), []column[leveling.Mention]{
		{"line", func(m *leveling.Mention) any { return integer(&m.Line) }},
		{"mentioned_for", func(m *leveling.Mention) any { return integer(&m.Date) }},
		{"used", func(m *leveling.Mention) any { return boolean(&m.Used) }},
		{"known", func(m *leveling.Mention) any { return boolean(&m.Known) }},
		{"governed_by", func(m *leveling.Mention) any { return integer(&m.GovernedBy) }},
	})}

// within returns the columns of a struct that Row holds.
func within[Row, Inner any](columns []column[Inner], inner func(*Row) *Inner) []column[Row] {
	outer := make([]column[Row], len(columns))
	for i, c := range columns {
		outer[i] = column[Row]{c.name, func(row *Row) any { return c.field(inner(row)) }}
	}
	return outer
}

// serialKey writes the key of a serial number. Reading it changes nothing.
type serialKey struct{ serial *string }

func (v serialKey) TextValue() (pgtype.Text, error) {
	return pgtype.Text{String: survey.SerialKey(*v.serial), Valid: true}, nil
}

func (serialKey) ScanText(pgtype.Text) error { return nil }
