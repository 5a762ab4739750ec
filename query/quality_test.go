package query_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldbook/internal/corpus"
	"fieldbook/internal/officetest"
	"fieldbook/query"
	"fieldbook/survey"
)

// told gives what a row tells of its quality, whatever the code and the words of its doubt.
func told(name string, q query.Quality) string {
	return fmt.Sprintf("%s %t/%t %s %s %s", name, q.Doubt != "", q.DoubtReason != "", q.Solution, q.HorizontalRMSM, q.VerticalRMSM)
}

func TestEveryListOfPointsTellsTheirQuality(t *testing.T) {
	t.Parallel()
	o, ctx, all := officetest.New(t), t.Context(), query.Page{}
	job := o.Ingest("site", officetest.MixedJob)
	project := o.Named("site")
	want := []string{"1 false/false   ", "10 false/false fixed 0.008 0.016", "11 true/true float 0.64 1.28", "12 true/true float 0.5 1"}

	got := map[string][]string{}
	points, err := o.Points(ctx, job.ID, all)
	officetest.Must(t, err)
	for _, p := range points {
		got["the job's points"] = append(got["the job's points"], told(p.Name, p.Quality))
	}
	for list, asOf := range map[string]time.Time{"the project's points": {}, "those as of a date": time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)} {
		held, err := o.ProjectPoints(ctx, project, query.PointFilter{}, asOf, all)
		officetest.Must(t, err)
		for _, p := range held {
			got[list] = append(got[list], told(p.Name, p.Quality))
		}
	}
	jobPlan, err := o.JobPlan(ctx, job)
	officetest.Must(t, err)
	projectPlan, err := o.ProjectPlan(ctx, project)
	officetest.Must(t, err)
	for _, name := range []string{"1", "10", "11", "12"} {
		inJob, err := o.PointHistory(ctx, name, job.ID, all)
		officetest.Must(t, err)
		inProject, err := o.ProjectPointHistory(ctx, project, name, false, all)
		officetest.Must(t, err)
		found, err := o.Search(ctx, name, 5)
		officetest.Must(t, err)
		for list, q := range map[string]query.Quality{
			"the job's history": inJob[0].Quality, "the project's history": inProject[0].Quality, "a search": found.Points[0].Quality,
			"the job's plan": qualityOn(jobPlan, name), "the project's plan": qualityOn(projectPlan, name),
		} {
			got[list] = append(got[list], told(name, q))
		}
	}
	if len(got) != 8 {
		t.Errorf("only %d lists have points", len(got))
	}
	for list, rows := range got {
		if !slices.Equal(rows, want) {
			t.Errorf("%s: got %q, want %q", list, rows, want)
		}
	}

	tally, err := o.ProjectTally(ctx, "site")
	if err != nil || tally.Doubtful != 2 {
		t.Errorf("the tally is %+v, %v", tally, err)
	}
	added, err := o.Diff(ctx, o.Ingest("", officetest.Job("BARE", 1, officetest.Metres, officetest.Stored("1", 900, 5000, 100, "CP"))).ID, job.ID, 0, all)
	if err != nil || len(added) != 3 || added[0].Doubt != "" || added[1].Doubt != points[2].Doubt || added[1].DoubtReason != points[2].DoubtReason {
		t.Errorf("the differences are %+v, %v", added, err)
	}
}

func qualityOn(plan *query.Plan, name string) query.Quality {
	for _, q := range plan.Qualities {
		if plan.Names[q.Point] == name {
			return q.Quality
		}
	}
	return query.Quality{}
}

