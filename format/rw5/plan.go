package rw5

import (
	"iter"
	"math"
	"strings"

	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

// Latitudes and longitudes are from a writer that may pack them or not, and the file does not prove which.
var degreesAssumed = survey.Check{Code: "rw5-degrees-assumed", Severity: survey.Warning,
	Advice: "check one latitude and longitude on a map; grid coordinates are not affected"}

// dialect is a family of writers.
type dialect string

const (
	survCE      dialect = "SurvCE"
	survPC      dialect = "SurvPC"
	survX       dialect = "SurvX"
	fieldGenius dialect = "FieldGenius"
	cubeA       dialect = "Cube-a"
	landStar    dialect = "LandStar"
	surveyPro   dialect = "Survey Pro"
	leica       dialect = "TPS1200"
)

var dialects = []dialect{survCE, survPC, survX, fieldGenius, cubeA, landStar, surveyPro, leica}

// plan is what a first pass learns of a job: the facts that a later line can
// give about an earlier one, and how many rows to make room for.
type plan struct {
	firstLine                     int
	name                          string
	named                         bool // by a live JB record
	dialect                       dialect
	version                       string
	mode                          string // the first MO record
	modeLive                      bool
	lines, shots, points, records int
	deletes                       bool
	begun                         bool // past the heading

	decimalDegrees bool
	degrees        degreeEvidence
}

// planJobs makes the first pass. A JB record starts a new job only under a new
// name, since FieldGenius writes one each time a job is opened.
func planJobs(lines iter.Seq[input.Line], dates *dateEvidence) []*plan {
	var plans []*plan
	var rec record
	p := &plan{}
	for line := range lines {
		body, comment := uncomment(trim(line.Text))
		kind, _ := cutKind(body)
		if kind == "JB" && rec.parse(body) {
			if jobName := rec.value("NM"); !comment && p.named && !strings.EqualFold(jobName, p.name) {
				p = &plan{}
			}
			if !p.named && (!comment || p.name == "") {
				p.name, p.named = rec.value("NM"), !comment
			}
			dates.add(line.Number, rec.value("DT"))
		}
		if p.firstLine == 0 {
			p.firstLine, plans = line.Number, append(plans, p)
		}
		p.count(kind, body, comment)
		switch {
		case kind == "GT" && rec.parse(body):
			dates.addGPS(rec.value("SW"), rec.value("ST"))
		case (kind == "GPS" || kind == "BP") && !comment, kind == "GS":
			if !p.packsDegrees() && rec.parse(body) {
				p.degrees.add(line.Number, &rec)
			}
		case comment:
			if date, ok := stampPart(body, "DT"); ok {
				dates.add(line.Number, date)
			}
		}
	}
	return plans
}

func (p *plan) count(kind, body string, comment bool) {
	if kind == "MO" && !p.modeLive && (!comment || p.mode == "") {
		p.mode, p.modeLive = body, !comment
	}
	p.lines++
	l := layouts[kind]
	switch {
	case comment || l == nil:
		p.records++
		if _, ok := after(plainBlanks(body), deletionMark); ok {
			p.deletes = true
		}
		p.recognise(kind, body)
		return
	case l == shotLayout:
		p.shots++
	case kind == "SP" || kind == "AP":
		p.points++
	case kind == "OC" || kind == "GPS":
		p.points++
		p.records++
	default:
		p.records++
	}
	p.begun = p.begun || kind != "JB" && kind != "MO"
}

// recognise looks for the writer's banner in the heading.
func (p *plan) recognise(kind, text string) {
	if p.dialect == "" && len(kind) == 4 && foreign(kind) {
		p.dialect = cubeA
	}
	// The paths in other comments name programs too.
	if p.dialect != "" || p.begun || strings.Contains(text, `\`) {
		return
	}
	text = strings.ToLower(text)
	for _, d := range dialects {
		if _, rest, ok := strings.Cut(text, strings.ToLower(string(d))); ok {
			p.dialect = d
			for token := range strings.FieldsSeq(rest) {
				if token = strings.TrimLeft(token, "v:"); token != "" && isDigit(token[0]) {
					p.version = strings.TrimRight(token, ",;")
					break
				}
			}
			return
		}
	}
}

func (p *plan) writer() string { return trim(string(p.dialect) + " " + p.version) }

func (p *plan) packsDegrees() bool {
	return p.dialect == survCE || p.dialect == survPC || p.dialect == survX
}

// settleDegrees decides between packed and decimal latitudes and longitudes.
func (p *plan) settleDegrees(findings *survey.Findings) {
	e := &p.degrees
	if p.packsDegrees() || e.firstLine == 0 {
		return
	}
	switch {
	case e.packedVotes != e.decimalVotes:
		p.decimalDegrees = e.decimalVotes > e.packedVotes
	case e.notPackedLine != 0:
		p.decimalDegrees = true
		findings.Add(degreesAssumed.At(e.notPackedLine, "this position cannot be in packed degrees, so all in the job are read as decimal degrees"))
	case p.dialect == landStar || p.dialect == cubeA:
		findings.Add(degreesAssumed.At(e.firstLine, "%s may write decimal degrees; the positions are read as packed degrees, minutes and seconds", p.dialect))
	}
}

// degreeEvidence compares the way from shot to shot on the grid with that
// which each reading of the latitudes and longitudes gives.
type degreeEvidence struct {
	firstLine, notPackedLine  int
	packedVotes, decimalVotes int
	now, before               sighting
}

type sighting struct {
	name            string
	packed, decimal [2]float64 // latitude and longitude; NaN if they cannot be read so
	grid            [2]float64
}

func (e *degreeEvidence) add(line int, rec *record) {
	if rec.kind == "GS" {
		if e.now.name != "" && e.now.name == rec.value("PN") {
			e.now.grid = [2]float64{decimal(rec.value("N")).Float(), decimal(rec.value("E")).Float()}
			e.vote()
		}
		return
	}
	if e.firstLine == 0 {
		e.firstLine = line
	}
	e.now = sighting{name: rec.value("PN")}
	for i, tag := range []string{"LA", "LN"} {
		packed, _ := geographic(rec.value(tag), longitude, false) // blank on an error
		e.now.packed[i], e.now.decimal[i] = packed.Float(), decimal(rec.value(tag)).Float()
		if packed.Blank() && !math.IsNaN(e.now.decimal[i]) && e.notPackedLine == 0 {
			e.notPackedLine = line
		}
	}
}

func (e *degreeEvidence) vote() {
	now, before := e.now, e.before
	e.before, e.now = now, sighting{}
	grid := math.Hypot(now.grid[0]-before.grid[0], now.grid[1]-before.grid[1])
	// The unit is left open: packed steps are 2.8 times the decimal ones, and
	// neither that nor its inverse is within the margin of 1 or 3.28.
	fits := func(a, b [2]float64) bool {
		const metresPerDegree, margin = 111200, 0.03
		ratio := math.Hypot(a[0]-b[0], (a[1]-b[1])*math.Cos(a[0]*math.Pi/180)) * metresPerDegree / grid
		return math.Abs(ratio-1) < margin || math.Abs(ratio/survey.Foot.Metres()-1) < margin
	}
	if before.name != "" && fits(now.packed, before.packed) {
		e.packedVotes++
	}
	if before.name != "" && fits(now.decimal, before.decimal) {
		e.decimalVotes++
	}
}
