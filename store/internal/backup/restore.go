package backup

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"fieldbook/store/internal/bag"
	"fieldbook/store/internal/originals"
	"fieldbook/store/internal/pg"
	"fieldbook/store/internal/schema"
)

// Restore fills an empty database from a backup, whole or not at all, and
// brings its schema up to date. It returns the originals that the backup lacks
// or holds damaged. The files then have no rows and no parser version, so that
// reading the outdated ones completes the work.
//
// The Store should come from Connect: an older backup needs its own schema first.
func Restore(ctx context.Context, pool *pgxpool.Pool, dir string, progress func(bytes, total int64)) ([]Damage, error) {
	backup, err := bag.Open(dir)
	if err != nil {
		return nil, err
	}
	defer backup.Close()
	catalog := catalogPath(backup.Manifest)
	if catalog == "" {
		return nil, fmt.Errorf("%s is a bag, but not a fieldbook backup", dir)
	}
	var about summary
	if err := readJSON(backup, catalog+summaryFile, func(d *json.Decoder) error { return d.Decode(&about) }); err != nil {
		return nil, err
	}
	if err := schema.MigrateFor(ctx, pool, about.SchemaVersion); err != nil {
		return nil, err
	}
	var lost []Damage
	err = pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error {
		if err := restoreCatalog(ctx, tx, backup, catalog); err != nil {
			return err
		}
		files, err := originals.List(ctx, tx, nil)
		if err != nil {
			return err
		}
		lost, err = restoreOriginals(ctx, tx, backup, files, progress)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("restore: %w", err)
	}
	return lost, schema.Migrate(ctx, pool)
}

// readJSON decodes a file of the backup, and proves it against the manifest.
func readJSON(backup *bag.Bag, path string, decode func(*json.Decoder) error) error {
	if err := backup.Check(path); err != nil {
		return err
	}
	f, err := backup.Read(path)
	if err != nil {
		return err
	}
	defer f.Close()
	if err := decode(json.NewDecoder(f)); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func restoreCatalog(ctx context.Context, tx pgx.Tx, backup *bag.Bag, dir string) error {
	tables, err := catalogTables(ctx, tx)
	if err != nil {
		return err
	}
	for _, t := range tables {
		var used bool
		if _, err := tx.Exec(ctx, "LOCK "+t.SQL()+" IN EXCLUSIVE MODE"); err != nil {
			return err
		}
		if err := tx.QueryRow(ctx, "SELECT EXISTS (SELECT FROM "+t.SQL()+")").Scan(&used); err != nil {
			return err
		}
		if used {
			return fmt.Errorf("the database is not empty (%s.%s has rows): name a new database or data folder, "+
				"or run 'fieldbook reprocess --outdated' to finish a restore that was interrupted", t.Schema, t.Name)
		}
		if err := readJSON(backup, dir+t.file(), func(d *json.Decoder) error { return insertRows(ctx, tx, t.Relation, d) }); err != nil {
			return err
		}
		if err := advanceIDs(ctx, tx, t.Relation); err != nil {
			return err
		}
	}
	_, err = tx.Exec(ctx, `UPDATE survey.readings SET parser = NULL WHERE NOT rejected`)
	return err
}

// insertRows inserts the rows of a JSON array, some thousands at a time.
func insertRows(ctx context.Context, tx pgx.Tx, r pg.Relation, array *json.Decoder) error {
	const batchSize = 2000
	sql := fmt.Sprintf(`INSERT INTO %[1]s (%[2]s) OVERRIDING SYSTEM VALUE SELECT %[2]s FROM json_populate_recordset(NULL::%[1]s, $1)`,
		r.SQL(), r.ColumnList())
	if _, err := array.Token(); err != nil {
		return err
	}
	for array.More() {
		var batch []string
		for len(batch) < batchSize && array.More() {
			var row json.RawMessage
			if err := array.Decode(&row); err != nil {
				return err
			}
			batch = append(batch, string(row))
		}
		if _, err := tx.Exec(ctx, sql, "["+strings.Join(batch, ",")+"]"); err != nil {
			return err
		}
	}
	return nil
}

// advanceIDs makes new rows take ids after the restored ones.
func advanceIDs(ctx context.Context, tx pgx.Tx, r pg.Relation) error {
	rows, _ := tx.Query(ctx, `SELECT c FROM unnest($2::text[]) c WHERE pg_get_serial_sequence($1, c) IS NOT NULL`, r.SQL(), r.Columns)
	columns, err := pgx.CollectRows(rows, pgx.RowTo[string])
	for _, column := range columns {
		sql := fmt.Sprintf(`SELECT setval(pg_get_serial_sequence($1, $2), max(%s)) FROM %s`, pgx.Identifier{column}.Sanitize(), r.SQL())
		if _, err := tx.Exec(ctx, sql, r.SQL(), column); err != nil {
			return err
		}
	}
	return err
}

// restoreOriginals copies files from a backup. One that is missing or damaged
// there costs only itself.
func restoreOriginals(ctx context.Context, tx pgx.Tx, backup *bag.Bag, files []originals.StoredFile, progress func(bytes, total int64)) ([]Damage, error) {
	var lost []Damage
	paths, total := originalPaths(backup.Manifest), totalSize(files)
	for _, f := range files {
		path, listed := paths[bag.Sum(f.SHA256)]
		if !listed {
			path = originalPath(f)
		}
		switch err := backup.Check(path); {
		case errors.Is(err, fs.ErrNotExist), errors.Is(err, bag.ErrCorrupt):
			lost = append(lost, Damage{File: f.ID, Name: f.Name, Problem: "the backup has no sound copy: " + err.Error()})
		case err != nil:
			return nil, err
		default:
			if err := restoreOriginal(ctx, tx, backup, path, f); err != nil {
				return nil, fmt.Errorf("%s: %w", f.Name, err)
			}
		}
		if progress != nil {
			progress(f.Size, total)
		}
	}
	return lost, nil
}

func restoreOriginal(ctx context.Context, tx pgx.Tx, backup *bag.Bag, path string, f originals.StoredFile) error {
	source, err := backup.Read(path)
	if err != nil {
		return err
	}
	defer source.Close()
	if err := originals.CopyChunks(ctx, tx, f.ID, source, f.Size); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, source) // reaching the end proves what was copied
	return err
}

// Repair replaces the chunks of damaged files with the copies in a backup, and
// returns those for which it has no sound copy. This is the one way in which
// chunks are ever deleted, and it needs the owner of the tables.
func Repair(ctx context.Context, pool *pgxpool.Pool, dir string, files []originals.StoredFile) (lost []Damage, err error) {
	backup, err := bag.Open(dir)
	if err != nil {
		return nil, err
	}
	defer backup.Close()
	paths := originalPaths(backup.Manifest)
	err = pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, `ALTER TABLE archive.chunks DISABLE TRIGGER never_changed`); err != nil {
			return err
		}
		for _, f := range files {
			// What is left of a file stays unless there is something better.
			if backup.Check(paths[bag.Sum(f.SHA256)]) != nil {
				continue
			}
			if _, err := tx.Exec(ctx, `DELETE FROM archive.chunks WHERE file_id = $1`, f.ID); err != nil {
				return err
			}
		}
		if lost, err = restoreOriginals(ctx, tx, backup, files, nil); err != nil {
			return err
		}
		_, err := tx.Exec(ctx, `ALTER TABLE archive.chunks ENABLE TRIGGER never_changed`)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("repair: %w", err)
	}
	return lost, nil
}
