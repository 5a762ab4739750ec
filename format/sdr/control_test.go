package sdr_test

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"fieldbook/format/sdr"
	"fieldbook/survey"
)

func known(name string, north, east, elevation float64, description string) survey.PointVersion {
	return survey.PointVersion{Name: name, Description: description,
		Coordinates: survey.Coordinates{Northing: survey.Known(north), Easting: survey.Known(east), Elevation: survey.Known(elevation)}}
}

func TestWriteControl(t *testing.T) {
	t.Parallel()
	points := []survey.PointVersion{known("7", 745256.3561, -15.5, 23.25, "IRON PIN"), known("104", 1, 2, blank, "")}
	date := time.Date(2024, time.June, 1, 17, 0, 0, 0, time.UTC)
	for _, c := range []struct {
		layout sdr.Layout
		unit   survey.LengthUnit
		want   string
	}{
		{sdr.SDR33, survey.Metre, framed("00NMSDR33 V04-04.02 000001-Jun-24 17:00 113111", "10NM|~SITE|=121111",
			"08KI|>7|745256.3561|-15.5000|23.2500|~IRON PIN", "08KI|>104|1.0000|2.0000||~")},
		{sdr.SDR2x, survey.USFoot, framed("00NMSDR20     V03-05000001-Jun-24 17:00 123111", "13DU3:US Feet:", "10NM|~SITE",
			"08KI|>0007|745256.356|-15.5000|23.2500|~IRON PIN", "08KI|>0104|1.0000|2.0000||~")},
	} {
		var out bytes.Buffer
		if err := sdr.WriteControl(&out, sdr.Control{Layout: c.layout, Name: "SITE", Unit: c.unit, Date: date, Points: points}); err != nil {
			t.Fatal(err)
		}
		if out.String() != c.want {
			t.Errorf("%s:\n got %q\nwant %q", c.layout, out.String(), c.want)
		}
		if r := read(t, out.String()); r.Unit != c.unit || len(r.Points) != 2 {
			t.Errorf("%s reads back as %d points in %s", c.layout, len(r.Points), r.Unit)
		}
	}
}

func TestWriteControlRefusesWhatDoesNotFit(t *testing.T) {
	t.Parallel()
	good := known("1", 1, 2, 3, "")
	for _, c := range []struct {
		layout sdr.Layout
		job    string
		point  survey.PointVersion
		want   string
	}{
		{sdr.SDR2x, "J", known("CP1", 1, 2, 3, ""), `"CP1": the name is not a number`},
		{sdr.SDR2x, "J", known("10000", 1, 2, 3, ""), `"10000": the name is not a number`},
		{sdr.SDR2x, "J", known("2", 4500000.125, 2, 3, ""), "northing 4500000.125 does not fit in 10 columns"},
		{sdr.SDR33, "J", known("FIFTEEN-LETTERS", 1, 2, 3, ""), `"FIFTEEN-LETTERS" does not fit in 14 columns`},
		{sdr.SDR33, "J", known("2", 1, 2, 3, "SEVENTEEN LETTERS"), `"SEVENTEEN LETTERS" does not fit in 16 columns`},
		{sdr.SDR33, "J", known("2", 1, 2, 3, "A\r\n08KI"), "control character"},
		{sdr.SDR33, "J", known("Süd", 1, 2, 3, ""), "not ASCII"},
		{sdr.SDR33, "J", known("2", blank, 2, 3, ""), "no northing"},
		{sdr.SDR33, "J", known("001", 1, 2, 3, ""), "another point has that name"},
		{sdr.SDR33, "A JOB NAME TOO LONG", known("2", 1, 2, 3, ""), `job name "A JOB NAME TOO LONG"`},
		{"SDR99", "J", known("2", 1, 2, 3, ""), "unknown layout"},
	} {
		var out bytes.Buffer
		err := sdr.WriteControl(&out, sdr.Control{Layout: c.layout, Name: c.job, Unit: survey.Metre, Points: []survey.PointVersion{good, c.point}})
		if err == nil || !strings.Contains(err.Error(), c.want) || out.Len() > 0 {
			t.Errorf("wrote %d bytes with error %v, want %q", out.Len(), err, c.want)
		}
	}
}

func TestControlNotesEachDoubt(t *testing.T) {
	t.Parallel()
	at := survey.Coordinates{Northing: survey.Known(1), Easting: survey.Known(2)}
	var out strings.Builder
	err := sdr.WriteControl(&out, sdr.Control{Layout: sdr.SDR2x, Name: "C", Unit: survey.Metre,
		Points: []survey.PointVersion{{Name: "7", Coordinates: at, Doubt: "free-station"}, {Name: "8", Coordinates: at}}})
	if err != nil {
		t.Fatal(err)
	}
	if r := read(t, out.String()); r.record(5).Text != "DOUBTFUL 0007: free-station" || len(r.Records) != 3 {
		t.Errorf("the file is %q", out.String())
	}
}
