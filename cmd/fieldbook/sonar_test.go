package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image/color"
	"image/png"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"fieldbook/internal/corpus"
	"fieldbook/internal/sditest"
)

// line writes a sonar file and returns its path.
func (c *cli) line(name string, version byte, records []sditest.Record) string {
	c.t.Helper()
	file, _ := sditest.File(version, records)
	return c.file(name, string(file))
}

// answers checks the answer to each query.
func (c *cli) answers(want map[string]string) {
	c.t.Helper()
	for sql, rows := range want {
		if got := c.value(sql); got != rows {
			c.t.Errorf("%s\n got %s\nwant %s", sql, got, rows)
		}
	}
}

// samplesHash is SQL for the SHA-256 of the samples of some traces, low byte first.
const samplesHash = `
	SELECT encode(sha256(string_agg((
		SELECT string_agg(set_byte(set_byte('\x0000', 0, word % 256), 1, word / 256), '' ORDER BY n)
		FROM unnest(report.sonar_samples(job_id, trace)) WITH ORDINALITY words (word, n)), '' ORDER BY trace)), 'hex')
	FROM report.sonar_traces`

func TestRealSonarLine(t *testing.T) {
	t.Parallel()
	c, path, expected := newCLI(t), corpus.Path(t, sditest.RealLine), sditest.Expected(t)
	c.ok("ingest", "--sonar-zone", "America/Chicago", path)
	c.ok("ingest", filepath.Dir(path))
	peer, first := expected.Peer, expected.Independent.StoredFields[1]
	want := map[string]string{
		`SELECT count(*), count(DISTINCT (latitude, longitude)), max(depth_m), bool_or(suspect) FROM report.sonar_traces`: fmt.Sprintf(
			"%d,%d,%v,f", peer.TraceCount, expected.Independent.DistinctFixes, peer.DepthMax),
		`SELECT longitude, latitude, depth_m, khz, sample_count, event FROM report.sonar_traces WHERE trace = 1`: fmt.Sprintf(
			"%v,%v,%v,%v,%v,%q", first["lon"], first["lat"], first["depth"], first["khz"], first["npts"], first["event"]),
		`SELECT west, north FROM report.job_extents`:                                     fmt.Sprintf("%v,%v", peer.BBox.Longitude[0], peer.BBox.Latitude[1]),
		`SELECT min(recorded_at) = '2009-11-23 09:42:52.37-06' FROM report.sonar_traces`: "t",
		`SELECT count(*), min(khz) > 200 FROM report.soundings`:                          "228,t",
		// One cycle is missing from the .pre.
		`SELECT count(*), min(thickness_m) > 0 FROM report.sediment`:                                                   "227,t",
		`SELECT max(abs(first_sample_m + bottom_sample * sample_spacing_m - depth_m)) < 1e-6 FROM report.sonar_traces`: "t",
	}
	for _, f := range peer.Frequencies {
		want[fmt.Sprint(samplesHash, " WHERE transducer = ", f.Transducer)] = f.SamplesSHA256
	}
	c.answers(want)
	for job, name := range map[string]string{"09112303": "09112303.bin", "09112303.pic": "09112303.pic", "09112303.original.pre": "09112303.original.pre"} {
		if c.ok("export", job, "--as", "native") != string(corpus.Read(t, "sdi/"+name)) {
			t.Errorf("%s was not given back alike", name)
		}
	}
}

func TestEverySonarVersionComesBackFromItsRows(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	for i, version := range []byte{0x16, 0x20, 0x30, 0x32, 0x33, 0x40, 0x42, 0x43, 0x50} {
		records := sditest.Pings(12)
		records[1].Event, records[2].Surplus, records[3].Samples = "caf\xE9\x00", []byte{0, 9}, nil
		records[4].Longitude, records[4].Latitude, records[4].X, records[4].Y = 200, 100, 0, 0
		records[6].DepthRl, records[6].DepthPnt = -3047.6953, 0
		path, job := c.line(fmt.Sprint(i, ".bin"), version, records), fmt.Sprint(i+1)
		c.ok("ingest", path)
		if c.ok("export", job, "--as", "native") != contentOf(t, path) {
			t.Errorf("version %x was not given back alike", version)
		}
	}
	c.answers(map[string]string{
		`SELECT count(latitude), count(easting), count(gain), count(hdop) FROM report.sonar_traces WHERE trace = 1`: "7,5,4,2",
		`SELECT count(latitude), count(longitude), count(easting) FROM report.sonar_traces WHERE trace = 5`:         "0,0,0",
		`SELECT count(depth_m), count(*) FROM report.sonar_traces WHERE trace = 7`:                                  "0,9",
		`SELECT DISTINCT event FROM report.sonar_traces WHERE trace = 2`:                                            `caf\351\000`,
		`SELECT string_agg(trace::text, ' ' ORDER BY trace) FROM report.soundings WHERE job_id = 8`:                 "1 4 10",
		`SELECT cardinality(report.sonar_samples(8, 4)), report.sonar_samples(8, 13) IS NULL`:                       "0,t",
	})
}

