package sdi

import (
	"fmt"
	"math"
	"slices"

	"fieldbook/survey"
)

const suspectAdvice = "the trace keeps its raw values but is left out of tracks, extents and soundings; if many are affected, copy the file again"

var (
	// A sonar trace names a unit of depth or sound speed that the format does not have.
	badUnitCode = survey.Check{Code: "bad-unit-code", Severity: survey.Warning, Advice: suspectAdvice}
	// A field of a sonar trace holds a value that no recorder writes.
	impossibleValue = survey.Check{Code: "impossible-value", Severity: survey.Warning, Advice: suspectAdvice}
	// The depth of a sonar trace is not the depth of the sample that it names as the bottom.
	depthMismatch = survey.Check{Code: "depth-mismatch", Severity: survey.Warning, Advice: suspectAdvice}
	// A sonar trace lies further from the traces around it than a boat could have gone.
	positionJump = survey.Check{Code: "position-jump", Severity: survey.Warning, Advice: suspectAdvice}
	// The time, number, transducer or tide of a sonar trace does not fit the traces around it.
	outOfStep = survey.Check{Code: "out-of-step", Severity: survey.Warning, Advice: suspectAdvice}
)

// The maker's own readers refuse a header beyond these.
const (
	slowestSound = 100
	longestDelay = 20
)

func unitsKnown(t *trace) bool {
	return t.Unit <= survey.DepthInFathoms && t.SpeedUnit <= survey.DepthInMetres
}

func frequencyValid(t *trace) bool { return t.KHz.Float() >= 0.1 && t.KHz.Float() <= 5000 }

// reach is how many traces on each side a trace is compared with: some two
// seconds, so that one bad fix, repeated until the next, is outvoted.
const reach = 16

// neighbourhood is a trace among those around it.
type neighbourhood struct {
	traces []trace
	index  int
	report func(survey.Finding)
}

// beside returns the trace that many steps away, or nil beyond the file's ends.
func (n neighbourhood) beside(steps int) *trace {
	if i := n.index + steps; i >= 0 && i < len(n.traces) {
		return &n.traces[i]
	}
	return nil
}

// flag marks the trace as suspect because of a field.
func (n neighbourhood) flag(check survey.Check, field, value, complaint string) {
	t := n.beside(0)
	t.Suspect = true
	finding := check.At(t.Number, "trace %d: %s is %s, %s", t.Number, field, value, complaint).In(field, 0, value)
	finding.Offset = t.ByteOffset
	n.report(finding)
}

// screen marks the trace as suspect if it is damaged. It reports whether its
// time of day can be used.
func (n neighbourhood) screen() (timely bool) {
	if n.checkValues() {
		n.checkDepth()
	}
	n.checkPosition()
	n.checkSequence()
	n.checkTide()
	return n.checkClock()
}

// checkValues reports whether the trace's values allow its depth to be checked.
// Fields go by the maker's names.
func (n neighbourhood) checkValues() bool {
	t := n.beside(0)
	if t.Unit > survey.DepthInFathoms {
		n.flag(badUnitCode, "Units", fmt.Sprint(t.Unit), "not 0 (feet), 1 (metres) or 2 (fathoms)")
	}
	if t.SpeedUnit > survey.DepthInMetres {
		n.flag(badUnitCode, "Spdosunits", fmt.Sprint(t.SpeedUnit), "not 0 (feet) or 1 (metres)")
	}
	for _, v := range [...]struct {
		field string
		value float64
		valid bool
	}{
		{"Spdos", float64(t.Speed), t.Speed >= slowestSound},
		{"Rate", float64(t.Rate), t.Rate > 0},
		{"kHz", t.KHz.Float(), frequencyValid(t)},
		{"Transducer", float64(t.Transducer), t.Transducer >= 1 && int(t.Transducer) <= len(transducerKHz)},
		{"DataOffset", float64(t.Delay), t.Delay <= longestDelay},
		{"DepthRl", t.Depth.Float(), !t.Depth.Blank()},
		{"Draft", t.DraftM.Float(), math.Abs(t.DraftM.Float()) < 1000 || !unitsKnown(t)},
	} {
		if !v.valid {
			n.flag(impossibleValue, v.field, fmt.Sprint(v.value), "which no recorder writes")
		}
	}
	return !t.Suspect
}

func (n neighbourhood) checkDepth() {
	t := n.beside(0)
	depth := t.Depth.Float()
	if depth <= 0 && (t.DepthIndex <= 0 || !depthAgrees(t, -depth)) {
		return // no bottom, rather than a flipped sign
	}
	if depthAgrees(t, depth) {
		return
	}
	// The other channels repeat the first one's depth and index, even if they
	// are sampled at another rate. That rate is then seen more than once.
	repeated, alike := false, 0
	for i := range n.traces {
		switch o := &n.traces[i]; {
		case o.Rate == t.Rate:
			alike++
		case o.Transducer < t.Transducer && o.Depth == t.Depth && o.DepthIndex == t.DepthIndex:
			repeated = repeated || depthAgrees(o, depth)
		}
	}
	if repeated && alike > 1 {
		return
	}
	n.flag(depthMismatch, "DepthRl", fmt.Sprintf("%.6g m", depth),
		fmt.Sprintf("but its sample, %d, lies at %.6g m", t.DepthIndex, t.SampleDepthM(int(t.DepthIndex))))
}

