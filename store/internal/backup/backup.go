// Package backup copies the archive out, brings it back, and checks it for damage.
package backup

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"fieldbook/store/internal/bag"
	"fieldbook/store/internal/originals"
	"fieldbook/store/internal/pg"
	"fieldbook/store/internal/schema"
)

// The payload of a backup. This layout is a storage format.
const (
	originalsDir = "originals/"
	catalogDir   = "catalog/"
	summaryFile  = "backup.json"
)

const backupReadme = `This is a backup of a fieldbook archive, as a BagIt bag (RFC 8493).

data/originals/  Every file that was taken in, unchanged, under its SHA-256 and its name.
data/catalog/    One JSON file per table: arrivals, job ids, projects and decisions.
                 A file_id there is an id in archive.files.json, which gives the SHA-256.

To check it:    sha256sum -c manifest-sha256.txt
To restore it:  fieldbook restore THIS-FOLDER
`

// summary describes a backup.
type summary struct {
	SchemaVersion uint      `json:"schema_version"`
	TakenAt       time.Time `json:"taken_at"`
}

// BackupOptions guide a Backup.
type BackupOptions struct {
	// Rehash reads the originals that the backup already has, and replaces any
	// that are damaged. Without it only their sizes are compared.
	Rehash bool
	// Progress, if set, is told the size of each file done, and of all of them.
	Progress func(bytes, total int64)
}

// BackupReport says what a Backup did.
type BackupReport struct {
	Files, Copied int
	CopiedBytes   int64
	// Damaged lists originals that could not be copied, and are not in the backup.
	Damaged []Damage
}

// Backup writes the archive as it stands at one moment into a BagIt bag, or
// brings an earlier backup of it up to date. Ingest may go on meanwhile.
func Backup(ctx context.Context, pool *pgxpool.Pool, dir string, opts BackupOptions) (BackupReport, error) {
	update, err := bag.Begin(dir)
	if err != nil {
		return BackupReport{}, err
	}
	defer update.Close()
	state, err := schema.State(ctx, pool)
	if err != nil {
		return BackupReport{}, err
	}
	// Originals never change, so only the catalog needs the snapshot, and it
	// is not held through hours of copying.
	var files []originals.StoredFile
	err = pg.Snapshot(ctx, pool, func(tx pgx.Tx) error {
		if files, err = originals.List(ctx, tx, nil); err != nil {
			return err
		}
		if err := requireSameArchive(update.Manifest, files, dir); err != nil {
			return err
		}
		return writeCatalog(ctx, tx, update, summary{state.Version, time.Now().UTC()})
	})
	if err != nil {
		return BackupReport{}, err
	}
	report, err := copyOriginals(ctx, pool, update, files, opts)
	if err != nil {
		return report, err
	}
	return report, update.Commit(backupReadme)
}

// requireSameArchive keeps a scheduled backup of an emptied or mistaken
// database from wiping out the one good copy.
func requireSameArchive(manifest map[string]bag.Sum, files []originals.StoredFile, dir string) error {
	strangers := originalPaths(manifest)
	for _, f := range files {
		delete(strangers, bag.Sum(f.SHA256))
	}
	foreign := len(manifest) > 0 && catalogPath(manifest) == ""
	if len(strangers) > 0 || foreign {
		return fmt.Errorf("%s holds files that this archive lacks, so it is the backup of another: restore from it, or name another folder", dir)
	}
	return nil
}

// originalPaths returns where a backup has each original.
func originalPaths(manifest map[string]bag.Sum) map[bag.Sum]string {
	paths := map[bag.Sum]string{}
	for path, sum := range manifest {
		if strings.HasPrefix(path, originalsDir) {
			paths[sum] = path
		}
	}
	return paths
}

// catalogPath returns the folder of a backup's catalog, or "" if it has none.
func catalogPath(manifest map[string]bag.Sum) string {
	for path := range manifest {
		if dir, ok := strings.CutSuffix(path, summaryFile); ok && strings.HasPrefix(dir, catalogDir) {
			return dir
		}
	}
	return ""
}

// catalogTable is a table that a backup holds, or some of its rows.
type catalogTable struct {
	pg.Relation
	where string
}

func (t catalogTable) file() string { return t.Schema + "." + t.Name + ".json" }

