package rw5_test

import (
	"slices"
	"testing"

	"fieldbook/survey"
)

// times lists each version as "name local/UTC".
func (r result) times() []string {
	var times []string
	for _, v := range r.Points {
		times = append(times, v.Name+" "+clock(v.Time.Local)+"/"+clock(v.Time.UTC))
	}
	return times
}

func TestEveryVersionHasTheStampThatGovernsIt(t *testing.T) {
	t.Parallel()
	const (
		created = " 2024-05-16 08:00:00/"
		first   = "--DT05-16-2024\n--TM09:00:00\n"
		second  = "--DT05-17-2024\n--TM10:00:00\n"
		day1    = " 2024-05-16 09:00:00/"
		day2    = " 2024-05-17 10:00:00/"
		keyed   = "SP,PN5,N 1,E 1,EL1,--\n"
		next    = "OC,OP9,N 1000.0,E 5010.0,EL100.0,--\nBK,OP9,BP1,BS270.0000,BC0.0000\n"
		set     = "BD,OP9,FP1,AR0,ZE90,SD0,--\nFD,OP9,FP20,AR90,ZE90,SD10,--\n"
		shot    = "SS,OP9,FP21,AR45,ZE90,SD10,--\n"
		// Week 2314 began on 12 May 2024.
		gpsTime = "--GT,PN7,SW2314,ST392418000\n"
		noon    = "2024-05-16 13:00:00"
	)
	for name, c := range map[string]struct {
		text string
		want []string
	}{
		"keyed before any work":      {keyed + setup + sideShot + first, []string{"5" + created, "1" + day1, "9" + day1}},
		"keyed after a shot":         {setup + sideShot + second + keyed, []string{"1" + day2, "9" + day2, "5" + day2}},
		"a set under a setup's time": {setup + sideShot + first + next + second + set, []string{"1" + day1, "9" + day1, "9" + day2, "20" + day2}},
		"a set before its setup's first time": {setup + sideShot + first + next + set + shot + second,
			[]string{"1" + day1, "9" + day1, "9" + day2, "20" + day2, "21" + day2}},
		"a later setup dates nothing before it": {setup + sideShot + next + second, []string{"1" + created, "9" + created, "9" + day2}},
		"a reopening is not the time of the last shot": {setup + sideShot + next + shot + second + "--Equipment: Manual\n" + keyed,
			[]string{"1" + created, "9" + created, "9" + created, "21" + created, "5" + day2}},
		"but a collector that stamps shots stamps the last": {setup + sideShot + first + next + shot + second + "--Equipment: Manual\n",
			[]string{"1" + day1, "9" + day1, "9" + day2, "21" + day2}},
		"a job opened again":           {"JB,NMTEST,DT05-17-2024,TM10:00:00\n" + keyed, []string{"5" + day2}},
		"a time with no date":          {setup + sideShot + "--TM09:00:00\n", []string{"1" + day1, "9" + day1}},
		"UTC is not joined to a local": {rover + gpsTime + keyed, []string{"7 /" + noon, "5 /" + noon}},
		"both clocks of one instant":   {keyed + rover + gpsTime + first + keyed, []string{"5" + created, "7" + day1 + noon, "5" + day1 + noon}},
		"a deletion": {keyed + "--Deleted Point ID(s): 5 from the coordinate file on DT05-17-2024 at TM10:00:00\n" + keyed,
			[]string{"5" + created, "5" + day2, "5" + day2}},
		"a clock that satellites prove wrong": {keyed + rover + "--GT,PN7,SW2318,ST392418000\n" + first,
			[]string{"5" + day1 + "2024-06-13 13:00:00", "7" + day1 + "2024-06-13 13:00:00"}},
	} {
		if got := read(t, metric+c.text).times(); !slices.Equal(got, c.want) {
			t.Errorf("%s:\n got %q\nwant %q", name, got, c.want)
		}
	}
}

func TestEpochsWithNoDateNeverGoBackInTime(t *testing.T) {
	t.Parallel()
	shot := func(name, at string) string { return "EP,TM" + at + ",LA45.75,LN9.75\nGS,PN" + name + ",N 1,E 1\n" }
	got := read(t, metric+shot("1", "16:00:00")+shot("2", "15:59:30")+shot("3", "07:30:00")+shot("4", "08:00:00")).times()
	want := []string{"1 2024-05-16 16:00:00/", "2 2024-05-16 15:59:30/", "3 2024-05-17 07:30:00/", "4 2024-05-17 08:00:00/"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// The traverse took three days, and reached 121 on the last.
func TestRealTraverseIsDatedDayByDay(t *testing.T) {
	t.Parallel()
	keyed, last := readCase(t, "keyed-between-days.rw5").current()["121"].Time.Local, survey.Time(0)
	for _, v := range readCorpus(t, "Trav_19leg.rw5").Points {
		if v.Time.Local < last || v.Time.Local == 0 || v.Name == "121" && v.Time.Local <= keyed {
			t.Errorf("%s on line %d is dated %s, after a version of %s", v.Name, v.Line, v.Time.Local, last)
		}
		last = v.Time.Local
	}
	if clock(keyed) != "1998-01-17 09:00:00" || clock(last) != "1998-01-18 08:54:20" {
		t.Errorf("121 was keyed at %s, and the traverse ended at %s", keyed, last)
	}
}
