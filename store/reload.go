package store

import (
	"context"

	"fieldbook/store/internal/load"
)

// Move is what reading files again did to a point.
type Move = load.Move

// RelatedFiles share projects, so that reading one again may move the points of another.
type RelatedFiles = load.Related

// Reloader is Reload within a ReloadRelated.
type Reloader = load.Reloader

// Relate sorts files into groups that cannot move each other's points.
func (s *Store) Relate(ctx context.Context, files []StoredFile) ([]RelatedFiles, error) {
	return load.Relate(ctx, s.pool, files)
}

// ReloadRelated lets work reload a group's files, and returns the points that
// differ afterwards. With rehearse, all is rolled back; work must then make one
// reload at a time, and may be run again after a deadlock.
func (s *Store) ReloadRelated(ctx context.Context, group RelatedFiles, rehearse bool, work func(Reloader) error) ([]Move, error) {
	return load.ReloadRelated(ctx, s.pool, group, rehearse, work)
}
