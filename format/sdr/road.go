package sdr

import (
	"cmp"
	"slices"

	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
	"fieldbook/survey/road"
)

// The most computed points of one road, and of all the roads of a file.
const mostRoadPoints, mostFilePoints = 200_000, 500_000

// readRoad adds a record to the road's design. One that breaks the rules of
// order, which checkDesign reports, is passed over.
func (r *reader) readRoad(t *layout.Type) {
	d, line := &r.design, r.line.Number
	first := d.seen[t.Code] == line
	switch station := r.length("station"); t.Code {
	case "06":
		if scale := r.record.Number("scale_factor"); scale.Float() > 0 && first {
			d.road.Scale = scale
		}
	case "29":
		if d.planOpen = first; first {
			d.road.Station, d.road.Azimuth, d.road.Start = station, r.angle("azimuth"), r.coordinates()
		}
	case "30", "31", "32", "33":
		if d.planOpen {
			kind := cmp.Or(map[string]survey.ElementKind{"32": survey.Arc, "33": survey.Spiral}[t.Code], survey.Straight)
			d.road.Legs = append(d.road.Legs, road.Leg{Line: line, Kind: kind, To: r.coordinates(),
				Azimuth: r.angle("azimuth"), Length: r.length("distance"), Radius: r.length("radius")})
		}
	case "34", "35", "36", "37":
		if d.profileOpen = d.profileOpen || t.Code == "34" && first; d.profileOpen {
			d.road.Vertices = append(d.road.Vertices, road.Vertex{Line: line, Station: station, Elevation: r.length("elevation"),
				Length: r.length("length"), Radius: r.length("radius")})
		}
	case "38":
		if r.requireStationing(station) {
			d.road.Assignments = append(d.road.Assignments, road.Assignment{Line: line, Station: station.Float(),
				Left: r.record.Text("left_template"), Right: r.record.Text("right_template")})
		}
	case "44":
		if r.requireStationing(station) {
			d.road.Superelevations = append(d.road.Superelevations, road.Superelevation{Line: line, Station: station.Float(),
				Left:  road.Banking{Grade: r.grade("left_grade"), Widening: r.length("left_widening").Or(0)},
				Right: road.Banking{Grade: r.grade("right_grade"), Widening: r.length("right_widening").Or(0)},
				Pivot: map[string]road.Side{"1": road.Left, "3": road.Right}[r.record.Text("pivot")]})
		}
	case "45":
		d.spans = append(d.spans, [2]float64{r.length("start_station").Float(), r.length("end_station").Float()})
	}
}

// requireStationing reports whether a record says where along the road it applies.
func (r *reader) requireStationing(station survey.Number) bool {
	if station.Blank() {
		r.doubt(designRule, "station", "the %s record has no station, and was not applied", r.record.Type.Name)
		r.design.distrust(designRule.Code)
	}
	return !station.Blank()
}

func (d *design) distrust(code survey.Code) { d.doubt = cmp.Or(d.doubt, code) }

// loseDesign keeps what follows an unreadable record from being built on the one before it.
func (r *reader) loseDesign(t *layout.Type, code survey.Code) {
	switch d := &r.design; t.Code {
	case "29", "30", "31", "32", "33":
		d.planOpen = false
	case "34", "35", "36", "37":
		d.profileOpen = false
	case "40", "41", "46":
		d.template = append(d.template, road.TemplateElement{TemplatePoint: survey.TemplatePoint{Line: r.line.Number}})
	case "06", "38", "44", "45":
		d.distrust(code)
	}
}

// extendSuperelevation holds the first and last values out to the ends of the spans that they lie in.
func (d *design) extendSuperelevation() {
	all := d.road.Superelevations
	if len(all) == 0 {
		return
	}
	byStation := func(a, b road.Superelevation) int { return cmp.Compare(a.Station, b.Station) }
	first, last := slices.MinFunc(all, byStation), slices.MaxFunc(all, byStation)
	from, to := first.Station, last.Station
	for _, span := range d.spans {
		if span[0] <= first.Station && first.Station <= span[1] {
			from = min(from, span[0])
		}
		if span[0] <= last.Station && last.Station <= span[1] {
			to = max(to, span[1])
		}
	}
	if from < first.Station {
		first.Station = from
		all = append(all, first)
	}
	if to > last.Station {
		last.Station = to
		all = append(all, last)
	}
	d.road.Superelevations = all
}

// draft is a road job that waits for the templates of its file.
type draft struct {
	job          *survey.Job
	design       design
	transmission int
}

// computeRoads gives each road its geometry.
func computeRoads(drafts []draft, templates *library, findings *survey.Findings) {
	for i := range drafts {
		job, d := drafts[i].job, &drafts[i].design
		d.extendSuperelevation()
		d.road.Line, d.road.Unit = d.seen["28"], job.Unit
		d.road.MostPoints = min(mostRoadPoints, mostFilePoints/len(drafts))
		d.road.Templates = map[string][]survey.TemplatePoint{}
		for _, a := range d.road.Assignments {
			for _, name := range []string{a.Left, a.Right} {
				if points, ok := templates.find(name, drafts[i].transmission, job.Unit); ok {
					d.road.Templates[name] = points
				}
			}
		}
		job.Road = road.Compute(d.road, findings)
		job.Road.Doubt = cmp.Or(d.doubt, job.Road.Doubt)
	}
}

// readRoadCheck lists a record of a survey job that has a station and an offset.
func (r *reader) readRoadCheck(t *layout.Type) {
	r.roadName = cmp.Or(r.record.Text("road"), r.roadName)
	r.job.RoadChecks = append(r.job.RoadChecks, survey.RoadCheck{
		Line:           r.line.Number,
		Kind:           map[string]survey.RoadCheckKind{"25": survey.RoadSetup, "26": survey.RoadPosition, "27": survey.RoadStake}[t.Code],
		Name:           r.record.Text("point"),
		Road:           r.roadName,
		Station:        r.length("station"),
		Offset:         r.length("offset"),
		Elevation:      r.length("elevation"),
		DeltaStation:   r.length("delta_station"),
		DeltaOffset:    r.length("delta_offset"),
		DeltaElevation: r.length("delta_elevation"),
		Description:    r.record.Text("description"),
		Time:           r.now,
	})
}
