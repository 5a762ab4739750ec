package reduce

import (
	"fmt"
	"slices"

	"fieldbook/survey"
)

var (
	// Shots have no coordinates because their station, its orientation or a part of the observation is missing or unreadable.
	unresolvedShots = survey.Check{Code: "unresolved-shots", Severity: survey.Warning,
		Advice: "ingest the job into a project that has the missing point, or correct the setup and send the job again"}
	// A survey job gives no point at all.
	noPoints = survey.Check{Code: "no-points", Severity: survey.Warning,
		Advice: "check that the whole job was sent, with its station and coordinate records"}
)

// obstacle is what keeps a shot from giving a point.
type obstacle string

const (
	unreadableSetup obstacle = "a record of the setup could not be read"
	noStation       obstacle = "the station has no coordinates"
	noOrientation   obstacle = "the setup has no backsight with a known azimuth and circle reading"
	incompleteShot  obstacle = "a direction or a vertical angle is missing"
	tooDeep         obstacle = "the station is too many setups away from any stated position"
)

// obstacles counts unresolved shots, so that a setup gets one finding.
type obstacles struct {
	tallies []tally
	index   map[cause]int
}

type cause struct {
	why     obstacle
	setup   int
	station string
}

type tally struct {
	cause
	line, count int
}

func (all *obstacles) add(why obstacle, o *survey.Observation, station string) {
	c := cause{why, o.Setup, station}
	i, ok := all.index[c]
	if !ok {
		if all.index == nil {
			all.index = map[cause]int{}
		}
		i, all.index[c] = len(all.tallies), len(all.tallies)
		all.tallies = append(all.tallies, tally{cause: c, line: o.Line})
	}
	all.tallies[i].count++
}

func (all *obstacles) report(findings *survey.Findings) {
	for _, t := range all.tallies {
		shots := "the shot"
		if t.count > 1 {
			shots = fmt.Sprintf("%d shots", t.count)
		}
		findings.Add(unresolvedShots.At(t.line, "no coordinates for %s from station %q: %s", shots, t.station, t.why))
	}
}

// checkYield says why a survey job has no points.
func (r *reduction) checkYield() {
	job := r.job
	if job.Kind != survey.SurveyJob || slices.ContainsFunc(job.Points, func(v survey.PointVersion) bool { return v.Current }) {
		return
	}
	var why string
	switch {
	case len(r.stuck.tallies) > 0:
		why = string(r.stuck.tallies[0].why)
	case slices.ContainsFunc(job.Points, func(v survey.PointVersion) bool { return v.Reason == survey.DeletedLater }):
		why = "every point was deleted"
	case len(job.Points) > 0:
		why = "its records are only checks, or have blank coordinates"
	case len(job.Observations) > 0:
		why = "none of its observations has a usable distance"
	default:
		why = "it has no readable coordinates or observations"
	}
	r.findings.Add(noPoints.At(job.FirstLine, "job %q gives no points: %s", job.Name, why))
}