// catalogTables lists what a backup holds beside the originals: all that cannot
// be derived, how each file was read, and why the rejected ones were rejected.
func catalogTables(ctx context.Context, db pg.Querier) ([]catalogTable, error) {
	var tables []catalogTable
	for _, schema := range []string{"archive", "survey"} {
		all, err := pg.Relations(ctx, db, schema)
		if err != nil {
			return nil, err
		}
		for _, r := range all {
			switch name := r.Schema + "." + r.Name; {
			case name == "survey.findings":
				tables = append(tables, catalogTable{r, "file_id IN (SELECT file_id FROM survey.readings WHERE rejected)"})
			case name == "survey.readings", schema == "archive" && !slices.Contains([]string{"chunks", "spare_chunks", "seals", "identity"}, r.Name):
				tables = append(tables, catalogTable{r, "true"})
			}
		}
	}
	return tables, nil
}

// writeCatalog writes into a folder of its own, so that the catalog of the
// last backup stays whole until this one is committed.
func writeCatalog(ctx context.Context, tx pgx.Tx, update *bag.Update, about summary) error {
	dir := catalogDir + about.TakenAt.Format("20060102T150405.000000Z") + "/"
	tables, err := catalogTables(ctx, tx)
	if err != nil {
		return err
	}
	if _, err := tx.Exec(ctx, `SET LOCAL TimeZone = 'UTC'; SET LOCAL bytea_output = 'hex'; SET LOCAL extra_float_digits = 1`); err != nil {
		return err
	}
	for _, t := range tables {
		if err := update.Add(dir+t.file(), func(w io.Writer) error { return writeTable(ctx, tx, w, t) }); err != nil {
			return fmt.Errorf("back up %s.%s: %w", t.Schema, t.Name, err)
		}
	}
	return update.Add(dir+summaryFile, func(w io.Writer) error { return json.NewEncoder(w).Encode(about) })
}

// writeTable writes a JSON array with a row on each line.
func writeTable(ctx context.Context, tx pgx.Tx, w io.Writer, t catalogTable) error {
	rows, _ := tx.Query(ctx, fmt.Sprintf(`SELECT row_to_json(t)::text FROM %s t WHERE %s ORDER BY t.%s`,
		t.SQL(), t.where, pgx.Identifier{t.Columns[0]}.Sanitize()))
	var row string
	separator := ""
	fmt.Fprint(w, "[") // the bag's writer keeps its first error
	_, err := pgx.ForEachRow(rows, []any{&row}, func() error {
		_, err := fmt.Fprintf(w, "%s\n%s", separator, row)
		separator = ","
		return err
	})
	fmt.Fprint(w, "\n]\n")
	return err
}

func copyOriginals(ctx context.Context, pool *pgxpool.Pool, update *bag.Update, files []originals.StoredFile, opts BackupOptions) (BackupReport, error) {
	report := BackupReport{Files: len(files)}
	known, total := originalPaths(update.Manifest), totalSize(files)
	for _, f := range files {
		sum := bag.Sum(f.SHA256)
		path, listed := known[sum]
		if !listed {
			path = originalPath(f)
		}
		if spoilt := listed && opts.Rehash && update.Check(path) != nil; spoilt || !update.Reuse(path, sum, f.Size) {
			switch err := update.Add(path, func(w io.Writer) error { return originals.Write(ctx, pool, w, f.ID) }); {
			case errors.Is(err, originals.ErrDamaged):
				report.Damaged = append(report.Damaged, Damage{File: f.ID, Name: f.Name, Problem: err.Error()})
			case err != nil:
				return report, fmt.Errorf("back up %s: %w", f.Name, err)
			default:
				report.Copied++
				report.CopiedBytes += f.Size
			}
		}
		if opts.Progress != nil {
			opts.Progress(f.Size, total)
		}
	}
	return report, ctx.Err()
}

func totalSize(files []originals.StoredFile) (total int64) {
	for _, f := range files {
		total += f.Size
	}
	return total
}

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9._-]+`)

// originalPath names a file by its hash, followed by as much of its own name
// as is safe on every file system.
func originalPath(f originals.StoredFile) string {
	const longest = 60
	name := unsafeInName.ReplaceAllString(f.Name, "_")
	name = strings.TrimRight(name[max(len(name)-longest, 0):], ".")
	return fmt.Sprintf("%s%x/%x-%s", originalsDir, f.SHA256[:1], f.SHA256, name)
}
