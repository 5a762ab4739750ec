// Package reduce turns a job's observations into coordinates, decides which
// version of each point holds, and looks for the blunders a checker would.
//
// It works in three steps. The job is replayed in line order, which places
// each shot from its station as that stood at the time. The format's rules
// then revise the result. Last, the versions of each name are ranked.
package reduce

import (
	"cmp"
	"slices"

	"fieldbook/survey"
)

// Options guide a reduction.
type Options struct {
	// Tolerance is survey.DefaultTolerance if zero.
	Tolerance survey.Tolerance
	// Control gives, in the job's unit, a station or backsight that the job
	// has no coordinates for. It is asked once per name, and may be nil.
	Control func(name string) (survey.Coordinates, bool)
	// ControlDoubt gives the doubt on a point that Control gave, or "". It may be nil.
	ControlDoubt func(name string) survey.Code
}

// rules are where the formats differ over which coordinates win.
type rules interface {
	// standing ranks a version as the replay meets it. For a stated version
	// from is nil.
	standing(v *survey.PointVersion, from *setup) (survey.Standing, survey.Reason)
	// station finds, during the replay, a station that has no coordinates so far.
	station(name string) survey.Coordinates
	// backsight does the same for a backsight.
	backsight(name string) survey.Coordinates
	// unoriented returns what to add to the circle readings of a setup that
	// names no backsight, or NaN.
	unoriented(s *setup) float64
	// placed is told of each computed version: the journal's last.
	placed(s shot)
	// revise ends the replay. A computed version left without coordinates is dropped.
	revise()
}

// reduction is the state of one run.
type reduction struct {
	job      *survey.Job
	opts     Options
	findings *survey.Findings
	rules    rules

	journal journal
	setups  []setup
	control map[string]survey.Coordinates // answers so far, by point key
	wanted  []string
	stuck   obstacles
}

// Job adds the point versions that the observations of an SDR or RW5 job give,
// and sets ReducedAzimuth, AsObserved, Standing, Reason and Current. It first
// undoes any earlier run, so it may be repeated with better Control.
//
// It returns the stations and backsights that the job needs from elsewhere,
// whether or not Control had them.
func Job(job *survey.Job, opts Options, findings *survey.Findings) (wanted []string) {
	if job.FillWorkAndRules(); job.Work != survey.CollectorWork {
		return nil
	}
	if opts.Tolerance == (survey.Tolerance{}) {
		opts.Tolerance = survey.DefaultTolerance()
	}
	r := &reduction{job: job, opts: opts, findings: findings, control: map[string]survey.Coordinates{}}
	reset(job)
	r.rules = rw5Rules{r, map[string]bool{}}
	if job.Rules.Recomputes {
		r.rules = newSDRRules(r)
	}
	r.prepareSetups()
	r.checkFaces()
	r.replay()
	r.rules.revise()
	r.rank()
	for i := range r.setups {
		r.reportMisses(&r.setups[i])
	}
	r.stuck.report(findings)
	r.checkYield()
	return r.wanted
}

// reset leaves the job as its reader gave it.
func reset(job *survey.Job) {
	// One pass, by pointer: a large job's points do not fit in the processor's cache.
	stated, sorted := 0, true
	for i := range job.Points {
		v := &job.Points[i]
		if computed(v.Source) {
			continue
		}
		v.AsObserved, v.Standing, v.Reason, v.Current = survey.Coordinates{}, 0, 0, false
		if v.Source == survey.Leveled {
			v.Northing, v.Easting = survey.Number{}, survey.Number{}
		}
		sorted = sorted && (stated == 0 || job.Points[stated-1].Line <= v.Line)
		if stated != i {
			job.Points[stated] = *v
		}
		stated++
	}
	if job.Points = job.Points[:stated]; !sorted {
		slices.SortStableFunc(job.Points, func(a, b survey.PointVersion) int { return cmp.Compare(a.Line, b.Line) })
	}
	for i := range job.Observations {
		job.Observations[i].ReducedAzimuth = survey.Number{}
	}
}

func computed(source survey.Source) bool {
	return source == survey.Shot || source == survey.SetMean || source == survey.Backsight
}

// askControl returns a point from outside the job, or blanks.
func (r *reduction) askControl(name string) survey.Coordinates {
	key := survey.PointKey(name)
	at, asked := r.control[key]
	if asked || name == "" {
		return at
	}
	if r.opts.Control != nil {
		if given, ok := r.opts.Control(name); ok {
			at = given
		}
	}
	r.control[key] = at
	r.wanted = append(r.wanted, name)
	return at
}

func sameName(a, b string) bool { return a == b || survey.PointKey(a) == survey.PointKey(b) }

// Codes returns the kinds of finding that Job raises. Running it again on a
// stored job replaces the findings of these kinds, and no others.
func Codes() []survey.Code {
	return []survey.Code{
		backsightCircle.Code, backsightAzimuth.Code, facesDisagree.Code, pointMoved.Code, checkMisses.Code, noHeights.Code,
		orientationAssumed.Code, freeStation.Code, stationMoved.Code, storedDiffers.Code, unresolvedShots.Code, noPoints.Code,
	}
}
