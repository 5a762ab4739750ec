package store

import (
	"github.com/jackc/pgx/v5/pgtype"

	"fieldbook/survey"
)

// levelingParts are the rows of survey.Leveling.
var levelingParts = []part{
	levelLines.at(func(j *survey.Job) *[]survey.LevelLine { return &j.Leveling.Lines }),
	marks.at(func(j *survey.Job) *[]survey.Mark { return &j.Leveling.Marks }),
	equipmentSets.at(func(j *survey.Job) *[]survey.EquipmentSet { return &j.Leveling.Sets }),
	runnings.at(func(j *survey.Job) *[]survey.Running { return &j.Leveling.Runnings }),
	runningCorrections.at(func(j *survey.Job) *[]survey.RunningCorrection { return &j.Leveling.Corrections }),
	devices.at(func(j *survey.Job) *[]survey.Device { return &j.Leveling.Devices }),
	calibrations.at(func(j *survey.Job) *[]survey.Calibration { return &j.Leveling.Calibrations }),
	rodIntervals.at(func(j *survey.Job) *[]survey.RodInterval { return &j.Leveling.Intervals }),
}

var levelLines = table[survey.LevelLine]{"level_lines", "line", []column[survey.LevelLine]{
	{"line", func(l *survey.LevelLine) any { return integer(&l.Line) }},
	{"accession", func(l *survey.LevelLine) any { return text(&l.Accession) }},
	{"part", func(l *survey.LevelLine) any { return text(&l.Part) }},
	{"title", func(l *survey.LevelLine) any { return text(&l.Title) }},
	{"releveling", func(l *survey.LevelLine) any { return boolean(&l.Releveling) }},
	{"began", func(l *survey.LevelLine) any { return integer(&l.Began) }},
	{"ended", func(l *survey.LevelLine) any { return integer(&l.Ended) }},
	{"tolerance_factor", func(l *survey.LevelLine) any { return number(&l.ToleranceFactor) }},
	{"order_class", func(l *survey.LevelLine) any { return text(&l.Class) }},
	{"double_run", func(l *survey.LevelLine) any { return boolean(&l.DoubleRun) }},
	{"rejection_method", func(l *survey.LevelLine) any { return text(&l.Rejection) }},
	{"states", func(l *survey.LevelLine) any { return text(&l.States) }},
	{"chief", func(l *survey.LevelLine) any { return text(&l.Chief) }},
	{"agency", func(l *survey.LevelLine) any { return text(&l.Agency) }},
	{"datum", func(l *survey.LevelLine) any { return text(&l.Datum) }},
}}

var marks = table[survey.Mark]{"marks", "line", []column[survey.Mark]{
	{"line", func(m *survey.Mark) any { return integer(&m.Line) }},
	{"heading", func(m *survey.Mark) any { return integer(&m.Heading) }},
	{"ssn", func(m *survey.Mark) any { return integer(&m.SSN) }},
	{"designation", func(m *survey.Mark) any { return text(&m.Designation) }},
	{"pid", func(m *survey.Mark) any { return text(&m.PID) }},
	{"distance_m", func(m *survey.Mark) any { return number(&m.DistanceM) }},
	{"distance_step_m", func(m *survey.Mark) any { return number(&m.DistanceStepM) }},
	{"elevation_m", func(m *survey.Mark) any { return number(&m.ElevationM) }},
	{"elevation_step_m", func(m *survey.Mark) any { return number(&m.ElevationStepM) }},
	{"latitude", func(m *survey.Mark) any { return number(&m.Latitude) }},
	{"longitude", func(m *survey.Mark) any { return number(&m.Longitude) }},
}}

var equipmentSets = table[survey.EquipmentSet]{"equipment_sets", "line", []column[survey.EquipmentSet]{
	{"line", func(e *survey.EquipmentSet) any { return integer(&e.Line) }},
	{"heading", func(e *survey.EquipmentSet) any { return integer(&e.Heading) }},
	{"observed_on", func(e *survey.EquipmentSet) any { return integer(&e.Date) }},
	{"level_code", func(e *survey.EquipmentSet) any { return integer(&e.Level.Code) }},
	{"level_serial", func(e *survey.EquipmentSet) any { return namedSerial{&e.Level, survey.Level} }},
	{"rod1_code", func(e *survey.EquipmentSet) any { return integer(&e.Rod1.Code) }},
	{"rod1_serial", func(e *survey.EquipmentSet) any { return namedSerial{&e.Rod1, survey.Rod} }},
	{"rod2_code", func(e *survey.EquipmentSet) any { return integer(&e.Rod2.Code) }},
	{"rod2_serial", func(e *survey.EquipmentSet) any { return namedSerial{&e.Rod2, survey.Rod} }},
	{"micrometer", func(e *survey.EquipmentSet) any { return boolean(&e.Micrometer) }},
	{"instrument_height_m", func(e *survey.EquipmentSet) any { return number(&e.InstrumentHeightM) }},
	{"upper_probe_m", func(e *survey.EquipmentSet) any { return number(&e.UpperProbeM) }},
	{"middle_probe_m", func(e *survey.EquipmentSet) any { return number(&e.MiddleProbeM) }},
	{"lower_probe_m", func(e *survey.EquipmentSet) any { return number(&e.LowerProbeM) }},
	{"collimation_mm_per_m", func(e *survey.EquipmentSet) any { return number(&e.CollimationMMPerM) }},
	{"tested_local", func(e *survey.EquipmentSet) any { return clock(&e.CollimationTested.Local) }},
	{"tested_utc", func(e *survey.EquipmentSet) any { return clock(&e.CollimationTested.UTC) }},
}}