// depthAgrees reports whether depth is that of t's bottom sample, with or without the tide.
func depthAgrees(t *trace, depth float64) bool {
	tide := t.TideM.Or(0)
	return atBottomSample(t, depth) || atBottomSample(t, depth+tide) || atBottomSample(t, depth-tide)
}

// atBottomSample reports whether t's bottom sample lies that far below the water
// line. Whether heave enters, and with what sign, is not documented, so any way passes.
func atBottomSample(t *trace, depth float64) bool {
	const draftRounding = 0.01 // half of a hundredth of a fathom
	miss, heave := math.Abs(depth-t.SampleDepthM(int(t.DepthIndex))), math.Abs(float64(t.HeaveCM)/100)
	return min(miss, math.Abs(miss-heave)) <= t.SpacingM()+draftRounding
}

// frame is one of the two kinds of position in a trace.
type frame struct {
	fields    string
	position  func(*trace) (x, y survey.Number)
	distanceM func(x1, y1, x2, y2 float64) float64
}

var frames = [...]frame{
	{"Longitude/Latitude", (*trace).Position, survey.GroundDistanceM},
	// The grid's unit is unknown. Feet give the smaller distance.
	{"X/Y", (*trace).GridPosition, func(x1, y1, x2, y2 float64) float64 {
		return math.Hypot(x2-x1, y2-y1) * survey.Foot.Metres()
	}},
}

// apart returns the distance between two traces, or NaN if one has no position.
func (f frame) apart(a, b *trace) float64 {
	if a == nil || b == nil {
		return math.NaN()
	}
	x1, y1 := f.position(a)
	x2, y2 := f.position(b)
	if x1 == x2 && y1 == y2 && !x1.Blank() {
		return 0
	}
	return f.distanceM(x1.Float(), y1.Float(), x2.Float(), y2.Float())
}

func (n neighbourhood) checkPosition() {
	t := n.beside(0)
	for _, f := range frames {
		if distance, jumped := n.jump(f); jumped {
			x, y := f.position(t)
			n.flag(positionJump, f.fields, fmt.Sprintf("%.10g %.10g", x.Float(), y.Float()),
				fmt.Sprintf("%.4g m or more from the traces around it", distance))
			return
		}
	}
}

// jump reports whether the trace is out of place, and by how much.
func (n neighbourhood) jump(f frame) (distanceM float64, jumped bool) {
	const (
		twitchM     = 1  // from a fix that both neighbours share
		scatterM    = 25 // of a poor fix
		fastestBoat = 15 // metres per second
	)
	t, before := n.beside(0), n.beside(-1)
	step := f.apart(before, t)
	if x, _ := f.position(t); x.Blank() || step <= twitchM && !before.Suspect {
		return 0, false
	}
	if step > twitchM && !before.Suspect && f.apart(before, n.beside(1)) == 0 {
		return step, true
	}
	near, far, distanceM := 0, 0, math.Inf(1)
	for i := range n.traces {
		o := &n.traces[i]
		switch d := f.apart(o, t); {
		case d <= scatterM+fastestBoat*clocksApart(timeOfDay(o), timeOfDay(t)).Seconds():
			near++
		case !math.IsNaN(d):
			far, distanceM = far+1, min(distanceM, d)
		}
	}
	// After a true step, such as a pause in recording, half are near.
	return distanceM, far >= 2*near
}

// checkSequence finds a flipped bit in the fields that tie a trace to its
// picks and its channel.
func (n neighbourhood) checkSequence() {
	t, before, after := n.beside(0), n.beside(-1), n.beside(1)
	if before != nil && after != nil &&
		after.RecordedNumber == before.RecordedNumber+2 && t.RecordedNumber != before.RecordedNumber+1 {
		n.flag(outOfStep, "TraceNum", fmt.Sprint(t.RecordedNumber),
			fmt.Sprintf("between %d and %d", before.RecordedNumber, after.RecordedNumber))
	}
	if t.Suspect {
		return
	}
	// A pairing of transducer and frequency that no neighbour has, while one
	// of the two is seen in another pairing.
	rivals := 0
	for i := range n.traces {
		switch o := &n.traces[i]; {
		case i == n.index:
		case o.Transducer == t.Transducer && o.KHz == t.KHz:
			return
		case o.Transducer == t.Transducer || o.KHz == t.KHz:
			rivals++
		}
	}
	if rivals > 2 {
		n.flag(outOfStep, "Transducer", fmt.Sprint(t.Transducer),
			fmt.Sprintf("at %.6g kHz, unlike the traces around it", t.KHz.Float()))
	}
}

// checkClock reports whether the time of day is believable. A clock that is
// set moves the timer's ticks along with it; a flipped bit does not.
func (n neighbourhood) checkClock() bool {
	t := n.beside(0)
	flag := func(check survey.Check, complaint string) bool {
		n.flag(check, "Time", fmt.Sprintf("%02d:%02d:%02d.%02d", t.Hour, t.Minute, t.Second, t.Hundredth), complaint)
		return false
	}
	if !clockValid(t) {
		return flag(impossibleValue, "which is no time of day")
	}
	if ticksAgree(t) {
		return true
	}
	sides := []*trace{n.beside(-1), n.beside(1)}
	ticksKept := slices.ContainsFunc(sides, func(o *trace) bool { return o != nil && ticksAgree(o) })
	confirmed := slices.ContainsFunc(sides, func(o *trace) bool {
		return o != nil && clocksApart(timeOfDay(o), timeOfDay(t)) <= clockSlack
	})
	if ticksKept && !confirmed {
		return flag(outOfStep, "which fits neither its tick count nor the traces around it")
	}
	return true
}
