package schema

import (
	"context"
	_ "embed" // for gisSchema
	"errors"
	"fmt"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"fieldbook/store/internal/pg"
)

//go:embed gis.sql
var gisSchema string

// EnableGIS adds PostGIS to the database, and schema gis with views that have
// geometry. Calling it again brings those up to date.
func EnableGIS(ctx context.Context, pool *pgxpool.Pool) error {
	err := pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error {
		var (
			available bool
			major     int
		)
		err := tx.QueryRow(ctx, `
			SELECT EXISTS (SELECT FROM pg_available_extensions WHERE name = 'postgis'),
			       current_setting('server_version_num')::int / 10000`).Scan(&available, &major)
		if err != nil {
			return err
		}
		if !available {
			return fmt.Errorf("the server does not have it; on Debian or Ubuntu: sudo apt-get install postgresql-%d-postgis-3", major)
		}
		_, err = tx.Exec(ctx, `
			CREATE EXTENSION IF NOT EXISTS postgis;
			SELECT set_config('search_path', extnamespace::regnamespace::text, true) FROM pg_extension WHERE extname = 'postgis'`)
		if pg.SQLState(err) == pgerrcode.InsufficientPrivilege {
			return errors.New("only a superuser may do that: have one run CREATE EXTENSION postgis in this database, and try again")
		}
		if err == nil {
			_, err = tx.Exec(ctx, gisSchema)
		}
		return err
	})
	if err != nil {
		return fmt.Errorf("set up PostGIS: %w", err)
	}
	return nil
}

// refreshGIS gives the views of schema gis, if there is one, what migrations have added.
func refreshGIS(ctx context.Context, pool *pgxpool.Pool) error {
	var enabled bool
	err := pool.QueryRow(ctx, `SELECT to_regclass('gis.project_grid_points') IS NOT NULL`).Scan(&enabled)
	if err != nil || !enabled {
		return err
	}
	return EnableGIS(ctx, pool)
}
