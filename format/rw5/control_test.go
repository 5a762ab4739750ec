package rw5_test

import (
	"strings"
	"testing"
	"time"

	"fieldbook/format/rw5"
	"fieldbook/survey"
)

func TestControlNotesADoubt(t *testing.T) {
	t.Parallel()
	at := survey.Coordinates{Northing: survey.Known(1), Easting: survey.Known(2), Elevation: survey.Known(3)}
	var out strings.Builder
	err := rw5.WriteControl(&out, rw5.Control{Name: "C", Unit: survey.Metre, Date: time.Date(2024, 5, 16, 0, 0, 0, 0, time.UTC),
		Points: []survey.PointVersion{{Name: "1", Coordinates: at, Doubt: "rounds-disagree"}, {Name: "2", Coordinates: at}}})
	const want = "EL3.0000,--\r\n--Point 1 is in doubt: rounds-disagree\r\nSP,PN2,N 1.0000,E 2.0000,EL3.0000,--\r\n"
	if err != nil || !strings.HasSuffix(out.String(), want) {
		t.Fatalf("wrote %q, %v", out.String(), err)
	}
	r := read(t, out.String())
	r.wantFindings(t)
	r.wantNames(t, "1", "2")
}
