package main

import (
	"fmt"
	"strings"
	"testing"
)

// The sample road, in feet, has 220 of straight at 20° and 180 of arc at radius
// 400. Its grades are 4.18 in 220 and 3.1 in 215, joined by a parabola of 150.
func TestRoadFromFileToViewsAndLandXML(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("project", "create", "quarry", "--epsg", "2277")
	c.ok("ingest", "--project", "quarry", sample("quarry-road.sdr"))
	c.answers(map[string]string{
		"SELECT road, start_station, end_station, length, unit, scale, doubt FROM roads": "QUARRY ROAD,1000,1435,435,ft,1,",
		`SELECT kind, start_station, end_radius, round(end_azimuth_deg::numeric, 4), round(centre_northing::numeric, 3)
		 FROM road_elements ORDER BY element`: "straight,1000,,20.0000,\narc,1220,400,45.7831,20094.734\nstraight,1400,,45.7831,",
		"SELECT curve, start_station, end_station, round(start_elevation::numeric, 3) FROM road_profile WHERE station = 1220": "parabolic,1145,1295,814.875",
		`SELECT round(northing::numeric, 3), round(elevation::numeric, 3), round(elevation_m::numeric, 3)
		 FROM road_stations WHERE station = 1220`: "20231.542,816.214,248.782",
		`SELECT place, offset_right, round(easting::numeric, 3), round(elevation::numeric, 2)
		 FROM road_sections WHERE station = 1000 AND abs(place) = 3 ORDER BY place`: "-3,-19,10033.516,810.58\n3,19,10069.224,810.58",
		"SELECT template, offset_out, cut_grade_percent FROM template_points WHERE place > 2 ORDER BY place": "HAUL 24,19,\nHAUL 24,,50",
	})

	job := c.value("SELECT job_id FROM roads")
	written := c.want(exitDone, "export", job, "--as", "landxml")
	for _, want := range []string{`linearUnit="foot"`, `epsgCode="2277"`, `<Alignment name="QUARRY ROAD" length="435.000000" staStart="1000.000000">`,
		`rot="cw" crvType="arc" radius="400.000000"`, `<ParaCurve length="150.000000">1220.000000 816.300000<`, `>-19.000000 810.580000<`} {
		if !strings.Contains(written.stdout, want) || !strings.HasPrefix(written.stderr, "EPSG:2277 is unchecked") || strings.Count(written.stderr, "\n") != 1 {
			t.Fatalf("want %s and one notice in\n%s%s", want, written.stderr, written.stdout)
		}
	}

	c.tamper("DELETE FROM survey.roads") // as an older reader left it
	if r := c.pipe("", "export", job, "--as", "landxml"); r.status == exitDone || !strings.Contains(r.stderr, "reprocess") {
		t.Errorf("a road with no geometry gives %+v", r)
	}
}

func TestRoadSentAgainWithAnotherTemplateHasARival(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	road := contentOf(t, sample("quarry-road.sdr"))
	road, _, _ = strings.Cut(strings.TrimLeft(road, "\x02\r\n"), "\x03")
	const sql = "SELECT count(*), count(rival_job_id) FROM roads"
	c.ok("ingest", c.file("first.sdr", road), c.file("again.sdr", strings.Replace(road, "15:40", "16:00", 1)))
	c.answers(map[string]string{sql: "1,0"})
	c.ok("ingest", c.file("steeper.sdr", strings.Replace(road, "41NM-3.000", "41NM-4.000", 1)))
	c.answers(map[string]string{sql: "1,1"})
}

// sdr33Lines lays out records whose cells, parted by bars, have 16 columns.
func sdr33Lines(records ...string) string {
	text := "00NMSDR33 V04-04.30 000018-Jan-97 20:34 113111\r\n"
	for _, record := range records {
		cells := strings.Split(record, "|")
		text += cells[0]
		for _, cell := range cells[1:] {
			text += fmt.Sprintf("%-16s", cell)
		}
		text += "\r\n"
	}
	return text
}

func TestRoadExportSaysWhatItLacks(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", c.file("roads.sdr", sdr33Lines("28KI|EMPTY", "28KI|KINKED", "06NM|0.9996", "29NM|0.0|0.0|0.0|0.0", "32NM|50.0|100.0", "31NM|0.0|50.0")))
	notices := c.want(exitDone, "export", "KINKED", "--as", "landxml").stderr
	for _, want := range []string{"in doubt (road-kink)", "0.9996 times", "no profile"} {
		if !strings.Contains(notices, want) {
			t.Errorf("want %q in %q", want, notices)
		}
	}
	if r := c.pipe("", "export", "EMPTY", "--as", "landxml"); r.status == exitDone || !strings.Contains(r.stderr, "no centre line") {
		t.Errorf("an empty road gives %+v", r)
	}
}

func TestCollectorDetailsInViews(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", c.file("details.sdr", sdr33Lines("10NM|STAKES|121111", "13TS14-May-24 09:00", "05NM|1013.2|20.5",
		"25RO|1|10.0|20.0|5.0|1.5|HUB|100.0|-8.0|MAIN ST", "27RO|2|120.0|3.5|5.25|0.012|-0.004|0.031|EP",
		"18RK|007|11.0|21.0|5.5|TREE|26", "13ATSpecies             Oak", "13ATGirth               1.25")))
	c.answers(map[string]string{
		"SELECT name, kind, road, station, offset_right, delta_offset, delta_elevation, observed_at::date::text FROM road_checks ORDER BY line": "" +
			"1,setup,MAIN ST,100,-8,,,2024-05-14\n2,check,MAIN ST,120,3.5,-0.004,0.031,2024-05-14",
		"SELECT p.description, attribute, value, number FROM point_attributes a JOIN points p USING (job_id, name_key) ORDER BY a.line": "" +
			"TREE,Species,Oak,\nTREE,Girth,1.25,1.25",
		"SELECT name, solution, method, quality_class, total_rms_min_m, total_rms_max_m, latitude FROM gnss_positions": "007,fixed,fixed,2,0.026,0.05,",
		"SELECT field, number, unit FROM record_values WHERE record = 'atmosphere' ORDER BY field":                     "pressure,1013.2,hPa\ntemperature,20.5,celsius",
	})
}
