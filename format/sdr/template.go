package sdr

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
	"fieldbook/survey/road"
)

// The modifiers that stand before a grade from version V04-03 on. Others leave it as it is.
const (
	levelGrade   = "0"
	straightUp   = "1"
	straightDown = "2"
	noGrade      = "5"
)

// grade returns a field in percent. A vertical grade is blank.
func (r *reader) grade(name string) survey.Number {
	f, v := r.record.Find(name)
	switch r.record.Text(name + "_modifier") {
	case levelGrade:
		return survey.Known(0)
	case straightUp, straightDown, noGrade:
		return survey.Number{}
	}
	if v.Text == strings.Repeat("9", f.Width) { // infinity
		return survey.Number{}
	}
	return v.Number
}

func (r *reader) readTemplate(t *layout.Type) {
	if !slices.Contains(templateTypes, t.Code) || t.Code == "39" {
		return
	}
	e := road.TemplateElement{
		Width: r.length("horizontal_distance"),
		Rise:  r.length("vertical_distance"),
		TemplatePoint: survey.TemplatePoint{
			Line:          r.line.Number,
			Offset:        r.length("offset"),
			Height:        r.length("height_difference"),
			Grade:         r.grade("grade"),
			Superelevated: r.record.Text("apply_superelevation") == yes,
			Widened:       r.record.Text("apply_widening") == yes,
			SideSlope:     t.Code == "42" || t.Code == "47",
			CutGrade:      r.grade("cut_grade"),
			FillGrade:     r.grade("fill_grade"),
			Description:   r.record.Text("description"),
		},
	}
	if sign := map[string]float64{straightUp: 1, straightDown: -1}[r.record.Text("grade_modifier")]; sign != 0 {
		e.Width, e.Rise = survey.Known(e.Width.Or(0)), survey.Known(math.Copysign(e.Rise.Float(), sign))
	}
	r.design.template = append(r.design.template, e)
}

func (r *reader) finishTemplate() {
	r.job.Template = road.Template(r.design.template, r.job.Unit, r.findings)
	for i := range r.job.Template {
		p := &r.job.Template[i]
		p.Doubt = cmp.Or(r.design.doubt, p.Doubt)
	}
}

// library holds the template jobs of a file, for its roads.
type library struct {
	jobs      map[shelf]*survey.Job
	converted map[conversion][]survey.TemplatePoint
}

// shelf is a template's name within a transmission, or within wholeFile.
type shelf struct {
	name         string
	transmission int
}

const wholeFile = -1

type conversion struct {
	job  *survey.Job
	unit survey.LengthUnit
}

func newLibrary() *library {
	return &library{jobs: map[shelf]*survey.Job{}, converted: map[conversion][]survey.TemplatePoint{}}
}

// add offers a template to its own transmission and, unless that was damaged, to the others.
func (l *library) add(job *survey.Job, transmission int) {
	if l.jobs[shelf{job.Name, transmission}] = job; job.Integrity.Fault() == "" {
		l.jobs[shelf{job.Name, wholeFile}] = job
	}
}

// find returns, in a unit, the last template of that name in a transmission, or else in the file.
func (l *library) find(name string, transmission int, unit survey.LengthUnit) ([]survey.TemplatePoint, bool) {
	job := cmp.Or(l.jobs[shelf{name, transmission}], l.jobs[shelf{name, wholeFile}])
	if job == nil {
		return nil, false
	}
	points, ok := l.converted[conversion{job, unit}]
	if !ok {
		points = slices.Clone(job.Template)
		for i := range points {
			p := &points[i]
			p.Offset, p.Height = job.Unit.Convert(p.Offset, unit), job.Unit.Convert(p.Height, unit)
		}
		l.converted[conversion{job, unit}] = points
	}
	return points, true
}
