// Package segy writes one channel of a sonar line as SEG-Y revision 1, the
// usual way into sub-bottom software: big-endian, with 16-bit samples and
// traces of one length.
package segy

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"golang.org/x/text/encoding/charmap"

	"fieldbook/survey"
)

// header is a binary header. Its methods take the standard's byte numbers,
// which count from 1.
type header []byte

func (h header) put16(at, value int) { binary.BigEndian.PutUint16(h[at-1:], uint16(value)) }
func (h header) put32(at, value int) { binary.BigEndian.PutUint32(h[at-1:], uint32(value)) }

// scaled puts a value in parts of its unit, and leaves 0 for one that is blank
// or does not fit.
func (h header) scaled(at int, value survey.Number, parts float64) {
	if scaled := math.Round(value.Float() * parts); math.Abs(scaled) <= math.MaxInt32 {
		h.put32(at, int(scaled))
	}
}

const (
	cards           = 40 // of 80 characters
	fileHeaderSize  = 3600
	traceHeaderSize = 240
)

// writer holds what all traces of a file share.
type writer struct {
	line       *survey.Sonar
	channel    survey.Channel
	intervalUS int
	samples    int
}

// Write writes the channel nearest to khz, or the first if khz is 0. Suspect
// traces are left out. The name goes into the textual header.
func Write(w io.Writer, name string, line *survey.Sonar, khz float64) error {
	channel, err := line.Channel(khz)
	if err != nil {
		return err
	}
	s := writer{line: line, channel: channel, intervalUS: max(1_000_000/int(channel.MaxRate), 1)}
	s.samples = int(math.Ceil(channel.DurationS*1e6/float64(s.intervalUS) - 1e-6))
	if s.samples < 1 || max(s.samples, s.intervalUS) > math.MaxInt16 {
		return fmt.Errorf("the %s channel needs %d samples of %d microseconds; SEG-Y holds 1 to %d of each",
			channel, s.samples, s.intervalUS, math.MaxInt16)
	}
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = out.Write(s.fileHeader(name)) // out repeats any error

	record, count := make(header, traceHeaderSize+2*s.samples), 0
	var samples survey.Samples
	for t, err := range line.ChannelTraces(channel) {
		if err == nil {
			samples, err = line.ReadSamples(t, samples)
		}
		if err != nil {
			return err
		}
		count++
		clear(record)
		s.traceHeader(record, t, count)
		s.resample(record[traceHeaderSize:], t, samples)
		if _, err := out.Write(record); err != nil {
			return fmt.Errorf("write SEG-Y: %w", err)
		}
	}
	if err := out.Flush(); err != nil {
		return fmt.Errorf("write SEG-Y: %w", err)
	}
	return nil
}

func (s writer) fileHeader(name string) header {
	text := [cards]string{
		"ECHO SOUNDER LINE " + name,
		fmt.Sprintf("TRANSDUCER %d, %s, %d TRACES", s.channel.Transducer, s.channel, s.channel.Traces),
		fmt.Sprintf("%d SAMPLES OF %d MICROSECONDS, 16-BIT INTEGERS, PADDED WITH ZEROS", s.samples, s.intervalUS),
		"TIME ZERO IS THE START OF THE PULSE, AT THE TRANSDUCER",
		"BYTES 9-12 TRACE IN THE SOURCE FILE, 91-92 SOUND SPEED IN M/S",
		"BYTES 49-52 DRAFT, 61-64 WATER DEPTH, BOTH IN MM BELOW THE WATER LINE",
		"BYTES 41-44, 45-48 ELEVATION OF TRANSDUCER, WATER LINE IN MM, IF RECORDED",
		"BYTES 73-88 POSITION. BYTES 89-90 ARE 2 FOR WGS84 IN 1/1000 ARC SECOND,",
		"  1 FOR TENTHS OF A UNIT OF THE NAVIGATION PROGRAM'S GRID, 0 FOR NO FIX",
		"WRITTEN BY FIELDBOOK",
		cards - 2: "SEG Y REV1",
		cards - 1: "END TEXTUAL HEADER",
	}
	h := make(header, 0, fileHeaderSize)
	for i, line := range text {
		for _, r := range fmt.Sprintf("C%2d %-76.76s", i+1, strings.ToUpper(line)) {
			if r < ' ' || r > '~' {
				r = '?'
			}
			b, _ := charmap.CodePage037.EncodeRune(r) // EBCDIC has all of ASCII
			h = append(h, b)
		}
	}
	h = h[:fileHeaderSize]
	h.put16(3213, 1) // traces per ensemble
	h.put16(3217, s.intervalUS)
	h.put16(3221, s.samples)
	h.put16(3225, 3)      // two-byte integers
	h.put16(3227, 1)      // fold
	h.put16(3229, 1)      // sorted as recorded
	h.put16(3255, 1)      // metres
	h.put16(3501, 0x0100) // revision 1.0
	h.put16(3503, 1)      // traces of one length
	return h
}

