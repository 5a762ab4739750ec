package store

import (
	"context"

	"fieldbook/store/internal/load"
	"fieldbook/survey"
)

// LoadOptions guide a Load.
type LoadOptions = load.LoadOptions

// Change is how the rows of one table differ between two readings of a file.
// Rows are matched by their line, or in sonar tables their trace.
type Change = load.Change

// Load writes the reading of an archived file, whole or not at all. If the file
// already has jobs and they are not to be replaced, it reports loaded as false
// and the outcome that stands.
func (s *Store) Load(ctx context.Context, file FileID, reading *survey.Reading, opts LoadOptions) (outcome Outcome, loaded bool, err error) {
	return load.Load(ctx, s.pool, file, reading, opts)
}

// Reload puts a new reading in place of a file's stored one, as Load does with
// Replace, and says what that changes. With rehearse, it is rolled back.
//
// Comparing in SQL covers every derived table and column, with no second
// description of them that could fall behind.
func (s *Store) Reload(ctx context.Context, file FileID, reading *survey.Reading, project string, rehearse bool) ([]Change, error) {
	return load.Reload(ctx, s.pool, file, reading, project, rehearse)
}
