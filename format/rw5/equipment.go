package rw5

import (
	"strings"

	"fieldbook/survey"
)

// inventory lists each instrument of a job once.
type inventory struct {
	// pending awaits the lines that show whether it is a receiver or a total station.
	pending survey.Equipment
	listed  map[survey.Equipment]bool
}

// instrument reads "Maker, Model, SN:serial, FW:firmware", any of which may be
// missing. The firmware can hold commas.
func (r *reader) instrument(text string) {
	r.block = block{}
	e := survey.Equipment{Line: r.line, Time: survey.Moment{Local: r.clock.latest}}
	text, firmware, _ := cutFold(text, "FW:")
	text, serial, _ := cutFold(text, "SN:")
	maker, model, both := strings.Cut(text, ",")
	if !both {
		maker, model = "", maker
	}
	tidy := func(s string) string { return strings.Trim(s, " \t,") }
	e.Maker, e.Model, e.Serial, e.Firmware = tidy(maker), tidy(model), tidy(serial), tidy(firmware)
	r.equipment.pending = e
}

// device reads "Model=X9,Serial=X9000001".
func (r *reader) device(text string) {
	e := survey.Equipment{Line: r.line, Kind: survey.Receiver, Time: survey.Moment{Local: r.clock.latest}}
	for part := range strings.SplitSeq(text, ",") {
		if model, ok := after(trim(part), "Model="); ok {
			e.Model = model
		} else if serial, ok := after(trim(part), "Serial="); ok {
			e.Serial = serial
		}
	}
	r.classify(survey.Receiver)
	r.list(e)
}

// antenna reads "[IGS name], offsets…".
func (r *reader) antenna(text string) {
	r.classify(survey.Receiver)
	model, _, ok := strings.Cut(strings.TrimPrefix(text, "["), "]")
	if !ok {
		model, _, _ = strings.Cut(model, ",")
	}
	r.list(survey.Equipment{
		Line: r.line, Kind: survey.Antenna, Model: strings.Join(strings.Fields(model), " "), Time: survey.Moment{Local: r.clock.latest},
	})
}

// classify lists the pending instrument, if any, as being of a kind.
func (r *reader) classify(kind survey.EquipmentKind) {
	if pending := &r.equipment.pending; pending.Line != 0 {
		pending.Kind = kind
		r.list(*pending)
		*pending = survey.Equipment{}
	}
}

func (r *reader) list(e survey.Equipment) {
	identity := survey.Equipment{Kind: e.Kind, Maker: e.Maker, Model: e.Model, Serial: e.Serial}
	if r.equipment.listed[identity] || e.Maker+e.Model+e.Serial == "" {
		return
	}
	if r.equipment.listed == nil {
		r.equipment.listed = map[survey.Equipment]bool{}
	}
	r.equipment.listed[identity] = true
	r.job.Equipment = append(r.job.Equipment, e)
}
