package sdr

import (
	"slices"

	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
	"fieldbook/survey/road"
)

// A road or template breaks a rule of the specification's chapter 5, so a field book would refuse it.
var designRule = survey.Check{Code: "sdr-design-rule", Severity: survey.Warning,
	Advice: "the records are kept as sent; correct the design before sending it to an instrument"}

// The record types of each kind of design, besides notes.
var (
	roadTypes     = []string{"28", "06", "29", "30", "31", "32", "33", "34", "35", "36", "37", "38", "44", "45"}
	templateTypes = []string{"39", "40", "41", "42", "46", "47"}
)

// design is what a road or template has held so far.
type design struct {
	seen         map[string]int // the line of each type's first record
	lastVertical string

	road     road.Design
	spans    [][2]float64 // of superelevation, from one station to another
	template []road.TemplateElement
	// Whether the plan and the profile take further records. Each starts with
	// its alignment record, and ends at one that cannot be read.
	planOpen, profileOpen bool
	// doubt is the first sign that a record may be wrong or missing.
	doubt survey.Code
}

// checkDesign starts a road or template job, and holds its records to the rules.
func (r *reader) checkDesign(t *layout.Type) {
	if !r.named && len(r.job.Points)+len(r.job.Observations) == 0 {
		switch t.Code {
		case "28":
			r.name(survey.RoadJob)
		case "39":
			r.name(survey.TemplateJob)
		}
	}
	var broken string
	switch r.job.Kind {
	case survey.RoadJob:
		broken = r.design.roadRule(t.Code)
	case survey.TemplateJob:
		broken = r.design.templateRule(t.Code)
	default:
		// A survey job may name the road that it sets out, but holds no design.
		if "29" <= t.Code && t.Code <= "47" && t.Code != "39" {
			r.findings.Add(designRule.At(r.line.Number, "a %s record stands outside any road or template", t.Name))
		}
		return
	}
	if broken == "" {
		broken = versionRule(r.job.Dialect, t.Code)
	}
	if broken != "" {
		r.findings.Add(designRule.At(r.line.Number, "%s record in %s %q: %s", t.Name, r.job.Kind, r.job.Name, broken).In("type", 1, t.Code))
	}
	r.design.note(t.Code, r.line.Number)
}

func (d *design) note(code string, line int) {
	if d.seen == nil {
		d.seen = map[string]int{}
	}
	if !d.has(code) {
		d.seen[code] = line
	}
	if "34" <= code && code <= "37" {
		d.lastVertical = code
	}
}

func (d *design) has(code string) bool { return d.seen[code] != 0 }

// roadRule returns the rule that a record would break, or "".
func (d *design) roadRule(code string) string {
	switch {
	case !slices.Contains(roadTypes, code):
		return "a road cannot hold one"
	case d.has(code) && (code == "28" || code == "06" || code == "29"):
		return "a road has only one"
	case code == "06" && len(d.seen) > 1:
		return "it must come straight after the road record"
	case "30" <= code && code <= "33" && !d.has("29"):
		return "no horizontal alignment record comes before it"
	case "35" <= code && code <= "37" && !d.has("34"):
		return "no vertical alignment record comes before it"
	}
	return ""
}

// templateRule returns the rule that a record would break, or "".
func (d *design) templateRule(code string) string {
	switch {
	case !slices.Contains(templateTypes, code):
		return "a template cannot hold one"
	case code == "39" && d.has(code):
		return "a template has only one"
	case d.has("42") || d.has("47"):
		return "nothing may follow the side slope"
	}
	return ""
}

var (
	version402 = pattern(`^SDR33 ?V04-02`)
	version403 = pattern(`^SDR33 ?V04-0[3-9]`)
)

// versionRule holds a design to the record types of its software version.
func versionRule(dialect, code string) string {
	switch {
	case "44" <= code && code <= "47" && version402().MatchString(dialect):
		return "it needs version V04-03 or later"
	case "40" <= code && code <= "42" && version403().MatchString(dialect):
		return "from version V04-03 on, templates use record types 46 and 47"
	}
	return ""
}

func (r *reader) finishDesign() {
	if r.job.Kind == survey.TemplateJob {
		r.finishTemplate()
	}
	if d := r.design; r.job.Kind == survey.RoadJob && d.has("34") && d.lastVertical != "37" {
		r.findings.Add(designRule.At(d.seen["34"], "the vertical alignment of road %q does not end with a vertical point", r.job.Name))
	}
}
