package survey

import (
	"encoding/binary"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strings"
	"time"
)

// Sonar is one recorded line of an echo sounder. A line may have millions of
// traces, so they stream; all else is known beforehand.
type Sonar struct {
	// The file header.
	Label        []byte // the recorder's name for the line: 8 bytes, YYMMDDFF
	Version      uint8  // major and minor in a nibble each: 0x43 is 4.3
	ResolutionCM uint8  // of a sample, up to version 1.6

	// Zone is the zone in which the recorder's clock was taken to run.
	// ZoneAssumed means that nobody stated one.
	Zone        string
	ZoneAssumed bool

	TraceCount   int   // suspect ones included
	SuspectCount int   // traces marked Suspect
	UnreadBytes  int64 // of the file, that belong to no trace

	// The rest describes the traces that are not suspect.
	Channels     []Channel // by transducer; the first that is on measures the depth
	Extent, Grid Extent
	Start, End   time.Time
	MaxDepthM    Number
	// MinShift and MaxShift bound how far the recorder's trace numbers run
	// ahead of the positions in the file, as they do after a lost record.
	MinShift, MaxShift int64

	// Traces yields the traces in file order, as often as it is ranged over.
	// A trace is valid only until the next is yielded.
	Traces iter.Seq2[*Trace, error]
	// File is the original, which holds the samples.
	File io.ReaderAt
}

// Channel sums up the traces of one transducer that are not suspect.
type Channel struct {
	Transducer uint8 // from 1, the highest frequency
	KHz        float64
	Traces     int
	MaxRate    int32   // samples per second
	DurationS  float64 // of the longest trace, from the pulse
	RangeM     float64 // depth of the deepest sample
}

// Channel returns the channel nearest to a frequency, within a tenth: what is
// sold as 200 kHz runs at 208.3. For 0 it returns the first.
func (s *Sonar) Channel(khz float64) (Channel, error) {
	if len(s.Channels) == 0 {
		return Channel{}, fmt.Errorf("the line has no sound trace: all %d are suspect", s.TraceCount)
	}
	if khz == 0 {
		return s.Channels[0], nil
	}
	nearest := s.Channels[0]
	for _, c := range s.Channels {
		if math.Abs(c.KHz-khz) < math.Abs(nearest.KHz-khz) {
			nearest = c
		}
	}
	if math.Abs(nearest.KHz-khz) <= nearest.KHz/10 {
		return nearest, nil
	}
	return Channel{}, fmt.Errorf("the line has no channel at %g kHz: it has %s", khz, s.ChannelNames())
}

// ChannelNames lists the frequencies for a person.
func (s *Sonar) ChannelNames() string {
	names := make([]string, len(s.Channels))
	for i, c := range s.Channels {
		names[i] = c.String()
	}
	return strings.Join(names, ", ")
}

// String names the channel by its frequency.
func (c Channel) String() string { return fmt.Sprintf("%.3g kHz", c.KHz) }

// ChannelTraces yields the traces of one channel that are not suspect.
func (s *Sonar) ChannelTraces(c Channel) iter.Seq2[*Trace, error] {
	return func(yield func(*Trace, error) bool) {
		for t, err := range s.Traces {
			if (err != nil || t.Transducer == c.Transducer && !t.Suspect) && !yield(t, err) {
				return
			}
		}
	}
}

// Samples are the words of a trace as stored: 16 bits each, low byte first.
type Samples []byte

// Len returns the number of words.
func (s Samples) Len() int { return len(s) / 2 }

// Word returns the word at an index. A bipolar signal is at rest near 32768.
func (s Samples) Word(i int) uint16 { return binary.LittleEndian.Uint16(s[2*i:]) }

// ReadSamples returns the samples of t, in the space of reuse if it is enough.
func (s *Sonar) ReadSamples(t *Trace, reuse Samples) (Samples, error) {
	size := 2 * int(t.SampleCount)
	samples := slices.Grow(reuse[:0], size)[:size]
	if n, err := s.File.ReadAt(samples, t.samplesAt()); n < size {
		return nil, fmt.Errorf("read the samples of trace %d: %w", t.Number, err)
	}
	return samples, nil
}
