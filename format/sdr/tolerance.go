package sdr

import (
	"math"
	"strconv"
	"strings"

	"fieldbook/survey"
)

// The instrument noted that a reading was outside the tolerance set on it.
var toleranceNote = survey.Check{Code: "sdr-tolerance-note", Severity: survey.Info,
	Advice: "the crew accepted the reading; judge whether the difference matters"}

// The specification does not list this note. Its wording is that of real files.
var toleranceWording = pattern(`(?i)^(EDM|V\.obs|H\.obs) tol\. error: Pt: ?(.+) (-?)([\d.]+)(?:-(\d+)'(\d+)")?$`)

// notedMiss is by how much the instrument found a pointing to miss the coordinates that it holds.
type notedMiss struct {
	line  int
	point string
	// setup and observations count those before the note.
	setup, observations int

	distance, zenith, direction survey.Number
}

func (r *reader) readToleranceNote(note string) {
	note = strings.Join(strings.Fields(note), " ")
	r.tell(toleranceNote, "the instrument noted: %s", note)
	m := toleranceWording().FindStringSubmatch(note)
	if m == nil {
		return
	}
	size, err := strconv.ParseFloat(m[4], 64)
	if err != nil {
		return
	}
	degrees := size * r.angleUnit.Degrees()
	if m[5] != "" {
		minutes, _ := strconv.ParseFloat(m[5], 64)
		seconds, _ := strconv.ParseFloat(m[6], 64)
		degrees = size + minutes/60 + seconds/3600
	}
	if m[3] != "" {
		size, degrees = -size, -degrees
	}
	miss := notedMiss{line: r.line.Number, point: m[2], setup: r.station.setup, observations: len(r.job.Observations)}
	switch strings.ToUpper(m[1]) {
	case "EDM":
		miss.distance = r.lengthUnit.Convert(survey.Known(size), r.job.Unit)
	case "V.OBS":
		miss.zenith = survey.Known(degrees)
	default:
		miss.direction = survey.Known(degrees)
	}
	r.station.misses = append(r.station.misses, miss)
}

// finishMisses makes the misses on a backsight the check of its setup, for reduction to
// judge by its own tolerance. A note comes before the records that it is about.
func (r *reader) finishMisses() {
	for _, m := range r.station.misses {
		var sight survey.Number
		if m.observations < len(r.job.Observations) {
			if o := &r.job.Observations[m.observations]; o.Setup != 0 && r.job.Setups[o.Setup-1].Line < m.line {
				if m.setup = o.Setup; samePoint(o.Target, m.point) {
					sight = o.SlopeDistance
				}
			}
		}
		if m.setup == 0 || !samePoint(r.job.Setups[m.setup-1].Backsight, m.point) {
			continue
		}
		check := &r.job.Setups[m.setup-1].Check
		if check.Line == 0 {
			check.Line = m.line
		}
		keepLarger(&check.DistanceMiss, m.distance)
		keepLarger(&check.AngleMiss, m.direction)
		keepLarger(&check.HeightMiss, survey.Known(-sight.Float()*m.zenith.Float()*math.Pi/180))
	}
}

func keepLarger(kept *survey.Number, miss survey.Number) {
	if math.Abs(miss.Float()) > math.Abs(kept.Or(0)) {
		*kept = miss
	}
}
