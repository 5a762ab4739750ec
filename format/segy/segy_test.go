package segy

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"fieldbook/internal/sditest"
	"fieldbook/internal/sditest/sdiread"
)

func write(t *testing.T, version byte, records []sditest.Record, khz float64) []byte {
	t.Helper()
	file, _ := sditest.File(version, records)
	var out bytes.Buffer
	if err := Write(&out, "Lac\nLéman"+strings.Repeat("x", 99), sdiread.Job(t, file).Sonar, khz); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// value returns the integer in the bytes first to last, as the standard counts.
func value(b []byte, first, last int) int {
	if last-first == 1 {
		return int(int16(binary.BigEndian.Uint16(b[first-1:])))
	}
	return int(int32(binary.BigEndian.Uint32(b[first-1:])))
}

func TestHeaders(t *testing.T) {
	t.Parallel()
	records := sditest.Pings(9)
	records[4].SpdosUnits = 16
	out := write(t, 0x43, records, 50)
	if want := 3600 + 2*(240+2*200); len(out) != want {
		t.Fatalf("%d bytes, want %d: two traces, without the suspect one", len(out), want)
	}
	text, _ := charmap.CodePage037.NewDecoder().Bytes(out[:3200])
	if !bytes.HasPrefix(text, []byte("C 1 ECHO SOUNDER LINE LAC?L?MANX")) || !bytes.HasPrefix(text[38*80:], []byte("C39 SEG Y REV1 ")) {
		t.Errorf("textual header: %s", text)
	}
	const second = 3600 + 640
	for _, f := range [][3]int{
		{3217, 3218, 20}, {3221, 3222, 200}, {3225, 3226, 3}, {3501, 3502, 256},
		{second + 1, second + 4, 2}, {second + 9, second + 12, 8}, {second + 61, second + 64, 2030},
		{second + 73, second + 76, -351_000_000}, {second + 77, second + 80, 108_900_000}, {second + 71, second + 72, -1000},
		{second + 157, second + 158, 2024}, {second + 159, second + 160, 135}, {second + 163, second + 164, 30},
	} {
		if got := value(out, f[0], f[1]); got != f[2] {
			t.Errorf("bytes %d-%d hold %d, want %d", f[0], f[1], got, f[2])
		}
	}
}

func TestTracesShareOneTimeBase(t *testing.T) {
	t.Parallel()
	records := slices.Repeat(sditest.Pings(1), 4)
	for i := range records {
		records[i].DepthRl, records[i].DepthPnt, records[i].Samples = -1, 0, []uint16{0, 65535, 32868}
	}
	records[1].DataOffset, records[2].Rate, records[3].Options = 1, 25000, 0
	out := write(t, 0x43, records, 0)
	for i, want := range [][]int{
		{-32768, 32767, 100, 0, 0, 0},
		{0, -32768, 32767, 100, 0, 0},
		{-32768, -1, 32767, 16434, 100, 0},
		{0, 32767, 16434, 0, 0, 0},
	} {
		var got []int
		for j := range want {
			at := 3600 + i*(240+12) + 240 + 2*j
			got = append(got, value(out, at+1, at+2))
		}
		if !slices.Equal(got, want) {
			t.Errorf("trace %d: got %v, want %v", i+1, got, want)
		}
	}
}
