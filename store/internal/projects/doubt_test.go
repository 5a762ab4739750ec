package projects_test

import (
	"fmt"
	"strings"
	"testing"

	"fieldbook/internal/crewtest"
	"fieldbook/store"
	"fieldbook/survey"
)

// sealed frames SDR records for transfer, with their checksum.
func sealed(records string) string {
	var sum uint16
	for _, b := range []byte(strings.ReplaceAll(records, "\r\n", "")) {
		sum += uint16(b)
	}
	return fmt.Sprintf("\x02\r\n%s\x03%05d\r\n", records, sum)
}

func TestASoundVersionBeatsADoubtfulOne(t *testing.T) {
	t.Parallel()
	// The rounds to point 3 disagree. TOPO stands on it, and DETAIL on TOPO's shot.
	topo := crewtest.New("TOPO", 14, survey.Metre).Occupy("3", spot{5000, 5100, 100}).Shoot("50", spot{5010, 5100, 100})
	detail := crewtest.New("DETAIL", 15, survey.Metre).Occupy("50", spot{5010, 5100, 100}).Shoot("51", spot{5020, 5100, 100})
	const doubts = `SELECT string_agg(name || ':' || doubt, ' ' ORDER BY name) FROM project_points`
	eitherWay(t, []any{testdata(t, "cases/rounds-disagree.rw5"), topo, detail}, func(a *archive) {
		passedOn := "3:" + a.value(`SELECT doubt FROM points WHERE name = '3'`) + " 50:doubtful-control 51:doubtful-control"
		a.wantValue(doubts, passedOn)
		a.wantValue(`SELECT count(*) FROM findings WHERE code = 'doubtful-control'`, "2")

		a.must(a.Pin(a.t.Context(), store.Pin{Project: "site", Name: "3"}, byPat))
		a.wantValue(doubts, passedOn)
		a.pinAt("3", spot{5000, 5100, 100})
		a.wantValue(doubts, "")
		a.must(a.Unpin(a.t.Context(), "site", "3", byPat))

		a.submit("site", strings.Replace(crewtest.New("OLD", 1, survey.Metre).Store("3", spot{5000, 5100, 100}).String(), "2024", "1999", 1))
		a.wantValue(doubts, "")
		a.wantSite(map[string]spot{"3": {5000, 5100, 100}, "51": {5020, 5100, 100}}, "3", "51")
		a.wantSiteOn("2003-12-31", map[string]spot{"3": {5000, 5100, 100}}, "3")
		a.wantReasons("3", "the latest sound position", "a sound version beats a doubtful one")
	})
}

func TestAGarbledTransferYieldsToItsVerifiedCopy(t *testing.T) {
	t.Parallel()
	truth := map[string]spot{"1": {1900, 5000, 100}, "2": {2000, 5000, 100}, "9": {1910, 5000, 100}}
	sound := sealed(crewtest.SDRJob("JOB1", 1, crewtest.SDRDay(14), crewtest.SDRPosition("1", truth["1"]), crewtest.SDRPosition("2", truth["2"])))
	borrower := crewtest.New("TOPO", 15, survey.Metre).Occupy("1", truth["1"]).Shoot("9", truth["9"])
	const marked = `SELECT (SELECT count(*) FROM points WHERE doubt = 'damaged-copy'), count(*) FROM findings WHERE code = 'damaged-copy'`
	for where, damage := range map[string]*strings.Replacer{
		"a northing": strings.NewReplacer("1900.", "1100."),
		"the date":   strings.NewReplacer("1900.", "1100.", "14-May", "16-May"),
		"the name":   strings.NewReplacer("1900.", "1100.", "JOB1", "JOB3"),
	} {
		t.Run(where, func(t *testing.T) {
			t.Parallel()
			eitherWay(t, []any{damage.Replace(sound), borrower, sound}, func(a *archive) {
				a.wantSite(truth)
				a.wantValue(marked, "2,1")
				a.reprocess(a.files()...)
				a.wantVerified()
				a.wantReasons("1", "sound position", "a sound version beats a doubtful one")

				a.must(a.RemoveJobs(a.t.Context(), "site", []store.JobID{a.job(`integrity = 'verified'`)}, byPat))
				a.wantValue(marked, "0,0")
				// A pin of the garbled point shows the doubt once the verified copy is there.
				a.must(a.Pin(a.t.Context(), store.Pin{Project: "site", Name: "1"}, byPat))
				a.must(a.AddJobs(a.t.Context(), "site", []store.JobID{a.job(`integrity = 'verified'`)}, byPat))
				a.wantValue(`SELECT string_agg(doubt, ' ' ORDER BY name) FROM project_points`, "damaged-copy doubtful-control")
			})
		})
	}
	t.Run("no copy", func(t *testing.T) {
		t.Parallel()
		a := newArchive(t)
		other := sealed(crewtest.SDRJob("JOB1", 1, crewtest.SDRDay(20), crewtest.SDRPosition("1", spot{1, 2, 3})))
		a.submit("", sound, strings.Replace(sound, "01-Jun", "02-Jun", 1), strings.Replace(other, "2.000", "7.000", 1))
		a.wantValue(`SELECT string_agg(integrity, ' ' ORDER BY job_id) FROM jobs`, "verified damaged damaged")
		a.wantValue(marked, "0,0")
		a.submit("", other)
		a.wantValue(marked, "1,1")
	})
}

func TestAPinSettlesOnlyWhatItKnew(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	job := func(name string, day int, north float64) *crewtest.Crew {
		return crewtest.New(name, day, survey.Metre).Store("1", spot{north, 20, 30})
	}
	const open = `SELECT string_agg(j.name, ' ' ORDER BY j.name) FILTER (WHERE is_open), count(*) FROM point_conflicts JOIN jobs j USING (job_id)`
	pin := func() {
		a.must(a.Pin(t.Context(), store.Pin{Project: "site", Name: "1", Job: a.job(`name = 'CONTROL'`)}, byPat))
	}
	known := job("KNOWN", 15, 10.2)
	a.submit("", job("MOVED", 1, 10.4))
	a.submit("site", job("CONTROL", 14, 10), known)
	pin()
	a.wantValue(open, ",1")
	a.submit("site", known.Store("2", spot{1, 2, 3}), job("AGREES", 16, 10.01))
	a.wantValue(open, ",1")

	a.submit("site", job("LATER", 20, 10.2))
	a.must(a.AddJobs(t.Context(), "site", []store.JobID{1}, byPat))
	a.wantValue(open, "LATER MOVED,3")
	a.reprocess(a.files()...)
	a.wantValue(open, "LATER MOVED,3")
	a.restored().wantValue(open, "LATER MOVED,3")
	pin()
	a.wantValue(open, ",3")
	a.submit("site", known.Store("1", spot{10.3, 20, 30}))
	a.wantValue(open, "KNOWN,3")
}
