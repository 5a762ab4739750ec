package export_test

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"image/color"
	"image/png"
	"strings"
	"testing"

	"fieldbook/internal/officetest"
	"fieldbook/internal/sditest"
	"fieldbook/query"
	"fieldbook/survey"
)

func TestSoundingExports(t *testing.T) {
	t.Parallel()
	o, records := officetest.New(t), sditest.Pings(12)
	o.Pipeline.Options.Hints.TimeZone = "Europe/Zurich"
	job := o.Take(officetest.Line("a.bin", 0x43, records),
		officetest.Picks("b.pic", 1, records, 10), officetest.Picks("c.pre", 2, records, 20))
	// Trace 4 lies 0.3 of the way to the next fix, 2.015 m deep with 0.5 m of draft.
	corrected := survey.SoundingOptions{WaterLevelM: survey.Known(100), SoundSpeed: survey.Known(1400), Interpolate: true}
	for want, e := range map[string]query.Export{
		"\n-97.50000000 30.25000000 2.015\n": {As: "xyz"},
		"\n644300.000 3347400.600 98.086\n":  {As: "xyz", Sonar: query.SonarOptions{SoundingOptions: corrected, Grid: true}},
		"\n4,2024-05-14T07:30:00.30Z,-97.50000000,30.25000540,644300.000,3347400.600,1.914,98.086,2.878,5.723,2.845\n": {As: "csv", Sonar: query.SonarOptions{SoundingOptions: corrected}},
	} {
		e.Job = job
		file, _ := o.Exported(e)
		officetest.WantText(t, file, want)
	}
	var collection struct {
		Features []struct {
			Geometry   struct{ Coordinates any }
			Properties map[string]any
		}
	}
	if err := json.Unmarshal([]byte(o.ExportedAs(job, "geojson")), &collection); err != nil || len(collection.Features) != 5 {
		t.Fatalf("%d features, want a track and 4 soundings: %v", len(collection.Features), err)
	}
	track, second := collection.Features[0], collection.Features[2]
	if got := fmt.Sprint(track.Geometry.Coordinates, second.Properties["depth_m"], second.Properties["sediment_m"]); got != "[[-97.5 30.25] [-97.5 30.250018]] 2.015 3.048" {
		t.Errorf("got %s", got)
	}
}

func TestChannelExports(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	job := o.Take(officetest.Sample(t, "24051402.bin"), officetest.Sample(t, "24051402.pre"))
	file, _ := o.Exported(query.Export{Job: job, As: "png", Sonar: query.SonarOptions{KHz: 24, Width: 600, Height: 400}})
	picture, err := png.Decode(strings.NewReader(file))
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
	segy, notices := o.Exported(query.Export{Job: job, As: "segy"})
	if officetest.WantText(t, notices, "this is the 200 kHz channel"); len(segy) != 3600+150*(240+2*300) {
		t.Errorf("SEG-Y has %d bytes", len(segy))
	}
}

func TestSonarExportsRefuseWhatTheyCannotDo(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	job := o.Take(officetest.Line("old.bin", 0x20, sditest.Pings(6)))
	corrected := func(c survey.SoundingOptions) query.SonarOptions { return query.SonarOptions{SoundingOptions: c} }
	for want, e := range map[string]query.Export{
		"it has 200 kHz, 50 kHz, 24 kHz": {As: "png", Sonar: query.SonarOptions{KHz: 12}},
		"cannot be 9 by 700 pixels":      {As: "png", Sonar: query.SonarOptions{Width: 9}},
		"a water level applies only":     {As: "segy", Sonar: corrected(survey.SoundingOptions{WaterLevelM: survey.Known(0)})},
		"4826 is not a speed of sound":   {As: "csv", Sonar: corrected(survey.SoundingOptions{SoundSpeed: survey.Known(4826)})},
		"has no positions":               {As: "xyz"},
		"which GeoJSON needs":            {As: "geojson"},
	} {
		var file strings.Builder
		e.Job = job
		err := o.Export(t.Context(), &file, e)
		wantRefusal(t, outcome{file: file.String(), err: err}, query.ErrBadRequest, want)
	}
}

func TestTideReachesViewsAndExports(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	for i, name := range []string{"tide-v41.bin", "tide-v43.bin"} {
		job := o.Take(officetest.Read(t, "../../../testdata/cases/"+name))
		id := fmt.Sprint(job.ID)
		o.WantValues(map[string]string{
			`SELECT count(*), min(depth_m), max(elevation_m), min(water_level_m) FROM report.soundings WHERE job_id = ` + id: "3,3.5,-2,1.5",
			`SELECT max_depth_m FROM report.sonar_lines WHERE job_id = ` + id:                                                "3.5",
			`SELECT DISTINCT recorded_depth_m FROM report.sonar_traces WHERE job_id = ` + id:                                 []string{"2", "3.5"}[i],
		})
		officetest.WantText(t, o.ExportedAs(job, "csv"), ",3.500,-2.000,")
		level := survey.SoundingOptions{WaterLevelM: survey.Known(1.5)}
		xyz, _ := o.Exported(query.Export{Job: job, As: "xyz", Sonar: query.SonarOptions{SoundingOptions: level}})
		officetest.WantText(t, xyz, " -2.000\n")
		// Bytes 41, 45 and 61 of a trace header: the transducer, the water line and the depth.
		header := []byte(o.ExportedAs(job, "segy"))[3600:]
		for at, want := range map[int]uint32{41: 1000, 45: 1500, 61: 3500} {
			if got := binary.BigEndian.Uint32(header[at-1:]); got != want {
				t.Errorf("%s: SEG-Y byte %d has %d mm, want %d", name, at, got, want)
			}
		}
	}
}

func TestChannelThatStandsInReachesViewsAndExports(t *testing.T) {
	t.Parallel()
	o, records := officetest.New(t), sditest.Pings(60)
	picks := func(name string, surface int, metres float64) officetest.File {
		f := officetest.Picks(name, surface, records, metres)
		f.Content = strings.Replace(f.Content, "FEET", "METERS", 1)
		return f
	}
	// Five cycles of three channels, then 45 pings of the second alone, of which one finds no bottom.
	for i := 15; i < len(records); i++ {
		records[i].Transducer, records[i].KHz = 2, 50
	}
	records[40].DepthRl, records[40].DepthPnt = -3047.6953, 0
	job := o.Take(officetest.Line("line.bin", 0x43, records), picks("a.pic", 1, 2), picks("a.pre", 2, 2.5))
	o.WantValues(map[string]string{
		`SELECT khz, count(*) FROM report.soundings GROUP BY khz ORDER BY khz`: "50,44\n200,5",
		`SELECT count(*), min(thickness_m) FROM report.sediment`:               "50,0.5",
	})
	if rows := strings.Count(o.ExportedAs(job, "csv"), ",2.000,2.500,0.500"); rows != 49 {
		t.Errorf("the CSV has %d soundings with picks", rows)
	}
	for _, as := range []query.ExportFormat{"png", "segy"} {
		_, notices := o.Exported(query.Export{Job: job, As: as})
		officetest.WantText(t, notices, "200 kHz channel may cover only a part of the line")
	}
}
