package ingest

import (
	"io"
	"sync"
)

// passes is about how often a file's bytes go by: copied, archived, read, loaded.
const passes = 4

// meter turns the reads of one submission into progress that ends at its size.
// A nil meter does nothing.
type meter struct {
	report func(bytes int64)

	mu   sync.Mutex
	left int64
}

func newMeter(size int64, report func(int64)) *meter {
	if report == nil {
		return nil
	}
	return &meter{report: report, left: size}
}

func (m *meter) add(read int) {
	if m != nil {
		m.advance(int64(read / passes))
	}
}

func (m *meter) finish() {
	if m != nil {
		m.advance(1<<63 - 1)
	}
}

func (m *meter) advance(step int64) {
	m.mu.Lock()
	step = min(step, m.left)
	m.left -= step
	m.mu.Unlock()
	if step > 0 {
		m.report(step)
	}
}

// watch returns data with its reads counted, unless it is too small to take long.
func (m *meter) watch(data *io.SectionReader) *io.SectionReader {
	if m == nil || data.Size() <= inMemory {
		return data
	}
	return io.NewSectionReader(meteredReaderAt{data, m}, 0, data.Size())
}

type meteredReaderAt struct {
	io.ReaderAt
	meter *meter
}

func (w meteredReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	w.meter.add(len(p))
	return w.ReaderAt.ReadAt(p, offset)
}
