package backup

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/bag"
	"fieldbook/store/internal/pg"
)

// summary describes a catalog.
type summary struct {
	SchemaVersion uint      `json:"schema_version"`
	TakenAt       time.Time `json:"taken_at"`
	// ArchiveID is empty if the schema had no identity.
	ArchiveID string `json:"archive_id"`
}

// catalogTable is a table that a backup holds, or some of its rows. Its first
// column is its key, or the start of it.
type catalogTable struct {
	pg.Relation
	where string
}

func (t catalogTable) String() string { return t.Schema + "." + t.Name }

func (t catalogTable) file() string { return t.String() + ".json" }

func (t catalogTable) key() string { return pgx.Identifier{t.Columns[0]}.Sanitize() }

// notInCatalog lists the tables of schema archive that a backup holds in
// another way, or that a restore makes again.
var notInCatalog = []string{"chunks", "spare_chunks", "identity", "seals"}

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
			case name == "survey.readings", schema == "archive" && !slices.Contains(notInCatalog, r.Name):
				tables = append(tables, catalogTable{r, "true"})
			}
		}
	}
	return tables, nil
}

// plainJSON makes rows give the same JSON in every session.
const plainJSON = `SET LOCAL TimeZone = 'UTC'; SET LOCAL bytea_output = 'hex'; SET LOCAL extra_float_digits = 1`

// nextCatalog names a catalog by its time, and after the last one even if the clock was set back.
func nextCatalog(now time.Time, earlier []string) string {
	if len(earlier) > 0 {
		if last, err := time.Parse(catalogLayout, earlier[0]); err == nil && now.Before(last.Add(time.Microsecond)) {
			now = last.Add(time.Microsecond)
		}
	}
	return now.UTC().Format(catalogLayout)
}

// writeCatalog writes each file twice, into a folder of its own, so that the
// catalog of the last backup stays whole until this one is committed.
func writeCatalog(ctx context.Context, tx pgx.Tx, update *bag.Update, catalog string, tables []catalogTable, about summary) error {
	for _, dir := range []string{"", secondCopy} {
		for _, t := range tables {
			if err := update.Add(catalogPath(catalog, dir+t.file()), func(w io.Writer) error { return writeTable(ctx, tx, w, t) }); err != nil {
				return fmt.Errorf("back up %s: %w", t, err)
			}
		}
		if err := update.Add(catalogPath(catalog, dir+summaryFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(about) }); err != nil {
			return err
		}
	}
	return nil
}

// writeTable writes a JSON array with a row on each line.
func writeTable(ctx context.Context, tx pgx.Tx, w io.Writer, t catalogTable) error {
	rows, _ := tx.Query(ctx, fmt.Sprintf(`SELECT row_to_json(t)::text FROM %s t WHERE %s ORDER BY t.%s, 1`, t.SQL(), t.where, t.key()))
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

// How many earlier catalogs a backup keeps.
const (
	keptRecent  = 5
	keptMonthly = 12
)

// worthKeeping picks from catalogs, the newest first: the most recent ones, and
// the first of each of the latest months that have any.
func worthKeeping(catalogs []string) (kept []string) {
	const month = len("200601")
	months := 0
	for i, name := range catalogs {
		first := i == len(catalogs)-1 || catalogs[i+1][:month] != name[:month]
		if first {
			months++
		}
		if i < keptRecent || first && months <= keptMonthly {
			kept = append(kept, name)
		}
	}
	return kept
}

// keepCatalogs carries earlier catalogs over, with one copy of each file.
func keepCatalogs(ctx context.Context, update *bag.Update, old *folder) error {
	for _, catalog := range worthKeeping(old.catalogs) {
		files := map[string]bool{}
		for path := range old.sizes {
			if file, ok := strings.CutPrefix(path, catalogPath(catalog, "")); ok {
				files[strings.TrimPrefix(file, secondCopy)] = true
			}
		}
		for _, file := range slices.Sorted(maps.Keys(files)) {
			if err := keepCatalogFile(ctx, update, old, catalog, file); err != nil {
				return fmt.Errorf("keep catalog %s: %w", catalog, err)
			}
		}
	}
	return nil
}

func keepCatalogFile(ctx context.Context, update *bag.Update, old *folder, catalog, file string) error {
	path := catalogPath(catalog, file)
	if !strings.HasSuffix(strings.TrimSuffix(file, damagedSuffix), ".json") || unsafeInName.MatchString(file) {
		return nil // left by a file manager
	}
	found, err := old.sound(ctx, catalog, file)
	switch {
	case err != nil:
		return err
	case found == nil:
		// Under its own name, the new manifest would vouch for the damage.
		found = &soundCopy{path: path, corrected: append([]byte{}, old.content(path)...)}
		path = strings.TrimSuffix(path, damagedSuffix) + damagedSuffix
	case found.path == path && found.corrected == nil && update.Reuse(path, found.sum, old.sizes[path]):
		return nil
	}
	return update.Add(path, func(w io.Writer) error {
		r, err := old.open(found)
		if err != nil {
			return err
		}
		defer r.Close()
		_, err = io.Copy(w, r)
		return err
	})
}
