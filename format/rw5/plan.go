package rw5

import (
	"iter"
	"slices"
	"strings"

	"fieldbook/format/internal/input"
)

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

	// What the records themselves show of the writer, whatever its banner says.
	epochs  bool // it has EP records
	loose   bool // it has a base without a tagged name, or settings without a comment mark
	degrees degreeEvidence

	// settingsStamps lists the lines of the --TM comments that a list of settings follows.
	settingsStamps []int
	stampLine      int // of the line before, if that is a --TM comment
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
		p.followStamps(line.Number, body, comment)
		switch {
		case kind == "GT" && rec.parse(body):
			dates.addGPS(rec.value("SW"), rec.value("ST"))
		case (kind == "GPS" || kind == "BP" || kind == "EP") && !comment, kind == "GS":
			rec.parse(body)
			p.degrees.add(line.Number, &rec)
			p.epochs = p.epochs || kind == "EP"
			p.loose = p.loose || kind == "BP" && (rec.untaggedName || rec.has("PN") && rec.value("PN") == "")
		case comment:
			if date, ok := stampPart(plainBlanks(body), "DT"); ok {
				dates.add(line.Number, date)
			}
		case kind == "" && isSetting(body):
			p.loose = true
		}
	}
	return plans
}

func (p *plan) count(kind, body string, comment bool) {
	if kind == "MO" && !p.modeLive && (!comment || p.mode == "") {
		p.mode, p.modeLive = body, !comment
	}
	p.lines++
	if p.dialect == "" && strings.HasPrefix(kind, "HC") && len(kind) == longTag {
		p.dialect = cubeA
	}
	l := layouts[kind]
	switch {
	case comment || l == nil:
		p.records++
		if _, ok := after(plainBlanks(body), deletionMark); ok {
			p.deletes = true
		}
		p.recognise(body)
		return
	case l == shotLayout:
		p.shots++
	case kind == "SP" || kind == "AP":
		p.points++
	case kind == "OC" || kind == "GPS" || kind == "EP":
		p.points++
		p.records++
	default:
		p.records++
	}
	p.begun = p.begun || kind != "JB" && kind != "MO"
}

// recognise looks for the writer's banner in the heading.
func (p *plan) recognise(text string) {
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

// writesPlainText reports whether the writer puts notes between its records with no comment mark.
func (p *plan) writesPlainText() bool {
	return p.epochs || p.loose || p.dialect == cubeA || p.dialect == landStar
}

// settingLabels start the lines that a collector writes when a job is opened or its equipment changed.
var settingLabels = []string{"User Defined:", "Projection:", "CRD:", "Equipment:", "SurvCE Version", "SurvPC Version"}

func isSetting(text string) bool {
	return slices.ContainsFunc(settingLabels, func(label string) bool {
		_, ok := after(text, label)
		return ok
	})
}

func (p *plan) followStamps(line int, body string, comment bool) {
	if p.stampLine != 0 && isSetting(plainBlanks(body)) {
		p.settingsStamps = append(p.settingsStamps, p.stampLine)
	}
	if p.stampLine = 0; comment {
		if _, ok := stampPart(plainBlanks(body), "TM"); ok {
			p.stampLine = line
		}
	}
}
