package sdr

import (
	"fmt"
	"strings"

	"fieldbook/format/internal/field"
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
	if r.record.Text("refraction_constant") == "2" {
		r.instrument.refraction = 0.20
	}
	r.switchCurvature(r.record.Text("curvature_correction") == yes)
	r.switchSeaLevel(r.record.Text("sea_level_correction") == yes)
	r.instrument.correctsAtmosphere = r.record.Text("atmospheric_correction") == yes
	for _, name := range []string{"atmospheric_correction", "curvature_correction", "refraction_constant", "sea_level_correction"} {
		if !isSwitch(r.record.Text(name)) {
			r.doubt(assumption, name, "%s is neither 1 nor 2, and was read as 1", name)
		}
	}
}

// The settings that SDR2x sends as notes. Each model of field book shortens them its own way.
var (
	seaLevelNote   = pattern(`^sea ?l(eve|v)?l\b`)
	curvatureNote  = pattern(`^(c ?(and|&|\+) ?r|curv)`)
	atmosphereNote = pattern(`^atm`)
	refractionNote = pattern(`^refr`)
)

// readCorrectionNote reads the notes in which SDR2x sends a job's flags.
func (r *reader) readCorrectionNote(note string) {
	note = strings.TrimSpace(note)
	setting := strings.ToLower(note)
	value := setting[1+strings.LastIndexAny(setting, ": "):]
	on := value == "y" || value == "yes" || value == "on"
	switched := on || value == "n" || value == "no" || value == "off"
	k, _, _ := field.Decimal(value)
	switch {
	case switched && seaLevelNote().MatchString(setting):
		r.switchSeaLevel(on)
	case switched && curvatureNote().MatchString(setting):
		r.switchCurvature(on)
	case switched && atmosphereNote().MatchString(setting):
		r.instrument.correctsAtmosphere = on
		r.applyAtmosphere()
	case 0 < k && k < 1 && refractionNote().MatchString(setting):
		r.instrument.refraction = k
		r.switchCurvature(!r.station.corrections.Refraction.Blank())
	default:
		r.findings.Add(assumption.At(r.line.Number, "the correction setting %q is not understood and was not applied", note))
	}
}

func (r *reader) switchCurvature(on bool) {
	k := 0.14
	switch {
	case r.instrument.refraction != 0:
		k = r.instrument.refraction
	case r.maker == nikon:
		k = 0.132
	}
	r.station.corrections.Refraction = survey.Number{}
	if on {
		r.station.corrections.Refraction = survey.Known(k)
		// The constant may follow the switch.
		r.tell(correction, "curvature").Message = fmt.Sprintf("raw observations are corrected for curvature and refraction, with k = %g", k)
	}
	r.applyCorrections()
}

func (r *reader) switchSeaLevel(on bool) {
	if r.station.corrections.SeaLevel = on; on {
		r.tell(correction, "horizontal distances are reduced to sea level")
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
	const kelvin = 273.15
	pressure, celsius := r.hectopascals(r.record.Number("pressure").Float()), r.celsius(r.record.Number("temperature").Float())
	r.instrument.ppm = survey.Known(274.41 - 79.39*pressure/(kelvin+celsius))
	r.station.lost &^= lostAtmosphere
	r.applyAtmosphere()
}

func (h *header) hectopascals(pressure float64) float64 {
	const perMMHg, perInchHg = 1.333224, 33.86389
	switch h.record.Field("pressure_unit") {
	case "1":
		return pressure * perMMHg
	case "2":
		return pressure * perInchHg
	}
	return pressure
}

func (h *header) celsius(temperature float64) float64 {
	if h.record.Field("temperature_unit") == "2" {
		return (temperature - 32) / 1.8
	}
	return temperature
}

// applyAtmosphere decides by the writer, since the job's flag cannot: Sokkia
// corrects a distance as it is accepted, and Trimble sends it as measured.
func (r *reader) applyAtmosphere() {
	in := &r.instrument
	r.station.corrections.PPM = survey.Number{}
	if in.correctsAtmosphere && !in.ppm.Blank() {
		ppm := in.ppm.Float()
		in.leastPPM, in.mostPPM = survey.Known(min(ppm, in.leastPPM.Or(ppm))), survey.Known(max(ppm, in.mostPPM.Or(ppm)))
		size := fmt.Sprintf("%+.1f", in.leastPPM.Float())
		if most := fmt.Sprintf("%+.1f", in.mostPPM.Float()); most != size {
			size += " to " + most
		}
		message := "the distances are taken to hold the atmospheric correction already (about " + size + " ppm), and it is not applied again"
		if r.maker == trimble {
			r.station.corrections.PPM = in.ppm
			message = "Trimble sends distances uncorrected, so " + size + " ppm is applied for the atmosphere"
		}
		r.tell(correction, "atmosphere").Message = message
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
