package rw5

import (
	"fieldbook/survey"
)

var (
	// An RW5 job has no readable MO record to give its units, so metres and degrees were assumed.
	unitsAssumed = survey.Check{Code: "rw5-units-assumed", Severity: survey.Warning,
		Advice: "if the job is in feet, put MO,UN2 (US survey feet) or MO,UN0 (international) on its first line"}
	// An RW5 job changes its length unit, and later values were converted to the first.
	unitChanged = survey.Check{Code: "rw5-unit-changed", Severity: survey.Info,
		Advice: "nothing, if the crew meant to change the unit"}
	// An RW5 job has an EDM offset, and the format does not say whether the distances already include it.
	edmOffset = survey.Check{Code: "rw5-edm-offset", Severity: survey.Warning,
		Advice: "the offset is not applied; compare one shot with the collector's coordinates"}
)

// refraction is the coefficient that goes with EC1. The format states none.
const refraction = 0.14

// modeSwitches lists, for each switch of an MO record, what its values 0, 1, 2 do.
var modeSwitches = []struct {
	tag     string
	choices []func(*mode)
}{
	{"UN", []func(*mode){
		func(m *mode) { m.unit = survey.Foot }, func(m *mode) { m.unit = survey.Metre }, func(m *mode) { m.unit = survey.USFoot },
	}},
	{"AU", []func(*mode){func(m *mode) { m.angles = survey.Degree }, func(m *mode) { m.angles = survey.Gon }}},
	{"AD", []func(*mode){func(m *mode) { m.fromSouth = false }, func(m *mode) { m.fromSouth = true }}},
	{"EC", []func(*mode){
		func(m *mode) { m.corrections.Refraction = survey.Number{} },
		func(m *mode) { m.corrections.Refraction = survey.Known(refraction) },
	}},
}

// set applies the fields that an MO record has. It returns the tag of one that
// has no meaning, or "".
func (m *mode) set(rec *record) (bad string) {
	for _, s := range modeSwitches {
		if text := rec.value(s.tag); text != "" {
			if v := decimal(text).Float(); v >= 0 && v < float64(len(s.choices)) && v == float64(int(v)) {
				s.choices[int(v)](m)
			} else {
				bad = s.tag
			}
		}
	}
	const least, most = 0.5, 2 // a grid scale is within a few thousandths of 1
	switch text := rec.value("SF"); {
	case text == "":
	case decimal(text).Float() == 1:
		m.corrections.Scale = survey.Number{}
	case decimal(text).Float() >= least && decimal(text).Float() <= most:
		m.corrections.Scale = decimal(text)
	default:
		bad = "SF"
	}
	return bad
}

// firstMode applies the job's first MO record to the lines before it too. Old
// SurvCE versions write their only one as a comment.
func (r *reader) firstMode() {
	r.mode = mode{angles: survey.Degree}
	if r.rec.parse(r.plan.mode) {
		r.mode.set(&r.rec) // faults are reported on the record's line
	}
	if r.mode.unit == "" {
		r.mode.unit, r.unitAssumed = survey.Metre, true
		r.findings.Add(unitsAssumed.At(r.plan.firstLine, "no MO record gives the length unit of job %q; metres are assumed", r.job.Name))
	}
	r.job.Unit, r.job.AngleUnit = r.mode.unit, r.mode.angles
}

// doubtUnit puts all of a job in doubt if its unit is a guess. Shots take that from their setups.
func (r *reader) doubtUnit() {
	if !r.unitAssumed {
		return
	}
	for i := range r.job.Points {
		if v := &r.job.Points[i]; v.Planar() {
			v.Doubt = unitsAssumed.Code
		}
	}
	for i := range r.job.Setups {
		r.job.Setups[i].Doubt = unitsAssumed.Code
	}
}

func (r *reader) modeRecord() {
	before := r.mode
	if bad := r.mode.set(&r.rec); bad != "" {
		r.fault(r.rec.index(bad), "is not a value that this setting can have")
		return
	}
	if r.mode.unit != before.unit {
		r.findings.Add(unitChanged.At(r.line, "the unit changes from %s to %s; the job's lengths are all given in %s", before.unit, r.mode.unit, r.job.Unit))
	}
	if offset := r.get("EO"); !offset.Blank() {
		r.station.edmOffset = offset.Float() != 0
	}
	if offset := r.get("EO").Or(0); offset != 0 {
		r.report(r.rec.value("EO"), edmOffset.At(r.line, "the job has an EDM offset of %v inches", offset))
	}
	r.station.modeLost = false
	r.updateSetup()
}

func (r *reader) loseMode() {
	r.station.modeLost = true
	r.updateSetup()
}