func (s writer) traceHeader(h header, t *survey.Trace, count int) {
	h.put32(1, count) // in the line
	h.put32(5, count) // in the file
	h.put32(9, t.Number)
	h.put32(13, 1)     // in its field record
	h.put32(21, count) // ensemble
	h.put16(29, 1)     // live data
	h.scaled(41, survey.Known(t.WaterLevelM().Float()-t.DraftM.Float()), 1000)
	h.scaled(45, t.WaterLevelM(), 1000)
	h.scaled(49, t.DraftM, 1000)
	h.scaled(61, t.BottomM(), 1000) // at the source
	h.scaled(65, t.BottomM(), 1000) // at the receiver
	h.put16(69, -1000)
	h.put16(91, int(math.Round(t.SoundSpeed())))
	h.put16(115, s.samples)
	h.put16(117, s.intervalUS)
	s.putPosition(h, t)
	s.putTime(h, t.Time)
}

// putPosition gives a file one kind of position: geographic if it has any.
func (s writer) putPosition(h header, t *survey.Trace) {
	x, y := t.Position()
	units, scalar, parts := 2, -1000, 3600*1000.0 // seconds of arc
	if s.line.Extent.West.Blank() {
		x, y = t.GridPosition()
		units, scalar, parts = 1, -10, 10 // length
	}
	if x.Blank() {
		return
	}
	h.put16(71, scalar)
	for _, at := range [...]int{73, 81} { // source, receiver
		h.scaled(at, x, parts)
		h.scaled(at+4, y, parts)
	}
	h.put16(89, units)
}

func (s writer) putTime(h header, at time.Time) {
	if at.IsZero() {
		return
	}
	basis := 4 // UTC
	if s.line.ZoneAssumed {
		basis = 1 // local
	}
	at = at.UTC()
	for i, value := range [...]int{at.Year(), at.YearDay(), at.Hour(), at.Minute(), at.Second(), basis} {
		h.put16(157+2*i, value)
	}
}

// resample puts a trace on the file's time base. That changes no value unless
// the trace has another rate, or one that is no whole number of microseconds.
func (s writer) resample(data []byte, t *survey.Trace, samples survey.Samples) {
	value := func(i int) float64 {
		if t.Options&survey.Bipolar == 0 {
			return float64(samples.Word(i) / 2) // to fit, with silence still at 0
		}
		return float64(samples.Word(i)) - 32768
	}
	step, last := float64(s.intervalUS)*float64(t.Rate)/1e6, samples.Len()-1
	for i := range s.samples {
		if at := float64(i)*step - float64(t.Delay); at >= 0 && at <= float64(last) {
			whole, part := math.Modf(at)
			v := value(int(whole))*(1-part) + value(min(int(whole)+1, last))*part
			binary.BigEndian.PutUint16(data[2*i:], uint16(int16(math.Round(v))))
		}
	}
}
