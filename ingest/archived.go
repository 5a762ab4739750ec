package ingest

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/jackc/pgx/v5"

	"fieldbook/format"
	"fieldbook/ingest/internal/partialcopy"
	"fieldbook/store"
)

// ErrUnreadable is wrapped by the failure to archive a file whose bytes could not be had.
var ErrUnreadable = errors.New("the file could not be read")

// Archive is the first half of Ingest: it commits a submission's bytes and
// arrival, in one transaction with whatever also does, and reads nothing.
// An error that wraps ErrTooLarge or ErrUnreadable blames the file.
func (p *Pipeline) Archive(ctx context.Context, sub Submission, also func(pgx.Tx, store.Receipt) error) (store.Receipt, error) {
	sub.Hints, sub.Incidental = sub.Hints.Or(p.Options.Hints), false
	if err := format.CheckHints(sub.Hints); err != nil {
		return store.Receipt{}, err
	}
	held, err := (&intake{Pipeline: p}).fetch(ctx, sub)
	switch {
	case err != nil && ctx.Err() != nil:
		return store.Receipt{}, context.Cause(ctx)
	case errors.Is(err, ErrTooLarge):
		return store.Receipt{}, fmt.Errorf("the file is %w of %d bytes (limits.file_mb)", err, p.Limits.FileBytes)
	case err != nil:
		return store.Receipt{}, fmt.Errorf("%w: %w", ErrUnreadable, err)
	}
	defer held.release()
	return p.Store.ArchiveAnd(ctx, store.Content{Data: held.data, SHA256: held.sum}, sub.Arrival, also)
}

// IngestArrival is the second half of Ingest: it reads and loads a file that
// is archived, and if it is a zip, its entries. Set resumed if an earlier call
// may have been cut short, so that what that call loaded is reported as
// ingested and not as a duplicate. An error that wraps store.ErrDamaged will
// not pass; after any other, calling again is safe.
func (p *Pipeline) IngestArrival(ctx context.Context, id int64, resumed bool) ([]Result, error) {
	arrival, fileID, err := p.Store.Arrival(ctx, id)
	if err != nil {
		return nil, err
	}
	held, progress, err := p.fetchOriginal(ctx, fileID)
	defer progress.finish()
	if err != nil {
		return nil, err
	}
	defer held.release()
	sub := Submission{
		Arrival: arrival, Path: arrival.Name, Size: held.data.Size(),
		archived: store.Receipt{File: fileID, Arrival: id, Known: true},
	}
	sub.Hints = sub.Hints.Or(p.Options.Hints)
	if resumed {
		sub.resumes = id
	}
	results, err := (&intake{Pipeline: p, handle: p.ingest, progress: progress}).work(ctx, sub, held, 0)
	if err == nil && arrival.Channel == store.FromInbox && results[0].FileID == fileID && results[0].Status == Ingested {
		err = partialcopy.Supersede(ctx, p.Store, id, fileID, arrival.Name)
	}
	return results, err
}

// fetchOriginal makes a working copy of an archived file and proves its hash.
// A reader of the chunks themselves would take a lost connection for a damaged
// file, and a load would need a second connection to feed its first. The caller
// finishes the meter, even after an error.
func (p *Pipeline) fetchOriginal(ctx context.Context, id store.FileID) (*spool, *meter, error) {
	original, err := p.Store.Original(ctx, id)
	if err != nil {
		return nil, nil, err
	}
	r, w := io.Pipe()
	defer r.Close()
	go func() {
		_, err := original.WriteTo(w)
		w.CloseWithError(err)
	}()
	size := original.Data.Size()
	progress := newMeter(size, p.Progress)
	held, err := newSpool(ctx, r, size, 0, progress)
	return held, progress, err
}

// receipt archives a file unless that is done. The bytes are committed on their
// own, so that nothing a reader or the load does can cost the original.
func (p *Pipeline) receipt(ctx context.Context, f file) (store.Receipt, error) {
	if f.archived.File != 0 {
		return f.archived, nil
	}
	return p.Store.Archive(ctx, f.content, f.Arrival)
}

// repeat reports on a file whose jobs are loaded already.
func (p *Pipeline) repeat(ctx context.Context, f file, id store.FileID, before store.Outcome) (Result, error) {
	var err error
	if f.Project != "" {
		before, err = p.Store.Enrol(ctx, id, f.Project)
	}
	result := duplicateResult(f.Path, id, before).within(f.Project, before)
	if err != nil || f.resumes == 0 {
		return result, err
	}
	if first, err := p.Store.FirstArrival(ctx, id); err != nil || first < f.resumes {
		return result, err
	}
	// The interrupted try loaded it. Only its report was lost.
	reading, err := p.read(f, before.Hints)
	if err != nil || reading.Rejected() {
		return result, err
	}
	result = readResult(f.Path, reading)
	result.FileID, result.Jobs = id, before.Jobs
	return result.within(f.Project, before), nil
}
