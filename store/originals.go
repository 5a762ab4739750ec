package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/originals"
)

// Channel is the way a file came in.
type Channel = originals.Channel

// The channels.
const (
	FromPath   = originals.FromPath
	FromStdin  = originals.FromStdin
	FromInbox  = originals.FromInbox
	FromUpload = originals.FromUpload
	FromSerial = originals.FromSerial
)

// Arrival is how a file came in, and what its sender said of it.
type Arrival = originals.Arrival

// Content is a file's bytes, which must not change while they are in use.
type Content = originals.Content

// Receipt proves that a file's bytes are committed.
type Receipt = originals.Receipt

// Original reads an archived file, checking each chunk as it goes. It lives
// no longer than the context it was opened with.
type Original = originals.Original

// StoredFile is an archived file, with what is needed to read it again.
type StoredFile = originals.StoredFile

// Archive stores content, unless it is there already, and logs its arrival. If
// what is there is damaged, content replaces it.
func (s *Store) Archive(ctx context.Context, content Content, arrival Arrival) (Receipt, error) {
	return originals.Archive(ctx, s.pool, content, arrival)
}

// ArchiveAnd is Archive with more work in the same transaction. If that work
// fails, nothing is archived; but a repair stands.
func (s *Store) ArchiveAnd(ctx context.Context, content Content, arrival Arrival, also func(pgx.Tx, Receipt) error) (receipt Receipt, err error) {
	return originals.ArchiveAnd(ctx, s.pool, content, arrival, also)
}

// Holds reports whether these bytes are in the archive.
func (s *Store) Holds(ctx context.Context, content Content) (held bool, err error) {
	return originals.Holds(ctx, s.pool, content)
}

// Arrival returns a logged arrival, and the file that came with it.
func (s *Store) Arrival(ctx context.Context, id int64) (a Arrival, file FileID, err error) {
	return originals.ReadArrival(ctx, s.pool, id)
}

// FirstArrival returns the id of a file's first arrival.
func (s *Store) FirstArrival(ctx context.Context, file FileID) (id int64, err error) {
	return originals.FirstArrival(ctx, s.pool, file)
}

// Original opens an archived file.
func (s *Store) Original(ctx context.Context, file FileID) (*Original, error) {
	return originals.Open(ctx, s.pool, file)
}

// Files lists the archived files, or only those with the ids given.
func (s *Store) Files(ctx context.Context, ids ...FileID) ([]StoredFile, error) {
	return originals.List(ctx, s.pool, ids)
}
