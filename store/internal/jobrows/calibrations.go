package jobrows

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5/pgtype"

	"fieldbook/store/internal/pg"
	"fieldbook/store/internal/table"
	"fieldbook/survey"
)

// KeyColumns identify an instrument or rod. What a job states of its equipment
// has the same columns as what is compiled from it.
var KeyColumns = []table.Column[survey.EquipmentID]{
	table.Col("kind", func(e *survey.EquipmentID) any { return table.Text(&e.Kind) }),
	table.Col("code", func(e *survey.EquipmentID) any { return &e.Code }),
	table.Col("serial", func(e *survey.EquipmentID) any { return table.Text(&e.Serial) }),
	table.Col("serial_key", func(e *survey.EquipmentID) any { return serialKey{&e.Serial} }),
}

// DeviceColumns describe an instrument or rod.
var DeviceColumns = slices.Concat(table.Within(KeyColumns, func(d *survey.Device) *survey.EquipmentID { return &d.EquipmentID }), []table.Column[survey.Device]{
	table.Col("maker", func(d *survey.Device) any { return table.Text(&d.Maker) }),
	table.Col("model", func(d *survey.Device) any { return table.Text(&d.Model) }),
	table.Col("owner", func(d *survey.Device) any { return table.Text(&d.Owner) }),
	table.Col("rod_unit", func(d *survey.Device) any { return table.Text(&d.Unit) }),
	table.Col("graduation", func(d *survey.Device) any { return table.Text(&d.Graduation) }),
})

// CalibrationColumns hold one calibration.
var CalibrationColumns = slices.Concat(table.Within(KeyColumns, func(c *survey.Calibration) *survey.EquipmentID { return &c.EquipmentID }), []table.Column[survey.Calibration]{
	table.Col("determined_on", func(c *survey.Calibration) any { return table.Integer(&c.Date) }),
	table.Col("century_inferred", func(c *survey.Calibration) any { return table.Boolean(&c.CenturyInferred) }),
	table.Col("stadia_factor", func(c *survey.Calibration) any { return table.Number(&c.StadiaFactor) }),
	table.Col("laboratory", func(c *survey.Calibration) any { return table.Text(&c.Laboratory) }),
	table.Col("temperature_c", func(c *survey.Calibration) any { return table.Number(&c.TemperatureC) }),
	table.Col("expansion_per_c", func(c *survey.Calibration) any { return table.Number(&c.ExpansionPerC) }),
	table.Col("expansion_assumed", func(c *survey.Calibration) any { return table.Boolean(&c.ExpansionAssumed) }),
	table.Col("excess_mm_per_m", func(c *survey.Calibration) any { return table.Number(&c.ExcessMMPerM) }),
	table.Col("index_error", func(c *survey.Calibration) any { return table.Number(&c.IndexError) }),
	table.Col("derived", func(c *survey.Calibration) any { return table.Text(&c.Derived) }),
})

var devices = table.Map("devices", "line", slices.Concat(DeviceColumns, []table.Column[survey.Device]{
	table.Col("line", func(d *survey.Device) any { return table.Integer(&d.Line) }),
	table.Col("stated_on", func(d *survey.Device) any { return table.Integer(&d.Stated) }),
})...)

var calibrations = table.Map("calibrations", "line", slices.Concat(CalibrationColumns, []table.Column[survey.Calibration]{
	table.Col("line", func(c *survey.Calibration) any { return table.Integer(&c.Line) }),
	table.Col("last_line", func(c *survey.Calibration) any { return table.Integer(&c.LastLine) }),
	table.Col("stated_on", func(c *survey.Calibration) any { return table.Integer(&c.Stated) }),
	table.Col("scale_constant", func(c *survey.Calibration) any { return table.Number(&c.ScaleConstant) }),
	table.Col("micrometer_error_microns", func(c *survey.Calibration) any { return table.Number(&c.MicrometerErrorMicrons) }),
})...)

var rodIntervals = table.Map("rod_intervals", "line, position",
	table.Col("line", func(r *survey.RodInterval) any { return table.Integer(&r.Line) }),
	table.Col("position", func(r *survey.RodInterval) any { return table.Integer(&r.Position) }),
	table.Col("calibration_line", func(r *survey.RodInterval) any { return table.Integer(&r.CalibrationLine) }),
	table.Col("temperature_c", func(r *survey.RodInterval) any { return table.Number(&r.TemperatureC) }),
	table.Col("from_units", func(r *survey.RodInterval) any { return &r.From }),
	table.Col("to_units", func(r *survey.RodInterval) any { return &r.To }),
	table.Col("length_m", func(r *survey.RodInterval) any { return table.Number(&r.LengthM) }),
)

// serialKey writes the key of a serial number. Reading it changes nothing.
type serialKey struct{ serial *string }

func (v serialKey) TextValue() (pgtype.Text, error) {
	return pgtype.Text{String: survey.SerialKey(*v.serial), Valid: true}, nil
}

func (serialKey) ScanText(pgtype.Text) error { return nil }

// StatedEquipment returns what current jobs say of the equipment with these serial keys.
func StatedEquipment(ctx context.Context, db pg.Querier, keys []string) ([]survey.Device, []survey.Calibration, error) {
	const active = "serial_key = ANY($1) AND job_id IN (SELECT id FROM survey.active_jobs)"
	described, err := devices.Where(ctx, db, active, keys)
	if err != nil {
		return nil, nil, err
	}
	calibrated, err := calibrations.Where(ctx, db, active, keys)
	return described, calibrated, err
}
