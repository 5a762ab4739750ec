package main

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"fieldbook/internal/sditest"
)

func TestTideReachesViewsAndExports(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	for i, name := range []string{"tide-v41.bin", "tide-v43.bin"} {
		job := fmt.Sprint(i + 1)
		c.ok("ingest", "../../testdata/cases/"+name)
		c.answers(map[string]string{
			`SELECT count(*), min(depth_m), max(elevation_m), min(water_level_m) FROM report.soundings WHERE job_id = ` + job: "3,3.5,-2,1.5",
			`SELECT max_depth_m FROM report.sonar_lines WHERE job_id = ` + job:                                                "3.5",
			`SELECT DISTINCT recorded_depth_m FROM report.sonar_traces WHERE job_id = ` + job:                                 []string{"2", "3.5"}[i],
		})
		wantText(t, c.ok("export", job, "--as", "csv"), ",3.500,-2.000,")
		wantText(t, c.ok("export", job, "--as", "xyz", "--water-level", "1.5"), " -2.000\n")
		// Bytes 41, 45 and 61 of a trace header: the transducer, the water line and the depth.
		header := []byte(c.ok("export", job, "--as", "segy"))[3600:]
		for at, want := range map[int]uint32{41: 1000, 45: 1500, 61: 3500} {
			if got := binary.BigEndian.Uint32(header[at-1:]); got != want {
				t.Errorf("%s: SEG-Y byte %d has %d mm, want %d", name, at, got, want)
			}
		}
	}
}

func TestChannelThatStandsInReachesViewsAndExports(t *testing.T) {
	t.Parallel()
	c, records := newCLI(t), sditest.Pings(60)
	picks := func(surface int, depth string) string {
		text := fmt.Sprintf("Depth\n%d\nMETERS\n1500\n0.5\n0\nTRUE\n2\n", surface)
		for _, r := range records {
			text += fmt.Sprintf("%.8f %.8f %s %d\n", r.Longitude, r.Latitude, depth, r.TraceNum)
		}
		return text
	}
	// Five cycles of three channels, then 45 pings of the second alone, of which one finds no bottom.
	for i := 15; i < len(records); i++ {
		records[i].Transducer, records[i].KHz = 2, 50
	}
	records[40].DepthRl, records[40].DepthPnt = -3047.6953, 0
	c.ok("ingest", c.line("line.bin", 0x43, records))
	c.ok("ingest", c.file("a.pic", picks(1, "2.00")), c.file("a.pre", picks(2, "2.50")))
	c.answers(map[string]string{
		`SELECT khz, count(*) FROM report.soundings GROUP BY khz ORDER BY khz`: "50,44\n200,5",
		`SELECT count(*), min(thickness_m) FROM report.sediment`:               "50,0.5",
	})
	if rows := strings.Count(c.ok("export", "1", "--as", "csv"), ",2.000,2.500,0.500"); rows != 49 {
		t.Errorf("the CSV has %d soundings with picks", rows)
	}
	for _, as := range []string{"png", "segy"} {
		wantText(t, c.want(0, "export", "1", "--as", as).stderr, "200 kHz channel may cover only a part of the line")
	}
}

// The figures are those that sditest writes, in feet.
func TestEverySettingOfATraceHasAColumn(t *testing.T) {
	t.Parallel()
	c, records := newCLI(t), sditest.Pings(2)
	r := &records[1]
	r.Units, r.Options, r.AntennaEl, r.AntennaHt, r.DataOffset, r.DepthPnt = 0, 5, 32.5, 2.25, 1, 99
	c.ok("ingest", c.line("line.bin", 0x43, records))
	const second = " FROM report.sonar_traces WHERE trace = 2"
	c.answers(map[string]string{
		"SELECT rtk_mode, antenna_elevation_m, antenna_height_m, water_level_m" + second:                                     "t,32.5,2.25,30.25",
		"SELECT display_unit, window_top_m::numeric(9, 4), window_bottom_m::numeric(9, 4), range_m::numeric(9, 4)" + second:  "feet,0.1524,2.7432,2.8956",
		"SELECT window_first_sample, window_sample_count, range_sample, blanking_sample, blanking_m::numeric(9, 3)" + second: "0,180,180,20,0.815",
		"SELECT delay_samples, full_scale_v, clock_time::text, clock_ticks, previous_record_bytes" + second:                  "1,2.5,09:30:00.1,622663,521",
		"SELECT label, resolution_cm IS NULL FROM report.sonar_lines":                                                        "24051401,t",
	})
}