// Records of 521 bytes put chunk boundaries both between and inside words, and
// this many fill more than one page of rows.
func TestSonarSamplesAcrossChunks(t *testing.T) {
	t.Parallel()
	c, records := newCLI(t), sditest.Pings(5000)
	file, starts := sditest.File(0x43, records)
	c.ok("ingest", c.file("long.bin", string(file)))
	for boundary := 256 << 10; boundary < len(file); boundary += 256 << 10 {
		trace, _ := slices.BinarySearch(starts, boundary)
		want := strings.Trim(fmt.Sprint(records[trace-1].Samples), "[]")
		c.answers(map[string]string{fmt.Sprintf(`SELECT array_to_string(report.sonar_samples(1, %d), ' ')`, trace): want})
	}
	if c.ok("export", "1", "--as", "native") != string(file) {
		t.Error("the line was not given back alike")
	}
}

func TestDamagedSonarLine(t *testing.T) {
	t.Parallel()
	c, records := newCLI(t), sditest.Pings(30)
	records[3].Latitude, records[6].SpdosUnits = 31.25, 16
	file, starts := sditest.File(0x43, records)
	file[starts[12]+1] = 0xFF
	c.want(exitTroubled, "ingest", c.file("line.bin", string(file[:len(file)-21])), c.file("line.pic", picksOf(1, records, 3)))
	c.answers(map[string]string{
		`SELECT line, code FROM report.findings WHERE severity <> 'info' ORDER BY line`: "4,position-jump\n7,bad-unit-code\n13,framing-error\n29,cut-off-tail",
		`SELECT trace, latitude FROM report.sonar_traces WHERE suspect ORDER BY trace`:  "4,31.25\n7,30.25",
		`SELECT count(*), max(latitude) < 31 FROM report.soundings`:                     "7,t",
		`SELECT north < 31, trace_count, unread_bytes FROM report.sonar_lines`:          "t,28,1021",
		// Picks keep to their traces after the lost one.
		`SELECT count(*), max(line - 8 - trace) FROM report.sonar_picks`: "26,1",
	})
	native := c.want(exitDone, "export", sditest.Label, "--as", "native")
	wantText(t, native.stderr, "all 28 complete traces", "1021 bytes", "--as original")
	if want := slices.Concat(file[:starts[12]], file[starts[13]:starts[29]]); native.stdout != string(want) {
		t.Error("the complete traces were not given back as recorded")
	}
	for _, format := range []string{"xyz", "csv", "geojson"} {
		r := c.want(exitDone, "export", sditest.Label, "--as", format)
		if wantText(t, r.stderr, "suspect traces are left out"); strings.Contains(r.stdout, "31.25") {
			t.Errorf("%s has the suspect position", format)
		}
	}
}

// picksOf returns a DepthPic file that picks one depth, in feet, on every record.
func picksOf(surface int, records []sditest.Record, feet float64) string {
	return pickFile(surface, 2, records, func(r sditest.Record) string { return fmt.Sprintf("%.8f %.8f %g", r.Longitude, r.Latitude, feet) })
}

func pickFile(surface, positionKind int, records []sditest.Record, values func(sditest.Record) string) string {
	var text strings.Builder
	fmt.Fprintf(&text, "Depth\n%d\nFEET\n1500\n0.5\n0\nTRUE\n%d\n", surface, positionKind)
	for _, r := range records {
		fmt.Fprintln(&text, values(r), r.TraceNum)
	}
	return text.String()
}

