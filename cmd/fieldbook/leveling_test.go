package main

import (
	"strings"
	"testing"

	"fieldbook/internal/officetest"
	"fieldbook/query"
)

var wantClose = officetest.WantClose

func (c *cli) wantValue(sql, want string) {
	c.t.Helper()
	if got := c.value(sql); got != want {
		c.t.Errorf("%s\ngives %q\nwant  %q", sql, got, want)
	}
}

// officeCLI returns a cli whose archive holds those files.
func officeCLI(t *testing.T, files ...officetest.File) *cli {
	t.Helper()
	o := officetest.New(t)
	o.Take(files...)
	return newCLIAt(t, o.URL)
}

func TestLevelingIsPrinted(t *testing.T) {
	t.Parallel()
	c := officeCLI(t, officetest.Sample(t, officetest.FirstLeveling), officetest.Sample(t, officetest.LaterLeveling), officetest.Sample(t, "mill-creek-rtk.rw5"))
	wantText(t, c.ok("leveling", "CF"), "L90301 part 2", "field rejection", "crossing", "Loops", "rod 300/A-1 has no calibration")
	wantText(t, c.ok("leveling", "CF", "--json"), `"misclosure_mm"`)
	wantText(t, c.ok("leveling", "CF", "--list", "runnings", "--json"), `"corrected_m"`)
	wantText(t, c.ok("leveling", "CG", "--list", "changes", "--json"), "ZZ0103")
	if got := c.ok("leveling", "CF", "--list", "changes"); got != "" {
		t.Errorf("an empty list is printed:\n%s", got)
	}
	c.want(exitUsage, "leveling", "CF", "--list", "nothing")
	wantText(t, c.want(exitFailed, "leveling", "MILL CREEK RTK").stderr, "has no leveling")
}

func TestLevelRunsArePrintedWithTheCrewsWords(t *testing.T) {
	t.Parallel()
	numbers := officetest.Read(t, "../../testdata/cases/level-point-numbers.sdr")
	c := officeCLI(t, officetest.LevelRun(), numbers, officetest.NamedLoop(numbers), officetest.Read(t, "../../testdata/cases/scattered-runnings.hgz"))
	wantText(t, c.ok("leveling", "LEVELS"), "BM1", "100.99900")
	wantText(t, c.ok("adjust", "LEVELS", "--hold", "bm1=50"), "50.99900")
	wantText(t, c.ok("instrument", "091234"), "NA3000", "LEVELS")
	wantText(t, c.ok("leveling", "F4"), "ROD 2 WAS DROPPED")
	words := func(args ...string) string { return strings.Join(strings.Fields(c.ok(args...)), " ") }
	wantText(t, words("leveling", "F07"), "3 1 forward", "3 1 1 0 60.0 1.00000", "1 2 1 0 60.0 2.00000")
	wantText(t, words("leveling", "F08"), "2 TBM forward", "TBM 1 1 0 60.0 1.00000", "TBM – 1 – 2 – TBM")
	wantText(t, words("leveling", "F08", "--list", "sections"), "TBM 1 1 0 60.0 1.00000")
	if got := words("leveling", "F08", "--list", "marks"); strings.Contains(got, "SSN") {
		t.Errorf("named marks are shown with numbers: %s", got)
	}
}

func TestEquipmentIsPrinted(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	wantText(t, c.ok("check", sample(officetest.LaterLeveling)), "11:20: info:", "an earlier submission")
	c.ok("ingest", sample(officetest.LaterLeveling))
	wantText(t, c.ok("rod", "270311"), "no data set in the archive describes it", "2004-04-12")
	wantText(t, c.want(exitDone, "export", "CG", "--as", "native", "--with-equipment").stderr, "may not stand alone")

	c.ok("ingest", sample(officetest.FirstLeveling), sample(controlSample), sample("mill-creek-rtk.rw5"))
	wantText(t, c.ok("instrument"), "total station", "gnss receiver", "gnss antenna", "71482")
	wantText(t, c.ok("instrument", "71482", "--list", "uses", "--json"), `"CF"`)
	wantText(t, c.ok("rod", "270312", "--code", "316"), "KERN", "CFLD", "History", "Used in", "Runnings")
	if got := jsonLines[query.Span](t, c.ok("rod", "270312", "--on", "2000-01-04", "--json")); len(got) != 1 || got[0].ValidFrom != 20000104 {
		t.Errorf("--on gives %+v", got)
	}
	if got := jsonLines[query.ItemRunning](t, c.ok("rod", "270312", "--on", "1999-12-31", "--affected", "--json")); len(got) != 9 {
		t.Errorf("--affected gives %d runnings, want the 9 of December", len(got))
	}
	c.want(exitFailed, "rod", "270312", "--code", "317")
	wantText(t, c.want(exitFailed, "rod", "0270312").stderr, "rod 316/270312 has a similar serial")

	disagreeing := officetest.Sample(t, officetest.LaterLeveling, "*CG*", "*CI*", "20040503", "20050101", "A0.031", "A0.013")
	c.ok("ingest", c.file("other.hgz", disagreeing.Content))
	wantText(t, c.ok("rod", "270312"), "0.0130", "the oldest holds")
}
