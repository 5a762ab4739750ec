package xyz

import (
	"strings"
	"testing"

	"fieldbook/internal/sditest"
	"fieldbook/internal/sditest/sdiread"
	"fieldbook/survey"
)

func TestWrite(t *testing.T) {
	t.Parallel()
	records := sditest.Pings(6)
	records[3].Longitude, records[3].Latitude = 200, 100
	file, _ := sditest.File(0x43, records)
	soundings := sdiread.Job(t, file).Sonar.Soundings(survey.SoundingOptions{WaterLevelM: survey.Known(150)})
	for columns, want := range map[Columns]string{
		{}:                            "-97.50000000 30.25000000 2.000\n",
		{Grid: true, Elevation: true}: "644300.000 3347400.000 148.000\n644300.000 3347400.000 147.985\n",
	} {
		var out strings.Builder
		written, skipped, err := Write(&out, soundings, columns)
		if err != nil || out.String() != want || written != strings.Count(want, "\n") || written+skipped != 2 {
			t.Errorf("%+v: %d written, %d skipped, %v:\n%s", columns, written, skipped, err, out.String())
		}
	}
}
