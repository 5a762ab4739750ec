package store

import (
	"context"

	"fieldbook/store/internal/equipment"
	"fieldbook/store/internal/pg"
	"fieldbook/survey/leveling"
)

// Reduction reduces a job's leveling with the archive's equipment.
func (s *Store) Reduction(ctx context.Context, id JobID) (red *leveling.Reduction, err error) {
	return equipment.Reduction(ctx, s.pool, pg.JobID(id))
}
