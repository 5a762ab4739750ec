package store

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/jackc/pgx/v5"

	"fieldbook/survey"
)

// chunkSize is part of the storage format: SQL finds a byte's chunk by it.
const chunkSize = 256 << 10

func chunkSum(data []byte) int64 {
	return int64(crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)))
}

// Channel is the way a file came in.
type Channel string

// The channels.
const (
	FromPath   Channel = "path"
	FromStdin  Channel = "stdin"
	FromInbox  Channel = "inbox"
	FromUpload Channel = "upload"
	FromSerial Channel = "serial"
)

// Arrival is how a file came in, and what its sender said of it.
type Arrival struct {
	Channel Channel
	Origin  string // a host and path, a port or a client
	Name    string // without folders
	Project string
	Hints   survey.Hints
	// Incomplete says why the transfer may have ended early, if it did.
	Incomplete string
}

// Content is a file's bytes, which must not change while they are in use.
type Content struct {
	Data   *io.SectionReader
	SHA256 [sha256.Size]byte
}

// Receipt proves that a file's bytes are committed.
type Receipt struct {
	File    FileID
	Arrival int64
	Known   bool // the bytes had arrived before
}

// Archive stores content, unless it is there already, and logs its arrival.
func (s *Store) Archive(ctx context.Context, content Content, arrival Arrival) (Receipt, error) {
	return s.ArchiveAnd(ctx, content, arrival, func(pgx.Tx, Receipt) error { return nil })
}

// ArchiveAnd is Archive with more work in the same transaction. If that work
// fails, nothing is archived.
func (s *Store) ArchiveAnd(ctx context.Context, content Content, arrival Arrival, also func(pgx.Tx, Receipt) error) (Receipt, error) {
	var receipt Receipt
	err := pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) (err error) {
		if receipt, err = archive(ctx, tx, content, arrival); err != nil {
			return err
		}
		return also(tx, receipt)
	})
	if err != nil {
		return Receipt{}, fmt.Errorf("archive %s: %w", arrival.Name, err)
	}
	return receipt, nil
}

func archive(ctx context.Context, tx pgx.Tx, content Content, arrival Arrival) (Receipt, error) {
	var receipt Receipt
	// If the same bytes are arriving elsewhere, this waits for that outcome.
	err := tx.QueryRow(ctx, `
		INSERT INTO archive.files (sha256, size) VALUES ($1, $2) ON CONFLICT (sha256) DO NOTHING RETURNING id`,
		content.SHA256[:], content.Data.Size()).Scan(&receipt.File)
	if receipt.Known = errors.Is(err, pgx.ErrNoRows); receipt.Known {
		err = tx.QueryRow(ctx, `SELECT id FROM archive.files WHERE sha256 = $1`, content.SHA256[:]).Scan(&receipt.File)
	} else if err == nil {
		err = copyChunks(ctx, tx, receipt.File, io.NewSectionReader(content.Data, 0, content.Data.Size()), content.Data.Size())
	}
	if err != nil {
		return Receipt{}, err
	}
	err = tx.QueryRow(ctx, `
		INSERT INTO archive.arrivals (file_id, channel, origin, name, project, hints, incomplete)
		VALUES ($1, $2, $3, $4, nullif($5, ''), $6, nullif($7, '')) RETURNING id`,
		receipt.File, arrival.Channel, storable(arrival.Origin), storable(arrival.Name), storable(arrival.Project),
		arrival.Hints, storable(arrival.Incomplete)).Scan(&receipt.Arrival)
	return receipt, err
}

func copyChunks(ctx context.Context, tx pgx.Tx, file FileID, data io.Reader, size int64) error {
	buffer := make([]byte, min(chunkSize, size))
	count := int((size + chunkSize - 1) / chunkSize)
	_, err := tx.CopyFrom(ctx, pgx.Identifier{"archive", "chunks"}, []string{"file_id", "seq", "crc32c", "data"},
		pgx.CopyFromSlice(count, func(seq int) ([]any, error) {
			chunk := buffer[:min(chunkSize, size-int64(seq)*chunkSize)]
			if _, err := io.ReadFull(data, chunk); err != nil {
				return nil, err
			}
			return []any{int64(file), seq, chunkSum(chunk), chunk}, nil
		}))
	return err
}
