package ingest

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"fieldbook/format"
)

// inMemory is the size up to which a copy needs no temporary file.
const inMemory = 24 << 20

// ErrTooLarge is wrapped by the failure to archive a file over the size limit.
var ErrTooLarge = errors.New("over the size limit")

// spool is a private copy of a file. Hashing, archiving and reading all work
// from it, so they see the same bytes whatever happens to the source.
type spool struct {
	data *io.SectionReader
	sum  [sha256.Size]byte
	temp *os.File
}

// newSpool copies source, which is expected to have size bytes and may have limit.
func newSpool(ctx context.Context, source io.Reader, size, limit int64, progress *meter) (*spool, error) {
	if limit > 0 {
		if size > limit {
			return nil, ErrTooLarge
		}
		source = io.LimitReader(source, limit+1)
	}
	hash := sha256.New()
	source = io.TeeReader(&pacedReader{ctx, source, progress}, hash)

	s := new(spool)
	var memory strings.Builder
	if size <= inMemory {
		memory.Grow(int(max(size, 0)))
		if _, err := io.Copy(&memory, io.LimitReader(source, inMemory+1)); err != nil {
			return nil, err
		}
		s.data = format.InMemory(memory.String())
	}
	if size > inMemory || memory.Len() > inMemory {
		if err := s.overflow(io.MultiReader(strings.NewReader(memory.String()), source)); err != nil {
			s.release()
			return nil, err
		}
	}
	if limit > 0 && s.data.Size() > limit {
		s.release()
		return nil, ErrTooLarge
	}
	hash.Sum(s.sum[:0])
	return s, nil
}

func (s *spool) overflow(source io.Reader) (err error) {
	if s.temp, err = os.CreateTemp("", "fieldbook-"); err != nil {
		return fmt.Errorf("make a working copy (TMPDIR names the folder): %w", err)
	}
	// Where an open file can lose its name, even SIGKILL then leaves nothing behind.
	_ = os.Remove(s.temp.Name())
	size, err := io.Copy(s.temp, source)
	if err != nil {
		return fmt.Errorf("make a working copy in %s: %w", os.TempDir(), err)
	}
	s.data = io.NewSectionReader(s.temp, 0, size)
	return nil
}

func (s *spool) release() {
	if s.temp != nil {
		_ = s.temp.Close()
		_ = os.Remove(s.temp.Name()) // for Windows, which refused while it was open
	}
}

// pacedReader reports progress, and stops when its context ends.
type pacedReader struct {
	ctx      context.Context
	source   io.Reader
	progress *meter
}

func (r *pacedReader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := r.source.Read(p)
	r.progress.add(n)
	return n, err
}