func TestPicksJoinTheirLineInAnyOrder(t *testing.T) {
	t.Parallel()
	records, other := sditest.Pings(60), sditest.Pings(60)
	for i := range other { // a second boat, which gave its line the same name and ran the other way
		other[i].Latitude, other[i].Y = records[59-i].Latitude, records[59-i].Y
	}
	for _, backwards := range []bool{false, true} {
		c := newCLI(t)
		paths := []string{
			c.line("ours.bin", 0x43, records), c.line("theirs.bin", 0x43, other),
			c.file("theirs.pic", picksOf(1, records, 10)), c.file("draft.pic", picksOf(1, records[:30], 9)),
			c.file("grid.txt", pickFile(2, 1, records, func(r sditest.Record) string { return fmt.Sprint(r.X, r.Y, 12.5) })),
			c.file(sditest.Label+".third", pickFile(3, 3, records, func(sditest.Record) string { return "0 20" })),
			c.file("unrelated.pic", pickFile(1, 3, records, func(sditest.Record) string { return "0 20" })),
		}
		if backwards {
			slices.Reverse(paths)
		}
		for _, path := range paths {
			c.ok("ingest", path)
		}
		c.answers(map[string]string{
			`SELECT p.file_name, j.file_name, joined_by, in_use FROM report.sonar_pick_files p LEFT JOIN report.jobs j USING (job_id) ORDER BY 1, 2`: "" +
				"24051401.third,ours.bin,name,t\n24051401.third,theirs.bin,name,t\ndraft.pic,ours.bin,position,f\n" +
				"grid.txt,ours.bin,position,t\ntheirs.pic,ours.bin,position,t\nunrelated.pic,,,f",
			`SELECT file_name, count(*), round(avg(thickness_m)::numeric, 4) FROM report.sediment JOIN report.jobs USING (job_id) GROUP BY 1`: "ours.bin,20,0.7620",
		})
		wantText(t, c.ok("show", "unrelated.pic"), "No sonar line in the archive matches")
	}
}

func TestSoundingExports(t *testing.T) {
	t.Parallel()
	c, records := newCLI(t), sditest.Pings(12)
	c.ok("ingest", "--workers", "1", "--sonar-zone", "Europe/Zurich", c.line("a.bin", 0x43, records),
		c.file("b.pic", picksOf(1, records, 10)), c.file("c.pre", picksOf(2, records, 20)))
	// Trace 4 lies 0.3 of the way to the next fix, 2.015 m deep with 0.5 m of draft.
	corrected := []string{"--water-level", "100", "--sound-speed", "1400", "--interpolate"}
	for want, args := range map[string][]string{
		"\n-97.50000000 30.25000000 2.015\n": {"--as", "xyz"},
		"\n644300.000 3347400.600 98.086\n":  append([]string{"--as", "xyz", "--grid"}, corrected...),
		"\n4,2024-05-14T07:30:00.30Z,-97.50000000,30.25000540,644300.000,3347400.600,1.914,98.086,2.878,5.723,2.845\n": append([]string{"--as", "csv"}, corrected...),
	} {
		wantText(t, c.ok(append([]string{"export", "1"}, args...)...), want)
	}
	var collection struct {
		Features []struct {
			Geometry   struct{ Coordinates any }
			Properties map[string]any
		}
	}
	if err := json.Unmarshal([]byte(c.ok("export", "1", "--as", "geojson")), &collection); err != nil || len(collection.Features) != 5 {
		t.Fatalf("%d features, want a track and 4 soundings: %v", len(collection.Features), err)
	}
	track, second := collection.Features[0], collection.Features[2]
	if got := fmt.Sprint(track.Geometry.Coordinates, second.Properties["depth_m"], second.Properties["sediment_m"]); got != "[[-97.5 30.25] [-97.5 30.250018]] 2.015 3.048" {
		t.Errorf("got %s", got)
	}
}

func TestChannelExports(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", sample("24051402.bin"), sample("24051402.pre"))
	picture, err := png.Decode(strings.NewReader(c.ok("export", "24051402", "--as", "png", "--khz", "24", "--width", "600", "--height", "400")))
	if err != nil || picture.Bounds().Dx() != 600 {
		t.Fatalf("%v", err)
	}
	colours := map[color.Color]bool{}
	for y := 50; y < 350; y++ {
		if r, g, _, _ := picture.At(300, y).RGBA(); r != g {
			colours[picture.At(300, y)] = true
		}
	}
	if len(colours) != 2 {
		t.Errorf("lines of %d colours cross the middle, want the bottom and one pick", len(colours))
	}
	segy := c.want(exitDone, "export", "24051402", "--as", "segy")
	if wantText(t, segy.stderr, "this is the 200 kHz channel"); len(segy.stdout) != 3600+150*(240+2*300) {
		t.Errorf("SEG-Y has %d bytes", len(segy.stdout))
	}
}

