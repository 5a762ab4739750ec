package vertobs

import (
	"testing"

	"fieldbook/survey"
)

func TestConstants(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]float64{"20  ": 20, "-.005": -0.005, " 19.1": 19.1, "3/4": 0.75, "5-1/2": 5.5, "-5-1/2": -5.5, "-3/4": -0.75, "7/2": 3.5} {
		if got, ok := parseConstant(text); !ok || got != want {
			t.Errorf("%q gives %v, %v; want %v", text, got, ok, want)
		}
	}
	for _, text := range []string{"1/0", "0/0", "5-1", "/2", "1/", "1.5/2", "--1/2", "1 2", "1e3", "NaN", "-", "."} {
		if got, ok := parseConstant(text); ok {
			t.Errorf("%q gives %v", text, got)
		}
	}
}

func TestImpliedPoints(t *testing.T) {
	t.Parallel()
	for _, tt := range []struct {
		text     string
		decimals int
		want     float64
	}{
		{" 1563", 1, 156.3}, {"1563 ", 1, 1563}, {" 156 ", 1, 156}, {"15.63", 1, 15.63}, {"1.5  ", 1, 1.5}, {" -125", 1, -12.5},
		{"1000050", 6, 1.00005}, {"15     ", 6, 1.5}, {" 5     ", 6, 0.5}, {"10.0003", 6, 10.0003},
	} {
		if got, ok := parseFloating(tt.text, tt.decimals); !ok || got != tt.want {
			t.Errorf("%q gives %v, %v; want %v", tt.text, got, ok, tt.want)
		}
	}
	if got, ok := parseFloating("15 63", 1); ok {
		t.Errorf("an embedded blank gives %v", got)
	}
}

func TestZones(t *testing.T) {
	t.Parallel()
	for letter, want := range map[string]int{"Z": 0, "A": 1, "I": 9, "K": 10, "M": 12, "N": -1, "Q": -4, "T": -7, "W": -10, "Y": -12} {
		if got, ok := zoneHours(letter); !ok || got != want {
			t.Errorf("zone %s is %d hours ahead, want %d", letter, got, want)
		}
	}
	// A blank zone is that of the starting mark, at 92.5 degrees west.
	job, _ := read(t, overpunch(sample(t, mainSample), 50, 25, " 23300045"))
	r := job.Leveling.Runnings[11]
	same(t, r.Start, survey.Moment{Local: clockAt("2000-01-10 23:30"), UTC: clockAt("2000-01-11 05:30")})
	same(t, r.End.UTC, clockAt("2000-01-11 06:45"))
}

func TestCenturiesAndPartialDates(t *testing.T) {
	t.Parallel()
	clean := sample(t, mainSample)
	dates := func(content string) []survey.Date {
		job, _ := read(t, content)
		l := job.Leveling
		return []survey.Date{l.Calibrations[0].Date, l.Calibrations[1].Date, l.Sets[0].Date, l.Sets[2].Date}
	}
	same(t, dates(clean), []survey.Date{19970600, 19980317, 19991213, 20000110})
	old := overpunch(overpunch(overpunch(clean, 1, 73, "1950    "), 2, 24, "189912  1900    "), 9, 80, " ")
	same(t, dates(overpunch(old, 25, 11, "99    ")), []survey.Date{19970600, 18980317, 18990000, 19000110})
	// A date is never a right-justified number.
	same(t, dates(overpunch(clean, 7, 70, "  199706"))[0], 0)
}

func TestUnits(t *testing.T) {
	t.Parallel()
	clean := sample(t, mainSample)
	for unit, want := range map[string]float64{"MT": 1.75, "KM": 1750, "FT": 0.5334, "YD": 1.6002, "KF": 533.4, "SM": 2816.352} {
		job, _ := read(t, overpunch(clean, 84, 59, unit))
		same(t, job.Leveling.Runnings[20].LengthM, known(want))
	}
	job, _ := read(t, overpunch(clean, 14, 34, "F68.0.0050"))
	same(t, job.Leveling.Runnings[20].StartAirC, known(100.0/9))
	same(t, job.Leveling.Calibrations[3].TemperatureC, known(20))
	same(t, job.Leveling.Calibrations[3].ExpansionPerC, known(9e-7))
	same(t, job.Leveling.Lines[2].ToleranceFactor.Fixed(3), "12.013") // 0.05 of 240.265
}

// The sample's intervals were made from these values.
func TestCalibrationsAreDerived(t *testing.T) {
	t.Parallel()
	job, _ := read(t, sample(t, mainSample))
	twoTemperatures, oneTemperature := job.Leveling.Calibrations[2], job.Leveling.Calibrations[4]
	values := func(c survey.Calibration) []survey.Number {
		return []survey.Number{c.TemperatureC, c.ExcessMMPerM, c.IndexError, c.ExpansionPerC}
	}
	same(t, values(twoTemperatures), []survey.Number{known(20), known(0.021), known(0.004), known(9e-7)})
	same(t, twoTemperatures.Derived, "excess, index error, expansion")
	same(t, values(oneTemperature), []survey.Number{known(20), known(0.027), known(-0.006), known(8e-7)})
	same(t, oneTemperature.Derived, "excess, index error")
}