func TestEachShotOfAPointHasItsOwnEstimate(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	job := o.Ingest("", officetest.Job("AGAIN", 14, officetest.Metres,
		officetest.GNSS("007", 10, "FLOAT", 0.3), officetest.GNSS("7", 10, "FIXED", 0.01), officetest.Stored("7", 1010, 5000, 100, "KEYED")))
	versions, err := o.PointHistory(t.Context(), "7", job.ID, query.Page{})
	officetest.Must(t, err)
	var got []string
	for _, v := range versions {
		got = append(got, strings.TrimSpace(fmt.Sprintf("%s %s", v.Solution, v.HorizontalRMSM)))
	}
	if want := []string{"float 0.3", "fixed 0.01", ""}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPointsCanBeChosenByDoubt(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	job := o.Ingest("site", officetest.MixedJob)
	for want, filter := range map[string]query.PointFilter{
		"[1 10]": {SoundOnly: true}, "[11 12]": {DoubtfulOnly: true}, "[10]": {SoundOnly: true, Names: []string{"10-11"}},
	} {
		inJob, err := o.MatchingPoints(t.Context(), job.ID, filter, query.Page{})
		officetest.Must(t, err)
		inProject, err := o.ProjectPoints(t.Context(), o.Named("site"), filter, time.Time{}, query.Page{})
		officetest.Must(t, err)
		var ofJob, ofProject []string
		for _, p := range inJob {
			ofJob = append(ofJob, p.Name)
		}
		for _, p := range inProject {
			ofProject = append(ofProject, p.Name)
		}
		if fmt.Sprint(ofJob) != want || fmt.Sprint(ofProject) != want {
			t.Errorf("%+v gives %v in the job and %v in the project, want %s", filter, ofJob, ofProject, want)
		}
	}
}

func TestADoubtLeadsToItsFinding(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	job := o.Ingest("", officetest.MixedJob)
	doubts, err := o.JobDoubts(t.Context(), job.ID)
	if err != nil || len(doubts) != 1 || doubts[0].Count != 2 || doubts[0].Names() != "11, 12" {
		t.Fatalf("the doubts are %+v, %v", doubts, err)
	}
	findings, err := o.DoubtFindings(t.Context(), job.ID, doubts[0].Code, query.Page{})
	if err != nil || len(findings) == 0 || findings[0].Code != doubts[0].Code || findings[0].Severity == survey.Info {
		t.Errorf("the findings are %+v, %v", findings, err)
	}
}

func TestARealFloatShotIsInDoubt(t *testing.T) {
	t.Parallel()
	content := corpus.Read(t, "rw5/gps-short-stats.test.rw5")
	o := officetest.New(t)
	points, err := o.MatchingPoints(t.Context(), o.Ingest("", string(content)).ID, query.PointFilter{Names: []string{"6015"}}, query.Page{})
	officetest.Must(t, err)
	// The figures are the collector's own.
	if len(points) != 1 || told("6015", points[0].Quality) != "6015 true/true float 0.637 1.277" {
		t.Errorf("got %+v", points)
	}
}

func TestADoubtOnAWholeJobReachesItsPlanAndItsSummary(t *testing.T) {
	t.Parallel()
	verified, err := os.ReadFile("../testdata/samples/mill-creek-control.sdr")
	officetest.Must(t, err)
	o := officetest.New(t)
	garbled := o.Ingest("site", strings.Replace(string(verified), "1085.", "1885.", 1))
	o.Ingest("site", string(verified))

	doubts, err := o.JobDoubts(t.Context(), garbled.ID)
	officetest.Must(t, err)
	i := slices.IndexFunc(doubts, func(d query.Doubt) bool { return d.Code == "damaged-copy" })
	if i < 0 {
		t.Fatalf("the doubts are %+v", doubts)
	}
	plan, err := o.JobPlan(t.Context(), garbled)
	if officetest.Must(t, err); qualityOn(plan, doubts[i].Points[0]).Doubt != "damaged-copy" {
		t.Errorf("the plan has %+v", plan.Qualities)
	}
	if findings, err := o.DoubtFindings(t.Context(), garbled.ID, "damaged-copy", query.Page{}); err != nil || len(findings) != 1 {
		t.Errorf("the findings are %+v, %v", findings, err)
	}
}
