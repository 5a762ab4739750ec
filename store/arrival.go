package store

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
)

// Arrival returns a logged arrival, and the file that came with it.
func (s *Store) Arrival(ctx context.Context, id int64) (a Arrival, file FileID, err error) {
	err = s.pool.QueryRow(ctx, `
		SELECT file_id, channel, origin, name, project, hints, incomplete FROM archive.arrivals WHERE id = $1`, id).
		Scan(&file, &a.Channel, &a.Origin, &a.Name, text(&a.Project), &a.Hints, text(&a.Incomplete))
	if errors.Is(err, pgx.ErrNoRows) {
		err = ErrNotFound
	}
	if err != nil {
		return Arrival{}, 0, fmt.Errorf("read arrival %d: %w", id, err)
	}
	return a, file, nil
}

// FirstArrival returns the id of a file's first arrival.
func (s *Store) FirstArrival(ctx context.Context, file FileID) (id int64, err error) {
	if err := s.pool.QueryRow(ctx, `SELECT min(id) FROM archive.arrivals WHERE file_id = $1`, file).Scan(&id); err != nil {
		return 0, fmt.Errorf("find the first arrival of file %d: %w", file, err)
	}
	return id, nil
}
