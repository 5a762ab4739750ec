package survey

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// sounded returns a line with a sounding of 10.5 m each quarter of a second,
// at the given longitudes; 200 stands for no fix.
func sounded(longitudes ...float64) (*Sonar, []Trace) {
	traces := make([]Trace, len(longitudes))
	for i, longitude := range longitudes {
		traces[i] = Trace{
			Number: i + 1, Sounding: true, Time: time.Unix(1e9, 0).Add(time.Duration(i) * time.Second / 4),
			Speed: 1500, SpeedUnit: DepthInMetres, DraftM: Known(0.5), Depth: Known(10.5),
			Longitude: Known(longitude), Latitude: Known(30),
		}
	}
	return &Sonar{Traces: func(yield func(*Trace, error) bool) {
		for i := range traces {
			if !yield(&traces[i], nil) {
				return
			}
		}
	}}, traces
}

func listSoundings(t *testing.T, line *Sonar, opts SoundingOptions, show func(Sounding) string) string {
	t.Helper()
	var shown []string
	for s, err := range line.Soundings(opts) {
		if err != nil {
			t.Fatal(err)
		}
		shown = append(shown, show(s))
	}
	return strings.Join(shown, ",")
}

func TestSoundingCorrections(t *testing.T) {
	t.Parallel()
	line, traces := sounded(1, 1, 1, 1)
	traces[1].Options, traces[1].AntennaElevationM, traces[1].AntennaHeightM = RTKMode, Known(52), Known(2)
	traces[2].Sounding, traces[3].Suspect = false, true
	for opts, want := range map[SoundingOptions]string{
		{}:                        "10.5 ,10.5 39.5",
		{WaterLevelM: Known(100)}: "10.5 89.5,10.5 89.5",
		{WaterLevelM: Known(0), SoundSpeed: Known(1425)}: "10 -10,10 -10", // 5% off the 10 m below the transducer
	} {
		if got := listSoundings(t, line, opts, func(s Sounding) string { return fmt.Sprint(s.DepthM, s.ElevationM) }); got != want {
			t.Errorf("%v: got %s, want %s", opts, got, want)
		}
	}
}

func TestInterpolatedSoundings(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		longitudes []float64
		change     func([]Trace)
		want       string
	}{
		"between fixes":      {[]float64{1, 1, 1, 1, 2, 2}, nil, "1.00,1.25,1.50,1.75,2.00,2.00"},
		"over a lost fix":    {[]float64{200, 1, 200, 2}, nil, ",1.00,1.50,2.00"},
		"over 180 degrees":   {[]float64{179.5, 179.5, 179.5, 179.5, -179.7}, nil, "179.50,179.70,179.90,-179.90,-179.70"},
		"fix on another kHz": {[]float64{1, 1, 2, 2}, func(t []Trace) { t[0].Sounding, t[2].Sounding = false, false }, "1.50,2.00"},
		"past a suspect":     {[]float64{1, 50, 1, 1, 2}, func(t []Trace) { t[1].Suspect = true }, "1.00,1.50,1.75,2.00"},
		"not over a pause":   {[]float64{1, 1, 2}, func(t []Trace) { t[2].Time = t[2].Time.Add(time.Minute) }, "1.00,1.00,2.00"},
	} {
		line, traces := sounded(c.longitudes...)
		if c.change != nil {
			c.change(traces)
		}
		if got := listSoundings(t, line, SoundingOptions{Interpolate: true}, func(s Sounding) string { return s.Longitude.Fixed(2) }); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestChannelByFrequency(t *testing.T) {
	t.Parallel()
	line := Sonar{Channels: []Channel{{Transducer: 1, KHz: 208.33}, {Transducer: 3, KHz: 24.04}}}
	for khz, want := range map[float64]uint8{0: 1, 200: 1, 24: 3} {
		if c, err := line.Channel(khz); err != nil || c.Transducer != want {
			t.Errorf("%g kHz: transducer %d (%v), want %d", khz, c.Transducer, err, want)
		}
	}
	if _, err := line.Channel(50); err == nil || !strings.Contains(err.Error(), "208 kHz, 24 kHz") {
		t.Errorf("50 kHz: %v", err)
	}
}
