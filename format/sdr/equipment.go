package sdr

import (
	"regexp"
	"strings"
	"sync"

	"fieldbook/format/internal/field"
	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

// instrument is what the job has said so far of its instruments.
type instrument struct {
	fromHorizon        bool // vertical readings are measured up from the horizon
	correctsAtmosphere bool
	ppm                survey.Number
	leastPPM, mostPPM  survey.Number // of all so far
	refraction         float64       // the coefficient, if the job names one
	heightsAssumed     bool          // reported once

	identity string // of the total station
	listed   map[survey.Equipment]bool
}

func (r *reader) readInstrument(record survey.Record) {
	option := record.Field("vertical_angle_option")
	if r.instrument.fromHorizon = option == "2"; !isSwitch(option) {
		r.assumeZenith()
	}
	// One line gives one row, and the theodolite is the instrument proper.
	model, serial := record.Field("theodolite_description"), record.Field("theodolite_serial")
	if model == "" && realSerial(serial) == "" {
		model, serial = record.Field("edm_description"), record.Field("edm_serial")
	}
	r.addEquipment(survey.TotalStation, model, serial)
	if identity := record.Field("edm_type") + model + serial; identity != r.instrument.identity {
		r.instrument.identity = identity
		r.endCollimation()
	}
	for _, name := range []string{"edm_offset", "reflector_offset"} {
		if value := record.Field(name); strings.Trim(value, "-0.") != "" {
			r.causes.add(name, assumption.At(r.line.Number, "the %s of %s was not applied to the observations", name, value).In(name, 0, value))
		}
	}
}

func (r *reader) assumeZenith() {
	r.instrument.fromHorizon = false
	r.tell(assumption, "the instrument's vertical angle option cannot be read; zenith angles are assumed")
}

// takeNarrowReals reads again, and reports, a setting that has the 10-column
// numbers of SDR2x in an SDR33 file, as some instruments send it.
func (r *reader) takeNarrowReals(t *layout.Type, flaw layout.Flaw) bool {
	if r.table.Layout != SDR33 || t.Code != "01" && t.Code != "04" && t.Code != "05" {
		return false
	}
	narrow := layout.For(SDR2x, false).Type(t.Code)
	if flaw.Defect == layout.Sound && field.NewRow(r.line.Text).Len() != narrow.Width {
		return false
	}
	var record layout.Record
	if record.Parse(narrow, r.line.Text).Defect != layout.Sound {
		return false
	}
	r.record = record
	return true
}

// nikonInstrument is the record as the FOCUS 6 sends it: the model's name at
// its full length with the serial number, twice, and reals of 10 columns in
// either layout.
var nikonInstrument = pattern(`^01..(.)(.{44,})([123])([12])` + strings.Repeat(`([ \d.-]{9}\d)`, 3) + `$`)

// readNikonInstrument reports whether text has that shape, and reads it if so.
func (r *reader) readNikonInstrument(text string) bool {
	match := nikonInstrument().FindStringSubmatch(text)
	if match == nil {
		return false
	}
	const serialWidth = 6
	both := []rune(match[2])
	half := both[:len(both)/2]
	model, serial := string(half[:len(half)-serialWidth]), string(half[len(half)-serialWidth:])
	if match[2] != strings.Repeat(string(half), 2) {
		return false
	}
	values := append([]string{match[1], model, serial, model, serial}, match[3:]...)

	record := survey.Record{Line: r.line.Number, Kind: r.kind, Text: text[prefixEnd(text):]}
	for i, f := range r.table.Type(text).Fields {
		if value := strings.TrimSpace(values[i]); value != "" {
			record.Fields = append(record.Fields, survey.Field{Name: f.Name, Value: value})
		}
	}
	r.job.Records = append(r.job.Records, record)
	r.listValues(r.table.Type(text), record)
	r.readInstrument(record)
	return true
}

func (r *reader) readReceiver() {
	model := r.record.Text("description")
	if model == "" {
		model = map[string]string{"1": "GSR", "3": "Radian"}[r.record.Text("model")]
	}
	r.addEquipment(survey.Receiver, model, r.record.Text("serial"))
}

// addEquipment lists an instrument at its first mention, unless the record
// leaves it nameless.
func (r *reader) addEquipment(kind survey.EquipmentKind, description, serial string) {
	e := survey.Equipment{Kind: kind, Model: description, Serial: realSerial(serial)}
	if match := withFirmware().FindStringSubmatch(description); match != nil {
		e.Model, e.Firmware = match[1], match[2]
	}
	if first, rest, _ := strings.Cut(e.Model, " "); makerName().MatchString(first) && rest != "" {
		e.Maker, e.Model = first, rest
	} else if sokkiaModel().MatchString(e.Model) {
		e.Maker = "Sokkia"
	}
	if r.instrument.listed == nil {
		r.instrument.listed = map[survey.Equipment]bool{}
	}
	if (e.Model != "" || e.Serial != "") && !r.instrument.listed[e] {
		r.instrument.listed[e] = true
		row := e
		row.Line, row.Time = r.line.Number, r.now
		r.job.Equipment = append(r.job.Equipment, row)
	}
}

// realSerial returns "" for the zeros and dashes that stand for no serial number.
func realSerial(serial string) string {
	if strings.Trim(serial, "0-") == "" {
		return ""
	}
	return serial
}

func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

var (
	withFirmware = pattern(`^(.*\S) +(V\d+[-.]\d+)$`)
	makerName    = pattern(`(?i)^(Sokkia|Nikon|Trimble|Topcon|Leica|Wild|Pentax|Zeiss|Spectra|Ruide|South)$`)
	sokkiaModel  = pattern(`^((SET|NET|SRX|SDM|SDL|DT) ?\d|GSR|Radian)`)
)
