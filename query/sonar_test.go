package query_test

import (
	"errors"
	"fmt"
	"testing"

	"fieldbook/internal/officetest"
	"fieldbook/internal/sditest"
	"fieldbook/query"
	"fieldbook/store"
)

func TestSonarTrackAndProfile(t *testing.T) {
	t.Parallel()
	o, records := officetest.New(t), sditest.Pings(300)
	records[0].SpdosUnits, records[299].Latitude = 16, 31
	for i := 100; i < 200; i++ {
		records[i].DepthRl, records[i].DepthPnt = -3047.6953, 0
	}
	o.Take(officetest.Line("line.bin", 0x43, records))
	o.Take(officetest.Picks("line.pre", 2, records[:200], 10))

	track, err := o.SonarTrack(t.Context(), 1, 3)
	got := ""
	for _, p := range track {
		got += fmt.Sprintln(p.Trace, p.Latitude.Fixed(6), p.Northing)
	}
	if want := "2 30.250000 3347400\n101 30.250180 3347420\n299 30.250522 3347458\n"; err != nil || got != want {
		t.Errorf("track: %v\n%s", err, got)
	}

	profile, err := o.SonarProfile(t.Context(), 1, 3)
	got = ""
	for _, p := range profile {
		got += fmt.Sprintf("%d %s [%s %s %s] [%s]\n", p.Trace, p.DistanceM.Fixed(0),
			p.MinDepthM.Fixed(3), p.DepthM.Fixed(3), p.MaxDepthM.Fixed(3), p.PreImpoundmentM.Fixed(3))
	}
	// The bottom is at samples 101 to 133, then lost, then at 117 to 149.
	if want := "4 0 [2.015 2.255 2.495] [3.048]\n103 20 [  ] [3.048]\n202 40 [2.255 2.495 2.735] []\n"; err != nil || got != want {
		t.Errorf("profile: %v\n%s", err, got)
	}

	if _, err := o.SonarTrack(t.Context(), 1, 0); !errors.Is(err, query.ErrBadRequest) {
		t.Errorf("no points: %v", err)
	}
	if _, err := o.SonarProfile(t.Context(), 2, 10); !errors.Is(err, store.ErrNotFound) {
		t.Errorf("the profile of a job that is no line: %v", err)
	}
}