var runnings = table[survey.Running]{"runnings", "line", []column[survey.Running]{
	{"line", func(r *survey.Running) any { return integer(&r.Line) }},
	{"heading", func(r *survey.Running) any { return integer(&r.Heading) }},
	{"set_line", func(r *survey.Running) any { return integer(&r.SetLine) }},
	{"crossing", func(r *survey.Running) any { return boolean(&r.Crossing) }},
	{"from_ssn", func(r *survey.Running) any { return integer(&r.From) }},
	{"to_ssn", func(r *survey.Running) any { return integer(&r.To) }},
	{"observed_on", func(r *survey.Running) any { return integer(&r.Date) }},
	{"start_local", func(r *survey.Running) any { return clock(&r.Start.Local) }},
	{"start_utc", func(r *survey.Running) any { return clock(&r.Start.UTC) }},
	{"end_local", func(r *survey.Running) any { return clock(&r.End.Local) }},
	{"end_utc", func(r *survey.Running) any { return clock(&r.End.UTC) }},
	{"start_air_c", func(r *survey.Running) any { return number(&r.StartAirC) }},
	{"end_air_c", func(r *survey.Running) any { return number(&r.EndAirC) }},
	{"wind_code", func(r *survey.Running) any { return number(&r.WindCode) }},
	{"sun_code", func(r *survey.Running) any { return number(&r.SunCode) }},
	{"setups", func(r *survey.Running) any { return number(&r.Setups) }},
	{"back_stadia", func(r *survey.Running) any { return number(&r.BackStadia) }},
	{"fore_stadia", func(r *survey.Running) any { return number(&r.ForeStadia) }},
	{"half_stadia", func(r *survey.Running) any { return boolean(&r.HalfStadia) }},
	{"length_m", func(r *survey.Running) any { return number(&r.LengthM) }},
	{"imbalance_m", func(r *survey.Running) any { return number(&r.SightImbalanceM) }},
	{"difference_m", func(r *survey.Running) any { return number(&r.DifferenceM) }},
	{"observer", func(r *survey.Running) any { return text(&r.Observer) }},
}}

var runningCorrections = table[survey.RunningCorrection]{"running_corrections", "line", []column[survey.RunningCorrection]{
	{"line", func(r *survey.RunningCorrection) any { return integer(&r.Line) }},
	{"running_line", func(r *survey.RunningCorrection) any { return integer(&r.RunningLine) }},
	{"rejected_by", func(r *survey.RunningCorrection) any { return text(&r.RejectedBy) }},
	{"refraction_mm", func(r *survey.RunningCorrection) any { return number(&r.RefractionMM) }},
	{"rod_mm", func(r *survey.RunningCorrection) any { return number(&r.RodMM) }},
	{"upper_c", func(r *survey.RunningCorrection) any { return number(&r.UpperC) }},
	{"middle_c", func(r *survey.RunningCorrection) any { return number(&r.MiddleC) }},
	{"lower_c", func(r *survey.RunningCorrection) any { return number(&r.LowerC) }},
	{"predicted", func(r *survey.RunningCorrection) any { return boolean(&r.Predicted) }},
	{"partial_refraction", func(r *survey.RunningCorrection) any { return number(&r.PartialRefraction) }},
}}

// namedSerial adapts the serial of an equipment set, whose column implies its kind.
type namedSerial struct {
	id   *survey.EquipmentID
	kind survey.EquipmentKind
}

func (v namedSerial) TextValue() (pgtype.Text, error) {
	return pgtype.Text{String: v.id.Serial, Valid: v.id.Serial != ""}, nil
}

func (v namedSerial) ScanText(t pgtype.Text) error {
	if v.id.Kind, v.id.Serial = "", t.String; t.Valid {
		v.id.Kind = v.kind
	}
	return nil
}
