package jobrows_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fieldbook/internal/corpus"
	"fieldbook/internal/officetest"
	"fieldbook/internal/sditest"
	"fieldbook/query"
)

// samplesHash is SQL for the SHA-256 of the samples of some traces, low byte first.
const samplesHash = `
	SELECT encode(sha256(string_agg((
		SELECT string_agg(set_byte(set_byte('\x0000', 0, word % 256), 1, word / 256), '' ORDER BY n)
		FROM unnest(report.sonar_samples(job_id, trace)) WITH ORDINALITY words (word, n)), '' ORDER BY trace)), 'hex')
	FROM report.sonar_traces`

func TestRealSonarLine(t *testing.T) {
	t.Parallel()
	o, path, expected := officetest.New(t), corpus.Path(t, sditest.RealLine), sditest.Expected(t)
	o.Pipeline.Options.Hints.TimeZone = "America/Chicago"
	jobs := map[string]query.Job{}
	for _, name := range []string{"09112303.bin", "09112303.pic", "09112303.original.pre"} {
		jobs[name] = o.Take(officetest.Read(t, filepath.Join(filepath.Dir(path), name)))
	}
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
	o.WantValues(want)
	for name, job := range jobs {
		if o.ExportedAs(job, query.Native) != string(corpus.Read(t, "sdi/"+name)) {
			t.Errorf("%s was not given back alike", name)
		}
	}
}

func TestEverySonarVersionComesBackFromItsRows(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	for i, version := range []byte{0x16, 0x20, 0x30, 0x32, 0x33, 0x40, 0x42, 0x43, 0x50} {
		records := sditest.Pings(12)
		records[1].Event, records[2].Surplus, records[3].Samples = "caf\xE9\x00", []byte{0, 9}, nil
		records[4].Longitude, records[4].Latitude, records[4].X, records[4].Y = 200, 100, 0, 0
		records[6].DepthRl, records[6].DepthPnt = -3047.6953, 0
		line := officetest.Line(fmt.Sprint(i, ".bin"), version, records)
		if o.ExportedAs(o.Take(line), query.Native) != line.Content {
			t.Errorf("version %x was not given back alike", version)
		}
	}
	o.WantValues(map[string]string{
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
	o, records := officetest.New(t), sditest.Pings(5000)
	file, starts := sditest.File(0x43, records)
	job := o.Take(officetest.File{Name: "long.bin", Content: string(file)})
	for boundary := 256 << 10; boundary < len(file); boundary += 256 << 10 {
		trace, _ := slices.BinarySearch(starts, boundary)
		want := strings.Trim(fmt.Sprint(records[trace-1].Samples), "[]")
		o.WantValues(map[string]string{fmt.Sprintf(`SELECT array_to_string(report.sonar_samples(1, %d), ' ')`, trace): want})
	}
	if o.ExportedAs(job, query.Native) != string(file) {
		t.Error("the line was not given back alike")
	}
}

func TestDamagedSonarLine(t *testing.T) {
	t.Parallel()
	o, records := officetest.New(t), sditest.Pings(30)
	records[3].Latitude, records[6].SpdosUnits = 31.25, 16
	file, starts := sditest.File(0x43, records)
	file[starts[12]+1] = 0xFF
	result := o.Try(officetest.File{Name: "line.bin", Content: string(file[:len(file)-21])})
	if !result.Troubled() {
		t.Errorf("the damage is not told: %+v", result)
	}
	o.Take(officetest.Picks("line.pic", 1, records, 3))
	o.WantValues(map[string]string{
		`SELECT line, code FROM report.findings WHERE severity <> 'info' ORDER BY line`: "4,position-jump\n7,bad-unit-code\n13,framing-error\n29,cut-off-tail",
		`SELECT trace, latitude FROM report.sonar_traces WHERE suspect ORDER BY trace`:  "4,31.25\n7,30.25",
		`SELECT count(*), max(latitude) < 31 FROM report.soundings`:                     "7,t",
		`SELECT north < 31, trace_count, unread_bytes FROM report.sonar_lines`:          "t,28,1021",
		// Picks keep to their traces after the lost one.
		`SELECT count(*), max(line - 8 - trace) FROM report.sonar_picks`: "26,1",
	})
	job := o.JobOf(result)
	native, notices := o.Exported(query.Export{Job: job, As: query.Native})
	officetest.WantText(t, notices, "all 28 complete traces", "1021 bytes", "--as original")
	if want := slices.Concat(file[:starts[12]], file[starts[13]:starts[29]]); native != string(want) {
		t.Error("the complete traces were not given back as recorded")
	}
	for _, format := range []query.ExportFormat{"xyz", "csv", "geojson"} {
		soundings, notices := o.Exported(query.Export{Job: job, As: format})
		if officetest.WantText(t, notices, "suspect traces are left out"); strings.Contains(soundings, "31.25") {
			t.Errorf("%s has the suspect position", format)
		}
	}
}

// The figures are those that sditest writes, in feet.
func TestEverySettingOfATraceHasAColumn(t *testing.T) {
	t.Parallel()
	o, records := officetest.New(t), sditest.Pings(2)
	r := &records[1]
	r.Units, r.Options, r.AntennaEl, r.AntennaHt, r.DataOffset, r.DepthPnt = 0, 5, 32.5, 2.25, 1, 99
	o.Take(officetest.Line("line.bin", 0x43, records))
	const second = " FROM report.sonar_traces WHERE trace = 2"
	o.WantValues(map[string]string{
		"SELECT rtk_mode, antenna_elevation_m, antenna_height_m, water_level_m" + second:                                     "t,32.5,2.25,30.25",
		"SELECT display_unit, window_top_m::numeric(9, 4), window_bottom_m::numeric(9, 4), range_m::numeric(9, 4)" + second:  "feet,0.1524,2.7432,2.8956",
		"SELECT window_first_sample, window_sample_count, range_sample, blanking_sample, blanking_m::numeric(9, 3)" + second: "0,180,180,20,0.815",
		"SELECT delay_samples, full_scale_v, clock_time::text, clock_ticks, previous_record_bytes" + second:                  "1,2.5,09:30:00.1,622663,521",
		"SELECT label, resolution_cm IS NULL FROM report.sonar_lines":                                                        "24051401,t",
	})
}
