package reduce

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"fieldbook/survey"
)

// A GNSS shot is less precise than the tolerance by the receiver's own estimate, is autonomous, or is not fixed and gives no estimate.
var impreciseFix = survey.Check{Code: "imprecise-fix", Severity: survey.Warning,
	Advice: "use the point only where that precision will do, or observe it again with a fixed solution"}

// fixedAllowance is how many tolerances the RMS of a fixed solution may reach.
// Ordinary RTK work states an RMS about as large as the default tolerance.
const fixedAllowance = 2

// doubtFixes doubts the versions that come from imprecise GNSS shots.
func (r *reduction) doubtFixes() {
	for i := range r.job.Fixes {
		f := &r.job.Fixes[i]
		harmed := r.imprecise(f)
		if harmed == nil {
			continue
		}
		if v := r.versionOf(f); v != 0 {
			why := r.causes.recur(impreciseFix, 0, string(f.Solution), f.Line, func() string { return describeFix(f) })
			if why.shifts(max(f.HorizontalRMSM.Or(0), f.VerticalRMSM.Or(0), f.TotalRMSMinM.Or(0)) * 2 / r.job.Unit.Metres()); f.Solution != survey.FixedSolution {
				why.shifts(math.Inf(1)) // its RMS says little
			}
			r.doubtVersion(v, why, harmed...)
		}
	}
}

// imprecise returns the parts of a fix that may be beyond the tolerance.
func (r *reduction) imprecise(f *survey.Fix) (harmed []part) {
	allowance, unfixed := 1.0, false
	switch f.Solution {
	case survey.FixedSolution:
		allowance = fixedAllowance
	case survey.FloatSolution, survey.DifferentialSolution:
		unfixed = true
	case survey.AutonomousSolution: // with no corrections it is good to metres, whatever RMS it claims
		return []part{plan, height}
	}
	limits := [parts]float64{r.opts.Tolerance.Horizontal, r.opts.Tolerance.Vertical}
	for p, rms := range [parts]survey.Number{f.HorizontalRMSM, f.VerticalRMSM} {
		if rms.Float() <= 0 { // as receivers write for an unknown one
			rms = survey.Number{}
		}
		// A class of quality bounds the RMS of both parts together.
		beyond := rms.Float() > allowance*limits[p] || f.TotalRMSMinM.Float() > allowance*max(limits[plan], limits[height])
		if within := !rms.Blank() || f.TotalRMSMaxM.Float() <= limits[p]; beyond || unfixed && !within {
			harmed = append(harmed, part(p))
		}
	}
	return harmed
}

func describeFix(f *survey.Fix) string {
	what := fmt.Sprintf("%s is a GNSS position", f.Name)
	if f.Solution != "" && f.Solution != survey.OtherSolution {
		what = fmt.Sprintf("the GNSS solution for %s is %s,", f.Name, f.Solution)
	}
	switch horizontal, vertical := f.HorizontalRMSM.Float(), f.VerticalRMSM.Float(); {
	case horizontal > 0 && vertical > 0:
		return fmt.Sprintf("%s with an RMS of %.3f m in plan and %.3f m in height", what, horizontal, vertical)
	case horizontal > 0:
		return fmt.Sprintf("%s with an RMS of %.3f m in plan", what, horizontal)
	case vertical > 0:
		return fmt.Sprintf("%s with an RMS of %.3f m in height", what, vertical)
	case !f.TotalRMSMinM.Blank():
		return fmt.Sprintf("%s with a total RMS of %.3f m or more", what, f.TotalRMSMinM.Float())
	}
	return what + " with no stated RMS"
}

// versionOf finds the version that a fix gives: on its line, or else the GNSS version that follows it.
func (r *reduction) versionOf(f *survey.Fix) ref {
	versions := r.journal.versions
	i, onLine := slices.BinarySearchFunc(versions, f.Line, func(v survey.PointVersion, line int) int { return cmp.Compare(v.Line, line) })
	if i == len(versions) || !sameName(versions[i].Name, f.Name) || !onLine && (f.Base || versions[i].Source != survey.GNSS) {
		return 0
	}
	return ref(i + 1)
}
