package sdi

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"

	"fieldbook/survey"
)

// version holds major and minor in a nibble each.
type version uint8

func (v version) String() string { return fmt.Sprintf("%d.%d", v>>4, v&0xF) }

// The versions that changed the record header.
const (
	always         version = 0
	withRate       version = 0x17
	withPosition   version = 0x30
	withTransducer version = 0x31
	withGrid       version = 0x33
	withSettings   version = 0x40
	withAntenna    version = 0x42
	withQuality    version = 0x43
)

// The maker's own readers refuse a header beyond these.
const (
	longestEvent  = 31
	longestOffset = 1000
	longestHeader = 2 + longestOffset
)

type trace = survey.Trace

// A record header is beforeEvent, the event with its length, then afterEvent.
var (
	beforeEvent = []slot{
		whole(always, func(t *trace) *uint16 { return &t.DataOffset }),
		whole(always, func(t *trace) *int32 { return &t.RecordedNumber }),
		whole(always, func(t *trace) *survey.DepthUnit { return &t.Unit }),
		whole(always, func(t *trace) *survey.DepthUnit { return &t.SpeedUnit }),
		whole(always, func(t *trace) *int16 { return &t.Speed }),
		whole(always, func(t *trace) *int16 { return &t.WindowTop10 }),
		whole(always, func(t *trace) *int16 { return &t.WindowBottom10 }),
		whole(always, func(t *trace) *int16 { return &t.Draft100 }),
		whole(always, func(t *trace) *int16 { return &t.Tide100 }),
		whole(always, func(t *trace) *int16 { return &t.HeaveCM }),
		whole(always, func(t *trace) *int16 { return &t.Range10 }),
		number(always, single, func(t *trace) *survey.Number { return &t.Depth }),
		number(always, single, func(t *trace) *survey.Number { return &t.WindowFirst }),
		number(always, single, func(t *trace) *survey.Number { return &t.WindowLength }),
		whole(always, func(t *trace) *int16 { return &t.BlankingIndex }),
		whole(always, func(t *trace) *int16 { return &t.DepthIndex }),
		whole(always, func(t *trace) *int16 { return &t.RangeIndex }),
		whole(always, func(t *trace) *int16 { return &t.SampleCount }),
		whole(always, func(t *trace) *int32 { return &t.Ticks }),
		whole(always, func(t *trace) *uint8 { return &t.Hour }),
		whole(always, func(t *trace) *uint8 { return &t.Minute }),
		whole(always, func(t *trace) *uint8 { return &t.Second }),
		whole(always, func(t *trace) *uint8 { return &t.Hundredth }),
		whole(withRate, func(t *trace) *int32 { return &t.Rate }),
		number(withRate, single, func(t *trace) *survey.Number { return &t.KHz }),
	}
	afterEvent = []slot{
		number(withPosition, double, func(t *trace) *survey.Number { return &t.Longitude }),
		number(withPosition, double, func(t *trace) *survey.Number { return &t.Latitude }),
		whole(withTransducer, func(t *trace) *uint8 { return &t.Transducer }),
		whole(withTransducer, func(t *trace) *survey.TraceOptions { return &t.Options }),
		whole(withTransducer, func(t *trace) *uint8 { return &t.Delay }),
		number(withGrid, double, func(t *trace) *survey.Number { return &t.X }),
		number(withGrid, double, func(t *trace) *survey.Number { return &t.Y }),
		number(withSettings, octet, func(t *trace) *survey.Number { return &t.Cycles }),
		number(withSettings, octet, func(t *trace) *survey.Number { return &t.Volts }),
		number(withSettings, octet, func(t *trace) *survey.Number { return &t.Power }),
		number(withSettings, octet, func(t *trace) *survey.Number { return &t.Gain }),
		number(withSettings, word, func(t *trace) *survey.Number { return &t.PreviousSize }),
		number(withAntenna, single, func(t *trace) *survey.Number { return &t.AntennaElevationM }),
		number(withAntenna, single, func(t *trace) *survey.Number { return &t.AntennaHeightM }),
		number(withAntenna, single, func(t *trace) *survey.Number { return &t.DraftM }),
		number(withAntenna, single, func(t *trace) *survey.Number { return &t.TideM }),
		number(withQuality, shortInt, func(t *trace) *survey.Number { return &t.GPSMode }),
		number(withQuality, single, func(t *trace) *survey.Number { return &t.HDOP }),
	}
)

