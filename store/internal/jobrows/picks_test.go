package jobrows_test

import (
	"fmt"
	"regexp"
	"slices"
	"testing"

	"fieldbook/internal/officetest"
	"fieldbook/internal/sditest"
)

func TestPicksJoinTheirLineInAnyOrder(t *testing.T) {
	t.Parallel()
	records, other := sditest.Pings(60), sditest.Pings(60)
	for i := range other { // a second boat, which gave its line the same name and ran the other way
		other[i].Latitude, other[i].Y = records[59-i].Latitude, records[59-i].Y
	}
	for _, backwards := range []bool{false, true} {
		o := officetest.New(t)
		files := []officetest.File{
			officetest.Line("ours.bin", 0x43, records), officetest.Line("theirs.bin", 0x43, other),
			officetest.Picks("theirs.pic", 1, records, 10), officetest.Picks("draft.pic", 1, records[:30], 9),
			officetest.PicksBy("grid.txt", 2, 1, records, func(r sditest.Record) string { return fmt.Sprint(r.X, r.Y, 12.5) }),
			officetest.PicksBy(sditest.Label+".third", 3, 3, records, func(sditest.Record) string { return "0 20" }),
			officetest.PicksBy("unrelated.pic", 1, 3, records, func(sditest.Record) string { return "0 20" }),
		}
		if backwards {
			slices.Reverse(files)
		}
		o.Take(files...)
		o.WantValues(map[string]string{
			`SELECT p.file_name, j.file_name, joined_by, in_use FROM report.sonar_pick_files p LEFT JOIN report.jobs j USING (job_id) ORDER BY 1, 2`: "" +
				"24051401.third,ours.bin,name,t\n24051401.third,theirs.bin,name,t\ndraft.pic,ours.bin,position,f\n" +
				"grid.txt,ours.bin,position,t\ntheirs.pic,ours.bin,position,t\nunrelated.pic,,,f",
			`SELECT file_name, count(*), round(avg(thickness_m)::numeric, 4) FROM report.sediment JOIN report.jobs USING (job_id) GROUP BY 1`: "ours.bin,20,0.7620",
		})
	}
}

// The views are joined just after the load, before autovacuum has seen it.
func TestPickFilesAreChosenOncePerLine(t *testing.T) {
	t.Parallel()
	o, records := officetest.New(t), sditest.Pings(300)
	o.Take(officetest.Line("a.bin", 0x43, records), officetest.Picks("a.pic", 1, records, 10), officetest.Picks("a.pre", 2, records, 12))
	for _, view := range []string{
		"sediment", "sonar_picks", "soundings LEFT JOIN report.sediment USING (job_id, trace)",
		"sonar_picks JOIN report.soundings USING (job_id, trace)", "sonar_picks JOIN report.sonar_traces USING (job_id, trace)",
	} {
		plan := o.Value(`EXPLAIN ANALYZE SELECT * FROM report.` + view + ` WHERE job_id = (SELECT job_id FROM report.sonar_lines)`)
		calls := regexp.MustCompile(`on picks_in_use .* loops=(\d+)`).FindAllStringSubmatch(plan, -1)
		if len(calls) == 0 || slices.ContainsFunc(calls, func(call []string) bool { return len(call[1]) > 1 }) {
			t.Errorf("%s:\n%s", view, plan)
		}
	}
}
