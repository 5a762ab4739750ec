package road

import (
	"math"

	"fieldbook/survey"
)

// An element of a template states its size in two ways that disagree. Its width and grade were preferred.
var templateConflict = survey.Check{Code: "road-template-conflict", Severity: survey.Warning,
	Advice: "compare the template with the plans"}

// TemplateElement is a piece of a template as a file states it. Width and Rise
// run from the element before, and the point's Offset and Height from the
// centre line. Any that follow from the others may be blank.
type TemplateElement struct {
	survey.TemplatePoint
	Width, Rise survey.Number
}

// Template returns the points of a template, whose lengths are in unit. What
// does not follow from its elements is blank.
func Template(elements []TemplateElement, unit survey.LengthUnit, findings *survey.Findings) []survey.TemplatePoint {
	var (
		points         []survey.TemplatePoint
		offset, height float64
		conflicts      tally
	)
	for _, e := range elements {
		p := e.TemplatePoint
		if p.SideSlope {
			points = append(points, p)
			continue
		}
		slope := p.Grade.Float() / 100
		offsets := []float64{offset + e.Width.Float(), p.Offset.Float()}
		p.Offset = firstKnown(append(offsets, offset+e.Rise.Float()/slope))
		width := p.Offset.Float() - offset
		heights := []float64{height + slope*width, height + e.Rise.Float(), p.Height.Float()}
		if p.Height = firstKnown(heights); p.Grade.Blank() {
			p.Grade = survey.Known(100 * (p.Height.Float() - height) / width)
		}
		const centimetre = 0.01
		if miss := max(spread(offsets), spread(heights)); miss*unit.Metres() > centimetre {
			p.Doubt = templateConflict.Code
			conflicts.add(templateConflict.At(p.Line, "the element's values disagree by %.3f %s", miss, unit))
		}
		points, offset, height = append(points, p), p.Offset.Float(), p.Height.Float()
	}
	conflicts.report(findings.Add)
	return points
}

func firstKnown(values []float64) survey.Number {
	for _, v := range values {
		if n := survey.Known(v); !n.Blank() {
			return n
		}
	}
	return survey.Number{}
}

// spread returns how far the known values lie from the first of them.
func spread(values []float64) (widest float64) {
	first := firstKnown(values).Float()
	for _, v := range values {
		widest = max(widest, survey.Known(math.Abs(v-first)).Or(0))
	}
	return widest
}
