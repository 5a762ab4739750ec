package leveling

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"fieldbook/survey"
)

func TestEntryInForce(t *testing.T) {
	t.Parallel()
	factor := func(date, stated survey.Date, value float64) survey.Calibration {
		return survey.Calibration{EquipmentID: level, Date: date, Stated: stated, StadiaFactor: known(value)}
	}
	item := Compile(nil, []survey.Calibration{
		factor(20010500, 20050101, 300), factor(20010501, 20020101, 333), factor(19990217, 20020101, 100), factor(19990217, 19990510, 100),
	})[0]
	if h := item.History; len(h) != 2 || h[0].Conflict || h[0].Until != 20010501 || !h[1].Conflict || h[1].Until != 0 {
		t.Fatalf("history %+v", h)
	}
	// The older data set's 333 holds, and before all dates the earliest does.
	for date, want := range map[survey.Date]float64{19750326: 100, 19990217: 100, 20010430: 100, 20010000: 100, 20010500: 333, 20010501: 333, 20300101: 333} {
		entry, _ := item.On(date)
		near(t, date.String(), entry.StadiaFactor, want, 0)
	}
}

func TestCompileIgnoresOrder(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(20, 23))
	date := func() survey.Date { return []survey.Date{0, 19990000, 19990101, 20000300}[random.IntN(4)] }
	word := func() string { return []string{"", "A", "B"}[random.IntN(3)] }
	for range 200 {
		devices, calibrations := make([]survey.Device, 6), make([]survey.Calibration, 12)
		for i := range devices {
			devices[i] = survey.Device{Line: i, EquipmentID: rodA, Stated: date(), Maker: word(), Owner: word(), Unit: survey.RodUnit(word())}
		}
		for i := range calibrations {
			calibrations[i] = survey.Calibration{Line: i, EquipmentID: rodA, Stated: date(), Date: date(), Laboratory: word(),
				ExcessMMPerM: known(float64(random.IntN(2))), ExpansionAssumed: random.IntN(2) == 0}
		}
		want := Compile(devices, calibrations)
		random.Shuffle(len(devices), reflect.Swapper(devices))
		random.Shuffle(len(calibrations), reflect.Swapper(calibrations))
		if got := Compile(devices, append(calibrations, calibrations[0])); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v\nwant %+v", got, want)
		}
	}
}

func TestDerive(t *testing.T) {
	t.Parallel()
	interval := func(from, to int, length float64) survey.RodInterval {
		return survey.RodInterval{TemperatureC: known(25), From: from, To: to, LengthM: known(length)}
	}
	// The Bluebook's example rises 0.020 mm in each metre, from 0.03 mm.
	for _, intervals := range [][]survey.RodInterval{
		{interval(0, 200, 1.000050), interval(0, 400, 2.000070), interval(0, 600, 3.000090)},
		{interval(0, 200, 1.000050), interval(200, 400, 1.000020), interval(400, 600, 1.000020)},
	} {
		var c survey.Calibration
		Derive(&c, intervals, survey.HalfCentimetre)
		near(t, "excess", c.ExcessMMPerM, 0.020, 0)
		near(t, "index error", c.IndexError, -0.006, 0)
		if !c.ExpansionPerC.Blank() {
			t.Errorf("one temperature gives an expansion of %s", c.ExpansionPerC)
		}
	}
	var c survey.Calibration
	Derive(&c, []survey.RodInterval{interval(0, 600, 3.000090)}, survey.HalfCentimetre)
	near(t, "excess of one interval", c.ExcessMMPerM, 0.030, 0)
	if c.Derived != "excess" {
		t.Errorf("one interval gives %s", c.Derived)
	}
}
