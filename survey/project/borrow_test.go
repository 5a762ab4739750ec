package project_test

import (
	"maps"
	"slices"
	"testing"

	"fieldbook/survey"
	"fieldbook/survey/project"
)

func TestADoubtfulLoanPassesItsDoubtOn(t *testing.T) {
	t.Parallel()
	known := survey.Known
	loan := func(north float64, doubt survey.Code) project.Loan {
		return project.Loan{At: survey.Coordinates{Northing: known(north), Easting: known(0)}, Unit: survey.Metre, Doubt: doubt}
	}
	shot := func(setup int, from, to string) survey.Observation {
		return survey.Observation{Line: 10*setup + 2, Setup: setup, Station: from, Target: to, Horizontal: known(90), Zenith: known(90), SlopeDistance: known(10)}
	}
	setup := func(number int, station, backsight string) survey.Setup {
		return survey.Setup{Line: 10 * number, Station: station, BacksightLine: 10*number + 1, Backsight: backsight, Circle: known(0)}
	}
	for _, format := range []survey.Format{survey.SDR, survey.RW5} {
		job := &survey.Job{
			Format: format, Kind: survey.SurveyJob, Unit: survey.Metre,
			Setups:       []survey.Setup{setup(1, "FLOAT", "K"), setup(2, "K", "FLOAT"), setup(3, "K", "L")},
			Observations: []survey.Observation{shot(1, "FLOAT", "from"), shot(2, "K", "on"), shot(3, "K", "sound")},
		}
		loans := map[string]project.Loan{"FLOAT": loan(0, "imprecise-fix"), "K": loan(100, ""), "L": loan(200, "")}
		var findings survey.Findings
		got := map[string]survey.Code{}
		for _, offer := range project.Borrow(job, loans, survey.DefaultTolerance(), &findings) {
			got[offer.Name] = offer.Doubt
		}
		if want := map[string]survey.Code{"from": "doubtful-control", "on": "doubtful-control", "sound": ""}; !maps.Equal(got, want) {
			t.Errorf("%s: the offers have the doubts %v", format, got)
		}
		if findings.Count(survey.Warning) != 1 || !slices.ContainsFunc(findings.List(), func(f survey.Finding) bool { return f.Code == "doubtful-control" }) {
			t.Errorf("%s: findings are %+v", format, findings.List())
		}

		loans["FLOAT"] = loan(0, "")
		project.Borrow(job, loans, survey.DefaultTolerance(), &findings)
		if len(job.Points) != 3 || slices.ContainsFunc(job.Points, func(v survey.PointVersion) bool { return v.Doubt != "" }) {
			t.Errorf("%s: with a sound loan the points are %+v", format, job.Points)
		}
	}
}
