package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fieldbook/internal/corpus"
	"fieldbook/query"
	"fieldbook/survey"
)

const (
	firstLeveling = "cedar-fork-2000.hgz"
	laterLeveling = "cedar-fork-2004.hgz"
)

func wantClose(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func (c *cli) wantValue(sql, want string) {
	c.t.Helper()
	if got := c.value(sql); got != want {
		c.t.Errorf("%s\ngives %q\nwant  %q", sql, got, want)
	}
}

// editedSample returns a sample with each old text, which must be in it, replaced.
func editedSample(t *testing.T, name string, oldNew ...string) string {
	t.Helper()
	content := contentOf(t, sample(name))
	for pair := range slices.Chunk(oldNew, 2) {
		wantText(t, content, pair[0])
		content = strings.ReplaceAll(content, pair[0], pair[1])
	}
	return content
}

func TestLevelingAbstract(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", "--strict", sample(firstLeveling))
	c.ok("ingest", sample(laterLeveling))
	c.wantValue("SELECT name, code FROM findings JOIN jobs USING (job_id)", "CG,new-minus-old")

	// The re-run section: -11.56751 forward and 11.56603 back, without the rejected 11.57532.
	s := jsonLines[query.Section](t, c.ok("leveling", "CF", "--json"))[1]
	wantClose(t, "mean", s.MeanM.Float(), -11.56677, 1e-9)
	wantClose(t, "misclosure", s.MisclosureMM.Float(), -1.48, 1e-6)
	wantClose(t, "tolerance", s.ToleranceMM.Float(), 4*math.Sqrt(1.1127), 1e-9)
	c.wantValue("SELECT line, rejected_by, outlier FROM runnings WHERE rejected", "30,field,t")

	// Stadia of 667.2 and 668.9 half intercepts; rods of 0.012 and 0.018 mm/m, 11.35 degrees too cold.
	r := jsonLines[query.Running](t, c.ok("leveling", "CF", "--list", "runnings", "--json"))[0]
	wantClose(t, "length", r.LengthM.Float(), 1336.1, 1e-9)
	wantClose(t, "corrected", r.CorrectedM.Float(), 6.48645+(6.48645*(0.015-8e-4*11.35)-0.012*1.7+0.24)/1000, 1e-10)
	if got := r.StartedAt.UTC().Format("2006-01-02 15:04"); got != "1999-12-13 14:20" {
		t.Errorf("08:20 in zone S is %s UTC", got)
	}
	c.wantValue("SELECT ssns::text, misclosure_mm FROM level_loops ORDER BY line", "\"{2,3,6,7,8,9,10,2}\",0.96\n\"{10,11,12,10}\",3.048")
	c.wantValue("SELECT string_agg(ssn::text, ' ' ORDER BY line) FROM field_abstract WHERE spur", "4 5")
	c.wantValue("SELECT count(*) FROM bench_marks JOIN jobs USING (job_id) WHERE name = 'CF'", "12")

	// The later sample was made with M 214 sunk by 10.6 mm against L 214, and some noise.
	changes := jsonLines[query.Change](t, c.ok("leveling", "CG", "--list", "changes", "--json"))
	if len(changes) != 2 || changes[1].ToPID != "ZZ0103" || !*changes[0].WithinTolerance || *changes[1].WithinTolerance {
		t.Fatalf("changes %+v", changes)
	}
	wantClose(t, "new minus old", changes[1].ChangeMM.Float(), -10.6, 2)
	if got := c.ok("leveling", "CF", "--list", "changes"); got != "" {
		t.Errorf("the first job is compared with a later one:\n%s", got)
	}

	wantText(t, c.ok("leveling", "CF"), "L90301 part 2", "field rejection", "crossing", "Loops", "rod 300/A-1 has no calibration")
	wantText(t, c.ok("export", "CF", "--as", "csv"), "L90301,1,2,L 214,ZZ0102,1336.1,1340.0,68.9049")
	c.want(exitUsage, "leveling", "CF", "--list", "nothing")
	if c.ok("export", "CF", "--as", "native") != contentOf(t, sample(firstLeveling)) {
		t.Error("native differs from the conforming original")
	}
}

func TestEquipmentThatArrivesLater(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	// The backward running is 6 mm off, which shows only once its length is known.
	later := c.file("later.hgz", editedSample(t, laterLeveling, "MT6.48463", "MT6.48763", "MT-6.48422", "MT-6.48122"))
	wantText(t, c.ok("check", later), "11:20: info:", "an earlier submission")
	c.ok("ingest", later)
	const state = `SELECT count(length_m), count(scale_mm), max(warnings),
		(SELECT string_agg(code, ' ' ORDER BY code) FROM findings) FROM runnings JOIN jobs USING (job_id) WHERE name = 'CG'`
	c.wantValue(state, "0,0,2,unknown-equipment unknown-equipment")
	wantText(t, c.ok("rod", "270311"), "no data set in the archive describes it", "2004-04-12")
	wantText(t, c.want(exitDone, "export", "CG", "--as", "native", "--with-equipment").stderr, "may not stand alone")

	c.ok("ingest", sample(firstLeveling))
	c.wantValue(state, "6,6,2,new-minus-old section-misclosure")
	c.wantValue("SELECT height_difference_m FROM runnings WHERE from_ssn = 101", "6.48763")
	c.ok("verify", "--deep")

	alone := newCLI(t)
	alone.ok("ingest", alone.file("alone.hgz", c.ok("export", "CG", "--as", "native", "--with-equipment")))
	alone.wantValue(state, "6,6,1,section-misclosure")
	const corrected = "SELECT corrected_m FROM runnings WHERE from_ssn > 100 ORDER BY line"
	alone.wantValue(corrected, c.value(corrected))
	if c.ok("export", "CF", "--as", "native", "--with-equipment") != contentOf(t, sample(firstLeveling)) {
		t.Error("a data set that stands alone is changed")
	}
}

func TestRodHistory(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", sample(firstLeveling), sample(laterLeveling), c.file("again.hgz", editedSample(t, laterLeveling, "*CG*", "*CH*")))
	const history = "SELECT valid_from, valid_to, excess_mm_per_m, conflict FROM rod_history WHERE serial = '270312' ORDER BY 1"
	const spans = "1998-03-17,2000-01-04,0.018,f\n2000-01-04,2003-11-20,0.027,f\n2003-11-20,,0.031,"
	c.wantValue(history, spans+"f")
	c.wantValue("SELECT count(*) FROM calibrations WHERE dated = '2003-11-20'", "2")
	c.wantValue("SELECT valid_from, dated, stadia_factor FROM instrument_history WHERE serial = '71482'", "1997-06-01,1997-06,100")

	for date, want := range map[string]survey.Date{"1990-01-01": 19980317, "2000-01-03": 19980317, "2000-01-04": 20000104, "2020-01-01": 20031120} {
		if got := jsonLines[query.Span](t, c.ok("rod", "270312", "--on", date, "--json")); len(got) != 1 || got[0].ValidFrom != want {
			t.Errorf("on %s: %+v", date, got)
		}
	}
	var lines []int
	for _, r := range jsonLines[query.ItemRunning](t, c.ok("rod", "270312", "--on", "1999-12-31", "--affected", "--json")) {
		lines = append(lines, r.Line)
	}
	if want := []int{26, 28, 30, 32, 35, 37, 39, 41, 43}; !slices.Equal(lines, want) {
		t.Errorf("the first calibration governs lines %v, want those of December: %v", lines, want)
	}
	wantText(t, c.ok("rod", "270312", "--code", "316"), "KERN", "CFLD", "History", "Used in", "Runnings")
	c.want(exitFailed, "rod", "270312", "--code", "317")
	wantText(t, c.want(exitFailed, "rod", "0270312").stderr, "rod 316/270312 has a similar serial")

	// A later data set disagrees, and keys another rod with a leading zero.
	c.ok("ingest", c.file("other.hgz", editedSample(t, laterLeveling, "*CG*", "*CI*", "20040503", "20050101", "A0.031", "A0.013", "270311  ", "0270311 ")))
	c.wantValue(history, spans+"t")
	c.wantValue("SELECT string_agg(name, ' ' ORDER BY name) FROM findings JOIN jobs USING (job_id) WHERE code = 'equipment-conflict'", "CG CH CI")
	c.wantValue("SELECT message FROM findings WHERE code = 'similar-serial'", "rod 316/0270311 may be the same as rod 316/270311 (cc 32-39)")
	wantText(t, c.ok("rod", "270312"), "0.0130", "the oldest holds")
}

func TestJobsSetAsideLeaveTheHistories(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", sample(firstLeveling), sample(laterLeveling))
	const state = `SELECT (SELECT count(*) FROM rod_history), count(length_m), max(warnings) FROM runnings JOIN jobs USING (job_id) WHERE name = 'CG'`
	c.wantValue(state, "5,6,1")
	c.ok("withdraw", "CF", "--reason", "wrong rods")
	c.wantValue(state, "1,0,2")
	c.wantValue("SELECT DISTINCT job_name FROM equipment_use", "CG")
	if got := c.ok("leveling", "CG", "--list", "changes"); got != "" {
		t.Errorf("compared with a withdrawn job:\n%s", got)
	}
	c.ok("verify", "--deep")
	c.ok("reprocess")
	c.wantValue(state, "1,0,2")
	c.ok("reinstate", "CF", "--reason", "the rods were right")
	c.wantValue(state, "5,6,1")

	// The first line, sent on its own before the rest, is superseded.
	cards := strings.SplitAfter(contentOf(t, sample(firstLeveling)), "\n")
	c.ok("ingest", c.file("part.hgz", strings.Join(cards[:52], "")+cards[86]))
	c.wantValue("SELECT count(*) FROM calibrations WHERE serial = '71482'", "1")
	c.wantValue(state, "5,6,1")

	restored, bag := newCLI(t), filepath.Join(c.dir, "bag")
	c.ok("backup", bag)
	restored.ok("restore", bag)
	restored.wantValue(state, "5,6,1")
}

func TestInstrumentsOfCollectorJobs(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", sample(controlSample), sample("mill-creek-rtk.rw5"), sample(firstLeveling))
	wantText(t, c.ok("instrument"), "total station", "gnss receiver", "gnss antenna", "71482")
	for _, item := range jsonLines[query.Item](t, c.ok("instrument", "--json")) {
		if item.Serial != "" && len(jsonLines[query.Use](t, c.ok("instrument", string(item.Serial), "--list", "uses", "--json"))) == 0 {
			t.Errorf("%s has no uses", item)
		}
	}
	wantText(t, c.want(exitFailed, "leveling", c.value("SELECT job_id FROM jobs WHERE format = 'rw5'")).stderr, "has no leveling")
}

func TestLevelingIgnoresOrderOfArrival(t *testing.T) {
	t.Parallel()
	contents := []string{
		contentOf(t, sample(firstLeveling)), contentOf(t, sample(laterLeveling)),
		editedSample(t, laterLeveling, "*CG*", "*CH*", "A0.031", "A0.013"), // a conflict that no date decides
		editedSample(t, laterLeveling, "*CG*", "*CI*", "6.69429", "6.72429", "6.69568", "6.72568", // a fall that fails new minus old
			"031120", "991214", "                      0", "                      9"),
		editedSample(t, laterLeveling, "*CG*", "*CJ*", "270312  ", "0270312 ", "CFLD                HC", "PARISH              CM"),
		editedSample(t, firstLeveling, "*CF*", "*CK*", "20000218", "20010101", "199706  100", "200401  333", "CFLD                HC", "STATE               HC"),
	}
	reports := func(workers string, order []int) map[string]string {
		c := newCLI(t)
		args := []string{"ingest", "--workers", workers}
		for _, i := range order {
			args = append(args, c.file(fmt.Sprint(i, ".hgz"), contents[i]))
		}
		c.ok(args...)
		c.ok("verify", "--deep")
		found := map[string]string{}
		for _, view := range []string{"rod_history", "instrument_history", "equipment"} {
			found[view] = c.value("SELECT v::text FROM " + view + " v ORDER BY 1")
		}
		for _, view := range []string{"runnings", "sections", "field_abstract", "level_loops", "findings", "calibrations", "equipment_use"} {
			found[view] = c.value("SELECT j.name, j.warnings, (to_jsonb(v) - 'job_id' - 'file_id')::text FROM " + view + " v JOIN jobs j USING (job_id) ORDER BY 1, 3")
		}
		return found
	}
	want := reports("1", []int{0, 1, 2, 3, 4, 5})
	wantText(t, want["findings"], "equipment-conflict", "similar-serial", "distance-mismatch", "new-minus-old")
	random := rand.New(rand.NewPCG(1999, 2000))
	for i, order := range [][]int{{5, 4, 3, 2, 1, 0}, random.Perm(6), random.Perm(6), random.Perm(6)} {
		if diff := cmp.Diff(want, reports([]string{"1", "6"}[i%2], order)); diff != "" {
			t.Errorf("order %v:\n%s", order, diff)
		}
	}
}

func TestLevelingCorpus(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	for _, name := range []string{"vertobs/type3.dat", "vertobs/chapter6-examples.txt"} {
		result := c.ingest(exitTroubled, corpus.Path(t, name))[0]
		job := fmt.Sprint(result.Jobs[0])
		if result.Warnings == 0 || c.ok("export", job) != string(corpus.Read(t, name)) {
			t.Errorf("%s: %+v, or its original differs", name, result)
		}
		c.ok("leveling", job)
	}
	c.wantValue("SELECT count(*) FROM bench_marks JOIN jobs USING (job_id) WHERE name = 'ZZ'", "10")
	c.wantValue("SELECT length_m FROM runnings WHERE NOT crossing", "313.5")
}

func TestLevelRunsOfAnSDRJob(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	reading := func(setup, backsight int, point string, height float64) string {
		return fmt.Sprintf("63LV%16s%-16s%-16.4f%16s%05d%05d00000%-16s\r\n", point, "40", height, "", setup, backsight, "0")
	}
	c.ok("ingest", c.file("levels.sdr", "00NMSDR33 V04-04.02     01-Jun-24 17:00 113111\r\n10NMLEVELS          121111\r\n"+
		"60LVBNA3000          091234100             \r\n"+fmt.Sprintf("61LV%16s%16s%-16s\r\n", "BM1", "", "100.000")+
		reading(1, 1, "BM1", 1.5)+reading(1, 0, "7", 0.5)+reading(2, 1, "7", 0.4)+reading(2, 0, "BM1", 1.398)))
	c.wantValue("SELECT mean_m, misclosure_mm, length_m FROM sections", "0.999,2,80")
	c.wantValue("SELECT elevation, source FROM points WHERE name = '7'", "101,leveled")
	wantText(t, c.ok("leveling", "LEVELS"), "BM1", "100.99900")
	wantText(t, c.ok("adjust", "LEVELS", "--hold", "bm1=50"), "50.99900")
	wantText(t, c.ok("instrument", "091234"), "NA3000", "LEVELS")
}

func TestLevelRunsShowTheCrewsNames(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	numbers := contentOf(t, "../../testdata/cases/level-point-numbers.sdr")
	records := numbers[strings.Index(numbers, "00NM"):strings.LastIndex(numbers, "\x03")]
	closing := fmt.Sprintf("63LV%16s%-16s%-16s%16s000030000100000\r\n63LV%16s%-16s%-16s%16s000030000000000\r\n", "2", "30", "0.5", "", "3", "30", "3.5", "")
	c.ok("ingest", c.file("numbers.sdr", numbers),
		c.file("names.sdr", strings.NewReplacer("F07", "F08", "               3", "             TBM").Replace(records+closing)))

	const sections = "SELECT from_name, to_name, mean_m FROM sections JOIN jobs USING (job_id) WHERE name = '%s' ORDER BY position"
	c.wantValue(fmt.Sprintf(sections, "F07"), "3,1,1\n1,2,2")
	c.wantValue(fmt.Sprintf(sections, "F08"), "TBM,1,1\n1,2,2\n2,TBM,-3")
	c.wantValue("SELECT from_name, to_name FROM runnings WHERE height_difference_m < 0", "2,TBM")
	c.wantValue("SELECT names::text FROM level_loops", `"{TBM,1,2,TBM}"`)
	words := func(args ...string) string { return strings.Join(strings.Fields(c.ok(args...)), " ") }
	wantText(t, words("leveling", "F07"), "3 1 forward", "3 1 1 0 60.0 1.00000", "1 2 1 0 60.0 2.00000")
	wantText(t, words("leveling", "F08"), "2 TBM forward", "TBM 1 1 0 60.0 1.00000", "TBM – 1 – 2 – TBM")
	wantText(t, words("leveling", "F08", "--list", "sections"), "TBM 1 1 0 60.0 1.00000")
	if got := words("leveling", "F08", "--list", "marks"); strings.Contains(got, "SSN") {
		t.Errorf("named marks are shown with numbers: %s", got)
	}
}

func TestLevelingShowsCommentsAndAScatteredSection(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", "../../testdata/cases/scattered-runnings.hgz")
	wantText(t, c.ok("leveling", "F4"), "ROD 2 WAS DROPPED")
	c.wantValue("SELECT from_name, to_name, misclosure_mm, within_tolerance FROM sections", "BM 1,BM 2,-10,f")
}