func TestSonarExportsRefuseWhatTheyCannotDo(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", c.line("old.bin", 0x20, sditest.Pings(6)))
	for want, args := range map[string][]string{
		"it has 200 kHz, 50 kHz, 24 kHz": {"--as", "png", "--khz", "12"},
		"cannot be 9 by 700 pixels":      {"--as", "png", "--width", "9"},
		"a water level applies only":     {"--as", "segy", "--water-level", "0"},
		"4826 is not a speed of sound":   {"--as", "csv", "--sound-speed", "4826"},
		"write a number":                 {"--as", "csv", "--water-level", "NaN"},
		"has no positions":               {"--as", "xyz"},
		"which GeoJSON needs":            {"--as", "geojson"},
	} {
		r := c.want(exitUsage, append([]string{"export", "1"}, args...)...)
		if wantText(t, r.stderr, want); r.stdout != "" {
			t.Errorf("%v wrote %q", args, r.stdout)
		}
	}
}

func TestStatedZoneCorrectsTheAssumedOne(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	path := c.line("line.bin", 0x43, sditest.Pings(3))
	const sql = `SELECT job_id, time_zone, zone_assumed, to_char(started_at AT TIME ZONE 'UTC', 'HH24:MI'), (SELECT count(*) FROM report.findings) FROM report.sonar_lines`
	c.ok("ingest", path)
	c.answers(map[string]string{sql: "1,UTC,t,09:30,1"})
	c.configure("sonar_zone: America/Chicago")
	c.ok("ingest", path)
	c.answers(map[string]string{sql: "1,America/Chicago,f,14:30,0"})
}

func TestJobsByPlaceAndDate(t *testing.T) {
	t.Parallel()
	c, fiji := newCLI(t), sditest.Pings(3)
	for i := range fiji {
		fiji[i].Longitude, fiji[i].Latitude = -179.9, -16.8
	}
	file, _ := sditest.File(0x43, fiji)
	c.ok("ingest", c.file("fiji.bin", string(bytes.Replace(file, []byte(sditest.Label), []byte("19030101"), 1))),
		sample("24051402.bin"), sample("mill-creek-rtk.rw5"), sample("mill-creek-control.sdr"))
	nearFix := c.value(`SELECT longitude - 0.0001, latitude - 0.0001, longitude + 0.0001, latitude + 0.0001
		FROM report.gnss_positions ORDER BY line DESC LIMIT 1`)
	for args, want := range map[string]string{
		"--bbox -98.9995,30,-98.9994,32":                 "24051402.bin", // across the line, with neither end inside
		"--bbox -98.99,30,-98,32":                        "",
		"--bbox 179,-17,-179,-16":                        "fiji.bin",
		"--bbox " + nearFix:                              "mill-creek-rtk.rw5",
		"--bbox -180,-90,180,90 --to 2019-03-01":         "fiji.bin",
		"--format sdi --from 2024-05-14 --to 2024-05-14": "24051402.bin",
	} {
		var got []string
		for _, job := range jsonLines[map[string]any](t, c.ok(append([]string{"jobs", "--json"}, strings.Fields(args)...)...)) {
			got = append(got, fmt.Sprint(job["file_name"]))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v, want %s", args, got, want)
		}
	}
	for _, box := range []string{"1,2,3", "30,-99,32,-98", "0,2,1,1", "0,0,NaN,1", "a,b,c,d"} {
		c.want(exitUsage, "jobs", "--bbox", box)
	}
}

// The views are joined just after the load, before autovacuum has seen it.
func TestPickFilesAreChosenOncePerLine(t *testing.T) {
	t.Parallel()
	c, records := newCLI(t), sditest.Pings(300)
	c.ok("ingest", c.line("a.bin", 0x43, records), c.file("a.pic", picksOf(1, records, 10)), c.file("a.pre", picksOf(2, records, 12)))
	for _, view := range []string{
		"sediment", "sonar_picks", "soundings LEFT JOIN report.sediment USING (job_id, trace)",
		"sonar_picks JOIN report.soundings USING (job_id, trace)", "sonar_picks JOIN report.sonar_traces USING (job_id, trace)",
	} {
		plan := c.value(`EXPLAIN ANALYZE SELECT * FROM report.` + view + ` WHERE job_id = (SELECT job_id FROM report.sonar_lines)`)
		calls := regexp.MustCompile(`on picks_in_use .* loops=(\d+)`).FindAllStringSubmatch(plan, -1)
		if len(calls) == 0 || slices.ContainsFunc(calls, func(call []string) bool { return len(call[1]) > 1 }) {
			t.Errorf("%s:\n%s", view, plan)
		}
	}
}
