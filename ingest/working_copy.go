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

// workingCopy is a private copy of a file. Hashing, archiving and reading all work
// from it, so they see the same bytes whatever happens to the source.
type workingCopy struct {
	data *io.SectionReader
	sum  [sha256.Size]byte
	temp *os.File
}

// newWorkingCopy copies source, which is expected to have size bytes and may have limit.
func newWorkingCopy(ctx context.Context, source io.Reader, size, limit int64, progress *meter) (*workingCopy, error) {
	if limit > 0 {
		if size > limit {
			return nil, ErrTooLarge
		}
		source = io.LimitReader(source, limit+1)
	}
	hash := sha256.New()
	source = io.TeeReader(&progressReader{ctx, source, progress}, hash)

	c := new(workingCopy)
	var memory strings.Builder
	if size <= inMemory {
		memory.Grow(int(max(size, 0)))
		if _, err := io.Copy(&memory, io.LimitReader(source, inMemory+1)); err != nil {
			return nil, err
		}
		c.data = format.InMemory(memory.String())
	}
	if size > inMemory || memory.Len() > inMemory {
		if err := c.overflow(io.MultiReader(strings.NewReader(memory.String()), source)); err != nil {
			c.release()
			return nil, err
		}
	}
	if limit > 0 && c.data.Size() > limit {
		c.release()
		return nil, ErrTooLarge
	}
	hash.Sum(c.sum[:0])
	return c, nil
}

func (c *workingCopy) overflow(source io.Reader) (err error) {
	if c.temp, err = os.CreateTemp("", "fieldbook-"); err != nil {
		return fmt.Errorf("make a working copy (TMPDIR names the folder): %w", err)
	}
	// Where an open file can lose its name, even SIGKILL then leaves nothing behind.
	_ = os.Remove(c.temp.Name())
	size, err := io.Copy(c.temp, source)
	if err != nil {
		return fmt.Errorf("make a working copy in %s: %w", os.TempDir(), err)
	}
	c.data = io.NewSectionReader(c.temp, 0, size)
	return nil
}

func (c *workingCopy) release() {
	if c.temp != nil {
		_ = c.temp.Close()
		_ = os.Remove(c.temp.Name()) // for Windows, which refused while it was open
	}
}

// progressReader reports progress, and stops when its context ends.
type progressReader struct {
	ctx      context.Context
	source   io.Reader
	progress *meter
}

func (r *progressReader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := r.source.Read(p)
	r.progress.add(n)
	return n, err
}
