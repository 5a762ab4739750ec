package equipment

import (
	"slices"

	"fieldbook/store/internal/jobrows"
	"fieldbook/store/internal/table"
	"fieldbook/survey"
	"fieldbook/survey/leveling"
)

// The rows of inventory and history belong to no job.
var inventory = table.Map("inventory", "serial", slices.Concat(
	table.Within(jobrows.DeviceColumns, func(i *leveling.Item) *survey.Device { return &i.Device }), []table.Column[leveling.Item]{
		table.Col("unit_conflict", func(i *leveling.Item) any { return table.Boolean(&i.UnitConflict) }),
	})...)

var history = table.Map("history", "determined_on NULLS FIRST", slices.Concat(
	table.Within(jobrows.CalibrationColumns, func(e *leveling.Entry) *survey.Calibration { return &e.Calibration }), []table.Column[leveling.Entry]{
		table.Col("until", func(e *leveling.Entry) any { return table.Integer(&e.Until) }),
		table.Col("conflict", func(e *leveling.Entry) any { return table.Boolean(&e.Conflict) }),
	})...)

var mentions = table.Map("equipment_mentions", "line", slices.Concat(
	table.Within(jobrows.KeyColumns, func(m *leveling.Mention) *survey.EquipmentID { return &m.EquipmentID }), []table.Column[leveling.Mention]{
		table.Col("line", func(m *leveling.Mention) any { return table.Integer(&m.Line) }),
		table.Col("mentioned_for", func(m *leveling.Mention) any { return table.Integer(&m.Date) }),
		table.Col("used", func(m *leveling.Mention) any { return table.Boolean(&m.Used) }),
		table.Col("known", func(m *leveling.Mention) any { return table.Boolean(&m.Known) }),
		table.Col("governed_by", func(m *leveling.Mention) any { return table.Integer(&m.GovernedBy) }),
	})...)
