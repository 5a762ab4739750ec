package serial

import (
	"fmt"
	"math/bits"
	"strings"
	"testing"
)

type line struct {
	baud, dataBits int
	parity         Parity
}

func (l line) parityBit(b byte) bool { return (bits.OnesCount8(b)%2 == 1) == (l.parity == EvenParity) }

// overWire simulates two UARTs. Unlike the model that diagnose uses, the sender
// rests between records, and the receiver ticks 16 times a bit.
func overWire(text string, from, to line) string {
	var wire []bool
	for _, b := range []byte(text) {
		wire = append(wire, false)
		for i := range from.dataBits {
			wire = append(wire, b>>i&1 == 1)
		}
		if from.parity != NoParity {
			wire = append(wire, from.parityBit(b))
		}
		if wire = append(wire, true); b == '\n' {
			wire = append(wire, true, true, true, true, true, true, true)
		}
	}
	bitsPerTick := 0.997 * float64(from.baud) / float64(16*to.baud)
	level := func(tick int) bool {
		i := int(float64(tick) * bitsPerTick)
		return tick < 0 || i >= len(wire) || wire[i]
	}
	var got []byte
	for tick := 0; float64(tick)*bitsPerTick < float64(len(wire)); tick++ {
		if !level(tick-1) || level(tick) || level(tick+8) {
			continue
		}
		var b byte
		tick += 8
		for i := range to.dataBits {
			if tick += 16; level(tick) {
				b |= 1 << i
			}
		}
		if to.parity != NoParity {
			if tick += 16; level(tick) != to.parityBit(b) {
				b = 0
			}
		}
		got, tick = append(got, b), tick+16
	}
	return string(got)
}

func diagnosis(text string, from, to line) string {
	return diagnose([]byte(overWire(text, from, to)), Settings{Baud: to.baud, DataBits: to.dataBits, Parity: to.parity})
}

func TestDiagnosisOfSpeed(t *testing.T) {
	t.Parallel()
	for _, text := range []string{framed(records("SPEED", 20)), strings.Repeat(rw5, 10)} {
		for _, from := range standardBauds[:8] {
			for _, to := range standardBauds[:8] {
				got, want := diagnosis(text, line{from, 8, NoParity}, line{to, 8, NoParity}), "slower"
				if from > to {
					want = "faster"
				}
				if from >= to/8 && from <= to*2 {
					want += fmt.Sprintf(" than %d baud: try %d", to, from)
				}
				if from == to && got != "" || from != to && !strings.Contains(got, want) {
					t.Errorf("%.2q at %d read at %d: %q", text, from, to, got)
				}
			}
		}
	}
}

func TestDiagnosisOfParity(t *testing.T) {
	t.Parallel()
	plain, even, odd := line{1200, 8, NoParity}, line{1200, 7, EvenParity}, line{1200, 7, OddParity}
	for want, ends := range map[string][2]line{
		"7 data bits with parity even": {even, plain},
		"7 data bits with parity odd":  {odd, plain},
		"8 data bits with parity none": {plain, even},
		"the opposite parity":          {odd, even},
	} {
		for _, text := range []string{framed(records("PARITY", 10)), rw5} {
			if got := diagnosis(text, ends[0], ends[1]); !strings.Contains(got, want) {
				t.Errorf("%v read as %v: %q, want %q", ends[0], ends[1], got, want)
			}
		}
	}
}

func TestCyrillicNotesAreNotGarbage(t *testing.T) {
	t.Parallel()
	text := records("NOTES", 0) + strings.Repeat("13NM\xd0\xe5\xef\xe5\xf0 \xed\xe0 \xf1\xf2\xe5\xed\xe5\r\n", 40)
	if got := diagnose([]byte(text), Settings{Baud: 9600, DataBits: 8}); got != "" {
		t.Error(got)
	}
}
