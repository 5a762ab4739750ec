package main

import (
	"strings"
	"testing"

	"fieldbook/survey"
)

func TestExportFlagsReachTheExport(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.submit("site", newCrew("A", 14, survey.USFoot).store("9998", spot{1, 2, 3}).storeAs("BM-1", spot{4, 5, 6}, "MH BORNE GÉODÉSIQUE"))
	if got := c.ok("export", "A", "--as", "pnezd", "--description", "MH*", "--unit", "m"); !strings.HasPrefix(got, "BM-1,4.0000,") || strings.Count(got, "\n") != 1 {
		t.Errorf("a job's points by description: %s", got)
	}
	wantText(t, c.ok("export", "--project", "site", "--name", "far,9998", "--unit", "m"), "point,northing", "9998,1.0000")
	c.want(exitUsage, "export", "A", "--unit", "m")
	c.want(exitUsage, "export", "--project", "site", "--as", "native")
	wantText(t, c.want(exitFailed, "export", "--project", "site", "--as", "geojson", "--epsg", "32614").stderr, "db gis")

	c.ok("ingest", sample("quarry-road.sdr"))
	if c.ok("export", "--file", "2") != contentOf(t, sample("quarry-road.sdr")) {
		t.Error("the whole file differs")
	}

	refused := c.want(exitFailed, "export", "--project", "site", "--as", "sdr2x")
	if wantText(t, refused.stderr, `"BM-1"`, "--renumber", "--shorten"); refused.stdout != "" {
		t.Errorf("a refusal wrote %q", refused.stdout)
	}
	wantText(t, c.want(exitDone, "export", "--project", "site", "--as", "sdr2x", "--renumber", "--shorten").stderr, "BM-1 -> 9999", `"MH BORNE GEODESI"`)
}

func TestCommandsTellOfDoubtfulPoints(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.submit("site", newCrew("A", 14, survey.Metre).store("1", spot{900, 5000, 100}).
		Add("GPS,PN77,LA39.121000000000,LN-86.342316000000,EL68.3,--TOPO").Add("--GS,PN77,N 1020.0000,E 5000.0000,EL100.0000,--TOPO").
		Add("--HRMS:0.640, VRMS:1.280, STATUS:FLOAT, SATS:7"))
	points := jsonLines[struct{ Doubt *string }](t, c.ok("points", "1", "--json"))
	if points[0].Doubt != nil || points[1].Doubt == nil {
		t.Fatalf("the doubts are %v", points)
	}
	code := *points[1].Doubt
	wantText(t, c.ok("points", "1", "--csv"), ",surveyed_at,doubt,", ","+code+",")
	wantText(t, c.ok("show", "1"), "In doubt", "1 point", code)

	for _, args := range [][]string{{"points", "1"}, {"points", "--project", "site"}, {"point", "77"}, {"point", "77", "--job", "1"}} {
		r := c.want(exitDone, args...)
		wantText(t, strings.Join(strings.Fields(r.stdout), " "), "DOUBT NORTHING", "float 0.640 1.280")
		wantText(t, r.stderr, "'fieldbook findings 1 --code "+code+"'", "  line ")
	}
	for _, command := range []string{"points 1", "points --project site", "export 1 --as pnezd", "export --project site"} {
		if sound := c.ok(append(strings.Fields(command), "--sound-only")...); strings.Contains(sound, "1020.000") || !strings.Contains(sound, "900.000") {
			t.Errorf("%s --sound-only gives:\n%s", command, sound)
		}
	}
	wantText(t, c.want(exitDone, "export", "1").stderr, "1 doubtful point", ": 77")
	c.want(exitUsage, "export", "1", "--sound-only")
	c.want(exitUsage, "points", "1", "--sound-only", "--doubtful-only")

	// The points are named before the port is opened.
	port := c.dir + "/no-port"
	wantText(t, c.want(exitFailed, "send", port, "1").stderr, "1 doubtful point", ": 77")
	wantText(t, c.want(exitFailed, "send", port, "--project", "site", "--sound-only").stderr, "left out as doubtful", ": 77")
}
