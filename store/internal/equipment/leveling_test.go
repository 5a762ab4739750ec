package equipment_test

import (
	"crypto/sha256"
	"os"
	"strings"
	"testing"
	"time"

	"fieldbook/format"
	"fieldbook/internal/archivetest"
	"fieldbook/internal/pgtest"
	"fieldbook/store"
	"fieldbook/survey"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

type archive struct {
	*store.Store
	t *testing.T
}

func newArchive(t *testing.T) archive {
	t.Helper()
	s, err := store.Open(t.Context(), archivetest.URL(t))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return archive{s, t}
}

func (a archive) must(err error) {
	a.t.Helper()
	if err != nil {
		a.t.Fatal(err)
	}
}

// sample returns a sample file, with each old text replaced by the new one after it.
func (a archive) sample(name string, oldNew ...string) string {
	a.t.Helper()
	content, err := os.ReadFile("../../../testdata/samples/" + name)
	a.must(err)
	return strings.NewReplacer(oldNew...).Replace(string(content))
}

// load takes in a file of one job, or reads it again.
func (a archive) load(text string) (store.JobID, *survey.Reading) {
	a.t.Helper()
	content := store.Content{Data: format.InMemory(text), SHA256: sha256.Sum256([]byte(text))}
	receipt, err := a.Archive(a.t.Context(), content, store.Arrival{Name: "levels.hgz", Channel: store.FromPath})
	a.must(err)
	reading, err := format.Read("levels.hgz", format.InMemory(text), format.Options{})
	a.must(err)
	outcome, _, err := a.Load(a.t.Context(), receipt.File, reading, store.LoadOptions{Replace: true})
	a.must(err)
	return outcome.Jobs[0], reading
}

// want checks the rows of a query, each written as PostgreSQL writes a record.
func (a archive) want(sql, want string) {
	a.t.Helper()
	var got string
	a.must(a.Pool().QueryRow(a.t.Context(), "SELECT coalesce(string_agg(r::text, ' '), '') FROM ("+sql+") r").Scan(&got))
	if got != want {
		a.t.Errorf("%s\ngives %s\nwant  %s", sql, got, want)
	}
}

// Between these two, M 214 sank by a centimetre.
const (
	oldSample = "cedar-fork-2000.hgz"
	newSample = "cedar-fork-2004.hgz"
)

// changes lists each finding with its job, its line and the job that it was compared with.
const changes = `
	SELECT j.name, f.line, substring(f.message FROM 'since job (\w+)')
	FROM report.findings f JOIN report.jobs j USING (job_id) WHERE f.code = 'new-minus-old' ORDER BY 1, 2`

var decision = store.Decision{By: "tester", Reason: "to test"}

func TestNewMinusOldInEitherOrder(t *testing.T) {
	t.Parallel()
	for _, order := range [][]string{{oldSample, newSample}, {newSample, oldSample}} {
		a := newArchive(t)
		a.load(a.sample(order[0]))
		a.want(changes, "")
		_, last := a.load(a.sample(order[1]))
		if told := last.Findings.Count(survey.Warning) == 1; told != (order[1] == newSample) {
			t.Errorf("loading %s gives the findings %v", order[1], last.Findings.List())
		}
		for _, again := range order {
			a.want(changes, "(CG,10,CF)")
			a.want("SELECT name, warnings FROM report.jobs ORDER BY 1", "(CF,0) (CG,1)")
			a.load(a.sample(again))
		}
		a.want(changes, "(CG,10,CF)")
	}
}

func TestNewMinusOldFollowsDecisions(t *testing.T) {
	t.Parallel()
	a, ctx := newArchive(t), t.Context()
	old, _ := a.load(a.sample(oldSample))
	a.load(a.sample(newSample))

	a.must(a.Withdraw(ctx, old, decision))
	a.want(changes, "")
	a.load(a.sample(oldSample))
	a.want(changes, "")
	a.must(a.Reinstate(ctx, old, decision))
	a.want(changes, "(CG,10,CF)")

	a.must(a.Redate(ctx, old, survey.TimeOf(time.Date(2010, 1, 1, 0, 0, 0, 0, time.UTC)), decision))
	a.want(changes, "(CF,22,CG)")
	a.must(a.Redate(ctx, old, survey.TimeOf(time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)), decision))
	a.want(changes, "(CG,10,CF)")

	// This copy has M 214 under another PID, so that the stretch to it is not compared.
	mended, _ := a.load(a.sample(oldSample, "*CF*", "*CE*", "ZZ0103", "ZZ0199"))
	a.must(a.Supersede(ctx, old, mended, decision))
	a.want(changes, "")
}

func TestNewMinusOldFollowsEquipment(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	a.load(a.sample(oldSample))
	a.load(a.sample(newSample))
	// One rod of two, 0.9 mm/m short, takes 8 mm from the fall of 17.85 m to M 214, and 3 mm from the rise before it.
	cards := strings.SplitAfter(a.sample(newSample, "*CG*", "*CH*", "031120", "040401", "A0.031", "A-0.90"), "\n")
	calibration, _ := a.load(strings.Join(cards[:6], "") + cards[24])
	a.want(changes, "(CG,8,CF)")
	a.must(a.Withdraw(t.Context(), calibration, decision))
	a.want(changes, "(CG,10,CF)")
}

// The values are those keyed on the sample's cards.
func TestEveryFieldHasAColumn(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	a.load(a.sample(newSample, "-.006               ", "-.006  301.55  125  "))
	a.want("SELECT comments, positions_from_marks, submitter, submitter_name, submitted FROM report.level_lines",
		`("SAMPLE DATA. THE LEVEL AND ROD 270311 WERE REPORTED IN JOB CF.",t,CFLD,"CEDAR FORK LEVEE DISTRICT",2004-05-03)`)
	a.want(`SELECT from_name, to_name, set_line, started_local::time, ended_local::time, wind_code, sun_code, back_stadia, fore_stadia,
	               half_stadia, stated_length_m, collimation_mm_per_m, upper_probe_c, middle_probe_c, lower_probe_c, probes_predicted
	        FROM report.runnings WHERE line = 16`,
		`("TBM CULVERT","M 214",11,12:30:00,13:55:00,1,2,636.4,638.9,t,,0.01,24,,24.4,f)`)
	a.want(`SELECT dated, level_code, level_serial, micrometer, rod2_serial, instrument_height_m, upper_probe_m, middle_probe_m, lower_probe_m,
	               collimation_mm_per_m, (collimation_tested_at AT TIME ZONE 'UTC')::time
	        FROM report.level_sets WHERE line = 18`,
		`(2004-04-13,231,71482,t,270312,1.5,1.3,,0.3,-0.007,12:35:00)`)
	a.want("SELECT scale_constant, micrometer_error_microns FROM report.calibrations", "(301.55,12.5)")
}
