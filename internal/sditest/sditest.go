// Package sditest makes SDI .bin files for tests. It lays them out from the
// byte offsets of the maker's specification and shares no code with the
// product, so that each checks the other.
package sditest

import (
	"encoding/binary"
	"math"
	"time"
)

// Record is what a recorder knows of one ping, in the specification's terms.
type Record struct {
	TraceNum                        int32
	Units, SpdosUnits               uint8
	Spdos, Draft100, Tide100, Heave int16
	DepthRl                         float32
	DepthPnt                        int16
	Time                            time.Duration // since midnight
	Rate                            int32
	KHz                             float32
	Event                           string
	Longitude, Latitude             float64
	Transducer, Options, DataOffset uint8
	X, Y                            float64
	AntennaEl, AntennaHt            float32
	Draft, Tide                     float32
	Surplus                         []byte
	Samples                         []uint16
}

// Ping returns record n, from 1, of a plain line: three channels in turn, ten
// records a second from 09:30, and a fix each second going north at 2 m/s.
// Samples lie 0.015 m apart below a draft of 0.5 m; the bottom starts at sample
// 100 and falls by one in each cycle.
func Ping(n int) Record {
	channel, second, bottom := (n-1)%3, float64((n-1)/10), 100+(n-1)/3%50
	r := Record{
		TraceNum: int32(n), Units: 1, SpdosUnits: 1, Spdos: 1500, Draft100: 50, Draft: 0.5,
		DepthRl: 0.5 + 0.015*float32(bottom), DepthPnt: int16(bottom),
		Time: 9*time.Hour + 30*time.Minute + time.Duration(n-1)*100*time.Millisecond,
		Rate: 50000, KHz: []float32{200, 50, 24}[channel], Transducer: uint8(channel + 1), Options: 1,
		Longitude: -97.5, Latitude: 30.25 + second*0.000018, X: 644300, Y: 3347400 + second*2,
		Samples: make([]uint16, 200),
	}
	for i := range r.Samples {
		r.Samples[i] = uint16(32768 + (n*31+i*17)%201 - 100)
	}
	r.Samples[bottom] = 60000
	return r
}

// Pings returns the first records of the plain line.
func Pings(count int) []Record {
	records := make([]Record, count)
	for i := range records {
		records[i] = Ping(i + 1)
	}
	return records
}

// Label is the name of the files that File makes: line 1 of 14 May 2024.
const Label = "24051401"

// File returns a whole file, and where each record starts.
func File(version byte, records []Record) (file []byte, starts []int) {
	file = Header(Label, version)
	previous := 0
	for _, r := range records {
		start := len(file)
		file = r.Append(file, version, previous)
		starts, previous = append(starts, start), len(file)-start
	}
	return file, starts
}

// Header returns a file header.
func Header(label string, version byte) []byte { return append([]byte(label), 13, 10, version, 0) }

// Append adds the record to file, after one that took previous bytes.
func (r Record) Append(file []byte, version byte, previous int) []byte {
	fixed, tail := r.fixed(), r.tail(previous)
	if version <= 0x16 {
		fixed = fixed[:50]
	}
	size := 59
	for _, v := range [][2]int{{0x30, 75}, {0x31, 78}, {0x33, 94}, {0x40, 100}, {0x42, 116}, {0x43, 121}} {
		if int(version) >= v[0] {
			size = v[1]
		}
	}
	start := len(file)
	file = append(append(append(file, fixed...), byte(len(r.Event))), r.Event...)
	file = append(append(file, tail[59:size]...), r.Surplus...)
	le.PutUint16(file[start:], uint16(len(file)-start-2))
	for _, word := range r.Samples {
		file = le.AppendUint16(file, word)
	}
	return file
}

var le = binary.LittleEndian

// fixed returns the fields before the event.
func (r Record) fixed() []byte {
	b := make([]byte, 58)
	le.PutUint32(b[2:], uint32(r.TraceNum))
	b[6], b[7] = r.Units, r.SpdosUnits
	searched := int16(len(r.Samples) * 9 / 10)
	for at, value := range [...]int16{
		8: r.Spdos, 10: 5, 12: 90, 14: r.Draft100, 16: r.Tide100, 18: r.Heave, 20: 95,
		34: 20, 36: r.DepthPnt, 38: searched, 40: int16(len(r.Samples)),
	} {
		if value != 0 {
			le.PutUint16(b[at:], uint16(value))
		}
	}
	le.PutUint32(b[22:], math.Float32bits(r.DepthRl))
	le.PutUint32(b[30:], math.Float32bits(float32(searched)))
	clock := r.Time % (24 * time.Hour)
	le.PutUint32(b[42:], uint32(clock.Seconds()*1193180/65536))
	b[46], b[47] = byte(clock/time.Hour), byte(clock/time.Minute%60)
	b[48], b[49] = byte(clock/time.Second%60), byte(clock.Milliseconds()/10%100)
	le.PutUint32(b[50:], uint32(r.Rate))
	le.PutUint32(b[54:], math.Float32bits(r.KHz))
	return b
}

// tail returns the fields after the event, at their offsets without one.
func (r Record) tail(previous int) []byte {
	b := make([]byte, 121)
	le.PutUint64(b[59:], math.Float64bits(r.Longitude))
	le.PutUint64(b[67:], math.Float64bits(r.Latitude))
	b[75], b[76], b[77] = r.Transducer, r.Options, r.DataOffset
	le.PutUint64(b[78:], math.Float64bits(r.X))
	le.PutUint64(b[86:], math.Float64bits(r.Y))
	b[94], b[95], b[96], b[97] = 3, 2, 4, 1 // cycles, volts, power, gain
	le.PutUint16(b[98:], uint16(previous))
	for i, value := range []float32{r.AntennaEl, r.AntennaHt, r.Draft, r.Tide} {
		le.PutUint32(b[100+4*i:], math.Float32bits(value))
	}
	b[116] = 2 // a differential fix
	le.PutUint32(b[117:], math.Float32bits(1.25))
	return b
}