// slot is one field of the record header, seen as its bits.
type slot struct {
	since version
	size  int
	get   func(*trace) uint64
	set   func(*trace, uint64) (exact bool)
}

func whole[T ~uint8 | ~uint16 | ~int16 | ~int32](since version, field func(*trace) *T) slot {
	return slot{since, binary.Size(T(0)),
		func(t *trace) uint64 { return uint64(*field(t)) },
		func(t *trace, bits uint64) bool { *field(t) = T(bits); return true },
	}
}

func number(since version, as storage, field func(*trace) *survey.Number) slot {
	return slot{since, as.size,
		func(t *trace) uint64 { return as.bits(field(t).Float()) },
		func(t *trace, bits uint64) bool {
			n := survey.Known(as.value(bits))
			*field(t) = n
			return !n.Blank()
		},
	}
}

// storage is a way to store a number.
type storage struct {
	size  int
	value func(uint64) float64
	bits  func(float64) uint64
}

func integer[T uint8 | int8 | uint16]() storage {
	return storage{binary.Size(T(0)),
		func(bits uint64) float64 { return float64(T(bits)) },
		func(value float64) uint64 { return uint64(T(value)) },
	}
}

var (
	octet, shortInt, word = integer[uint8](), integer[int8](), integer[uint16]()

	single = storage{4,
		func(bits uint64) float64 { return float64(math.Float32frombits(uint32(bits))) },
		func(value float64) uint64 { return uint64(math.Float32bits(float32(value))) },
	}
	double = storage{8, math.Float64frombits, math.Float64bits}
)

// layout is the record header of one file.
type layout struct {
	version       version
	resolutionCM  uint8
	before, after []slot
	eventAt       int // the place of the event's length
	size          int // with no event and no surplus
}

func newLayout(v version, resolutionCM uint8) *layout {
	present := func(slots []slot) (kept []slot, size int) {
		for _, s := range slots {
			if s.since <= v {
				kept, size = append(kept, s), size+s.size
			}
		}
		return kept, size
	}
	l := &layout{version: v, resolutionCM: resolutionCM}
	l.before, l.eventAt = present(beforeEvent)
	l.after, l.size = present(afterEvent)
	l.size += l.eventAt + 1
	return l
}

// decode reads the header at the start of b into t. It reports false if the
// header is not all there, or its lengths are impossible.
func (l *layout) decode(t *trace, b []byte) bool {
	if len(b) < l.size {
		return false
	}
	size, event := 2+int(binary.LittleEndian.Uint16(b)), int(b[l.eventAt])
	if event > longestEvent || size < l.size+event || size > min(len(b), longestHeader) {
		return false
	}
	*t = trace{}
	exact := decodeSlots(l.before, t, b)
	exact = decodeSlots(l.after, t, b[l.eventAt+1+event:]) && exact
	t.Event = append(t.Event, b[l.eventAt+1:][:event]...)
	t.Surplus = append(t.Surplus, b[l.size+event:size]...)
	if !exact {
		t.Verbatim = bytes.Clone(b[:size])
	}
	l.complete(t)
	return t.SampleCount >= 0
}

func decodeSlots(slots []slot, t *trace, b []byte) (exact bool) {
	exact = true
	for _, s := range slots {
		var bits uint64
		for i, part := range b[:s.size] {
			bits |= uint64(part) << (8 * i)
		}
		exact = s.set(t, bits) && exact
		b = b[s.size:]
	}
	return exact
}

// append adds the header of t to b.
func (l *layout) append(b []byte, t *trace) []byte {
	if len(t.Verbatim) > 0 {
		return append(b, t.Verbatim...)
	}
	if l.version < withGrid && !t.X.Blank() {
		moved := *t
		moved.Longitude, moved.Latitude = t.X, t.Y
		t = &moved
	}
	b = appendSlots(b, l.before, t)
	b = append(append(b, byte(len(t.Event))), t.Event...)
	return append(appendSlots(b, l.after, t), t.Surplus...)
}

func appendSlots(b []byte, slots []slot, t *trace) []byte {
	for _, s := range slots {
		b = binary.LittleEndian.AppendUint64(b, s.get(t))[:len(b)+s.size]
	}
	return b
}
