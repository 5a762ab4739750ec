package query

import (
	"context"
	"fmt"
)

// Server returns PostgreSQL's version and the database's size on disk.
func (a *Archive) Server(ctx context.Context) (version string, bytes int64, err error) {
	err = a.store.Pool().QueryRow(ctx, `SELECT current_setting('server_version'), pg_database_size(current_database())`).Scan(&version, &bytes)
	if err != nil {
		return "", 0, fmt.Errorf("ask the server: %w", err)
	}
	return version, bytes, nil
}
