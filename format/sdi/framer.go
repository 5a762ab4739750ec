package sdi

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"fieldbook/survey"
)

var (
	// Bytes in the middle of a sonar file form no record, and reading went on at the next good one.
	framingError = survey.Check{Code: "framing-error", Severity: survey.Error,
		Advice: "the traces on both sides are kept; if the recorder still has the file, copy it again"}
	// A sonar file ends in an incomplete record, or in bytes that are no record.
	cutOffTail = survey.Check{Code: "cut-off-tail", Severity: survey.Error,
		Advice: "every complete trace is kept; if the recorder still has the file, copy it again"}
)

// framer finds the records of a file. The format has neither markers nor
// checksums, so a record's length is believed when another record follows it.
type framer struct {
	layout *layout
	file   window
	report func(survey.Finding)

	at      int64 // of the next record
	count   int   // of records so far
	unread  int64 // bytes passed over
	samples int16 // of the last record
	surplus int   // of the last record

	ahead   trace // the header that was looked at last
	aheadAt int64
	sureAt  int64 // what nextSure found last
}

// next reads the next record into t. It reports false at the end of the file,
// and when reading fails.
func (f *framer) next(t *trace) bool {
	for f.at < f.file.size && f.file.err == nil {
		if f.header(t, f.at) && f.framed(t) {
			f.count++
			t.Number = f.count
			f.at, f.samples, f.surplus = f.at+t.Size(), t.SampleCount, len(t.Surplus)
			return true
		}
		f.skipTo(f.nextSure(f.at + 1))
	}
	return false
}

func (f *framer) header(t *trace, at int64) bool {
	if at == f.aheadAt {
		*t = f.ahead
		return true
	}
	ok := f.layout.decode(t, f.file.from(at))
	t.ByteOffset = at
	return ok
}

// lookAhead reports whether a sane header starts at a place, and if so keeps it.
func (f *framer) lookAhead(at int64) bool {
	f.aheadAt = 0
	if !f.header(&f.ahead, at) || !sane(&f.ahead) {
		return false
	}
	f.aheadAt = at
	return true
}

// sane reports whether t has values that noise is unlikely to imitate.
func sane(t *trace) bool {
	return unitsKnown(t) && t.Speed >= slowestSound && clockValid(t) && t.Rate > 0 && frequencyValid(t)
}

// framed reports whether t is as long as it says.
func (f *framer) framed(t *trace) bool {
	end := t.ByteOffset + t.Size()
	if end > f.file.size || !sane(t) && f.count > 0 && len(t.Surplus) != f.surplus {
		return false
	}
	if f.lookAhead(end) && (f.ahead.PreviousSize.Or(0) == 0 || f.aheadFollows(t.Size())) {
		return true
	}
	// Either this length is wrong, or what follows is damaged or missing.
	next := f.nextSure(t.ByteOffset + 1)
	if next <= end {
		return next == end
	}
	if f.lookAhead(next) && f.aheadFollows(next-t.ByteOffset) {
		return false
	}
	lostSamples := t.SampleCount < t.RangeIndex && t.SampleCount < f.samples
	return !lostSamples
}

// aheadFollows reports whether the header ahead says that the record before it
// has this size.
func (f *framer) aheadFollows(size int64) bool {
	return size <= longestHeader+2*math.MaxInt16 && f.ahead.PreviousSize.Float() == float64(uint16(size))
}

// nextSure returns the first place at or after from where a record surely
// starts, or the size of the file. It searches no byte twice.
func (f *framer) nextSure(from int64) int64 {
	if from <= f.sureAt {
		return f.sureAt
	}
	for f.sureAt = from; f.sureAt < f.file.size; f.sureAt++ {
		b := f.file.from(f.sureAt)
		if len(b) < f.layout.size {
			break
		}
		if binary.LittleEndian.Uint16(b) <= longestOffset && f.sure(f.sureAt) {
			return f.sureAt
		}
	}
	f.sureAt = f.file.size
	return f.sureAt
}

// sure reports whether a sane header starts at a place, and either is as long
// as the last record's or leads to another.
func (f *framer) sure(at int64) bool {
	if !f.lookAhead(at) {
		return false
	}
	end := at + f.ahead.Size()
	return len(f.ahead.Surplus) == f.surplus || end == f.file.size || f.lookAhead(end)
}

func (f *framer) skipTo(next int64) {
	finding := framingError.At(f.count+1, "bytes %d to %d form no record; reading goes on at the next good one", f.at, next-1)
	if next == f.file.size {
		finding = cutOffTail.At(f.count+1, "the file ends in an incomplete record, bytes %d to %d", f.at, next-1)
	}
	finding.Offset = f.at
	f.report(finding)
	f.at, f.unread = next, f.unread+next-f.at
}

// window reads a file through a buffer that follows the reader about.
type window struct {
	data   io.ReaderAt
	size   int64
	buffer []byte
	start  int64 // of buffer in the file
	err    error
}

const windowSize = 1 << 20

// from returns bytes from a place: a whole header, if the file has that many.
// After an error it returns none.
func (w *window) from(at int64) []byte {
	if at >= w.size || w.err != nil {
		return nil
	}
	if at < w.start || min(at+longestHeader, w.size) > w.start+int64(len(w.buffer)) {
		if w.buffer == nil {
			w.buffer = make([]byte, min(windowSize, w.size))
		}
		w.start, w.buffer = at, w.buffer[:min(windowSize, w.size-at)]
		if n, err := w.data.ReadAt(w.buffer, at); n < len(w.buffer) {
			w.err = fmt.Errorf("read from byte %d: %w", at, err)
			return nil
		}
	}
	return w.buffer[at-w.start:]
}
