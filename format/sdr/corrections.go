package sdr

import (
	"strings"

	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

// The job has a correction switched on; the message says whether and how it was applied.
var correction = survey.Check{Code: "sdr-correction", Severity: survey.Info,
	Advice: "compare one long shot with the instrument's own coordinates"}

// yes is the option that switches a correction on.
const yes = "2"

// isSwitch reports whether an option with two values has one of them, or is blank.
func isSwitch(option string) bool { return option == "" || option == "1" || option == yes }

func (r *reader) readJobFlags() {
	if r.table.Layout != SDR33 {
		return
	}
	r.switchCurvature(r.record.Text("curvature_correction") == yes, r.record.Text("refraction_constant"))
	r.switchSeaLevel(r.record.Text("sea_level_correction") == yes)
	r.instrument.correctsAtmosphere = r.record.Text("atmospheric_correction") == yes
	for _, name := range []string{"atmospheric_correction", "curvature_correction", "refraction_constant", "sea_level_correction"} {
		if !isSwitch(r.record.Text(name)) {
			r.doubt(assumption, name, "%s is neither 1 nor 2, and was read as 1", name)
		}
	}
}

// readCorrectionNote reads the notes in which SDR2x sends a job's flags.
func (r *reader) readCorrectionNote(note string) {
	name, value, _ := strings.Cut(strings.ToLower(note), ":")
	value = strings.TrimSpace(value)
	on := strings.HasPrefix(value, "y")
	if !on && !strings.HasPrefix(value, "n") {
		name = ""
	}
	switch strings.TrimSpace(name) {
	case "sea level crn":
		r.switchSeaLevel(on)
	case "c and r crn":
		r.switchCurvature(on, "")
	case "atmos crn":
		r.instrument.correctsAtmosphere = on
		r.applyAtmosphere()
	default:
		r.findings.Add(assumption.At(r.line.Number, "the correction setting %q is not understood and was not applied", note))
	}
}

func (r *reader) switchCurvature(on bool, constant string) {
	k := 0.14
	switch {
	case constant == "2":
		k = 0.20
	case r.maker == nikon:
		k = 0.132
	}
	r.station.corrections.Refraction = survey.Number{}
	if on {
		r.station.corrections.Refraction = survey.Known(k)
		r.findings.Add(correction.At(r.line.Number, "raw observations are corrected for curvature and refraction, with k = %g", k))
	}
	r.applyCorrections()
}

func (r *reader) switchSeaLevel(on bool) {
	if r.station.corrections.SeaLevel = on; on {
		r.findings.Add(correction.At(r.line.Number, "horizontal distances are reduced to sea level"))
	}
	r.applyCorrections()
}

func (r *reader) readCollimation() {
	c := &r.station.corrections
	c.VerticalCollimation, c.HorizontalCollimation = r.angle("vertical_collimation"), r.angle("horizontal_collimation")
	r.restore(lostCollimation)
}

// endCollimation drops the values of the instrument that has been replaced.
func (r *reader) endCollimation() {
	c := &r.station.corrections
	c.VerticalCollimation, c.HorizontalCollimation = survey.Number{}, survey.Number{}
	r.restore(lostCollimation)
}

func (r *reader) readScale() {
	scale := r.record.Number("scale_factor")
	if scale.Float() <= 0 {
		r.doubt(assumption, "scale_factor", "a scale factor of %s cannot be meant, and was read as 1", scale)
	}
	if r.station.corrections.Scale = scale; scale.Float() <= 0 || scale.Float() == 1 {
		r.station.corrections.Scale = survey.Number{}
	}
	r.restore(lostScale)
}

// readAtmosphere works out the correction by Trimble's formula, the only one
// that is ever applied.
func (r *reader) readAtmosphere() {
	const hPaPerMMHg, hPaPerInchHg, kelvin = 1.333224, 33.86389, 273.15
	pressure, celsius := r.record.Number("pressure").Float(), r.record.Number("temperature").Float()
	switch r.header.record.Field("pressure_unit") {
	case "1":
		pressure *= hPaPerMMHg
	case "2":
		pressure *= hPaPerInchHg
	}
	if r.header.record.Field("temperature_unit") == "2" {
		celsius = (celsius - 32) / 1.8
	}
	r.instrument.ppm = survey.Known(274.41 - 79.39*pressure/(kelvin+celsius))
	r.station.lost &^= lostAtmosphere
	r.applyAtmosphere()
}

// applyAtmosphere decides by the writer, since the job's flag cannot: Sokkia
// corrects a distance as it is accepted, and Trimble sends it as measured.
func (r *reader) applyAtmosphere() {
	ppm := r.instrument.ppm
	r.station.corrections.PPM = survey.Number{}
	switch {
	case !r.instrument.correctsAtmosphere || ppm.Blank():
	case r.maker == trimble:
		r.station.corrections.PPM = ppm
		r.findings.Add(correction.At(r.line.Number, "Trimble sends distances uncorrected, so %+.1f ppm is applied for the atmosphere", ppm.Float()))
	default:
		r.findings.Add(correction.At(r.line.Number,
			"the distances are taken to hold the atmospheric correction already (about %+.0f ppm), and it is not applied again", ppm.Float()))
	}
	r.applyCorrections()
}

func (r *reader) restore(l loss) {
	r.station.lost &^= l
	r.applyCorrections()
}

func (r *reader) loseCorrection(t *layout.Type) {
	switch t.Code {
	case "04":
		r.station.lost |= lostCollimation
	case "05":
		if r.maker == trimble && r.instrument.correctsAtmosphere {
			r.station.lost |= lostAtmosphere
		}
	case "06":
		r.station.lost |= lostScale
	case "10":
		if r.table.Layout == SDR33 {
			r.station.lost |= lostJobFlags
		}
	}
	r.applyCorrections()
}
