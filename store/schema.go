package store

import (
	"context"

	"fieldbook/store/internal/schema"
)

// Schema is the state of a database's schema.
type Schema struct {
	Version uint // 0 for an empty database
	Latest  uint // the version this program needs
	Dirty   bool // a migration is running, or was interrupted
}

// Schema returns the state of the schema.
func (s *Store) Schema(ctx context.Context) (Schema, error) {
	state, err := schema.State(ctx, s.pool)
	return Schema(state), err
}

// Migrate brings the schema up to date. Programs that do so at the same time
// wait for each other.
func (s *Store) Migrate(ctx context.Context) error {
	return schema.Migrate(ctx, s.pool)
}

// ForceVersion declares which migration was the last to be applied, after an
// interrupted one. It changes no table.
func (s *Store) ForceVersion(version uint) error {
	return schema.ForceVersion(context.Background(), s.pool, version)
}

// EnableGIS adds PostGIS to the database, and schema gis with views that have
// geometry. Calling it again brings those up to date.
func (s *Store) EnableGIS(ctx context.Context) error {
	return schema.EnableGIS(ctx, s.pool)
}
