package projects_test

import (
	"strings"
	"testing"

	"fieldbook/internal/crewtest"
)

func TestRevisions(t *testing.T) {
	t.Parallel()
	records := []string{crewtest.SDRDay(14), crewtest.SDRPosition("1", spot{1, 1, 1}), crewtest.SDRPosition("2", spot{2, 2, 2}), crewtest.SDRPosition("3", spot{3, 3, 3})}
	short, long, again := crewtest.SDRJob("JOB1", 1, records[:2]...), crewtest.SDRJob("JOB1", 2, records...), crewtest.SDRJob("JOB1", 3, records...)
	unrelated := crewtest.SDRJob("JOB1", 1, append(records[:3:3], crewtest.SDRPosition("3", spot{4, 3, 3}))...)
	const current = `SELECT string_agg(record_count::text, ' ' ORDER BY record_count) FROM report.jobs WHERE superseded_by IS NULL AND NOT withdrawn`
	for name, project := range map[string]string{"in a project": "site", "in none": ""} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a := newArchive(t)
			if project == "" {
				a.submit(project, short, long)
			} else {
				a.submit(project, long, short)
			}
			a.wantValue(current, "6")
			a.submit(project, again)
			a.wantValue(`SELECT count(*) FROM report.points`, "3")

			a.must(a.Withdraw(t.Context(), 3, byPat))
			a.wantValue(current, "4")
			a.submit(project, crewtest.SDRJob("JOB1", 4, records...))
			a.wantValue(current, "4")
			a.must(a.Reinstate(t.Context(), 4, byPat))
			a.wantValue(current, "6")

			// The last record differs, and no line end excuses that.
			a.submit(project, strings.TrimSpace(unrelated))
			a.wantValue(current, "6 6")
			a.submit(project, again[:len(again)-45])
			a.wantValue(`SELECT count(*) FROM report.jobs`, "6")
			a.wantValue(current, "6 6")
			a.submit("elsewhere", crewtest.SDRJob("JOB1", 5, records[:3]...))
			a.wantValue(current, "5 6 6")
		})
	}
}

func TestSonarAndLevelingRevisions(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	for _, name := range []string{"24051402.bin", "cedar-fork-2000.hgz", "mill-creek-topo.rw5"} {
		whole := testdata(t, "samples/"+name)
		a.ingest("", name, whole[:len(whole)*2/3])
		a.ingest("", name, whole)
	}
	a.wantValue(`SELECT count(*) FROM report.jobs short JOIN report.jobs long ON long.job_id = short.superseded_by
		WHERE short.record_count < long.record_count`, "3")
}
