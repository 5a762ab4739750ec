package inbox

import (
	"context"
	"crypto/sha256"
	"fmt"
	"path/filepath"

	"github.com/jackc/pgx/v5"

	"fieldbook/store"
)

// ledger keeps, for the files of one inbox, the last state in which each one's
// content was found in the archive. It lives in the archive's database, so that
// a restore to an earlier day takes it back too.
type ledger struct {
	store  *store.Store
	folder string // absolute
}

func (l ledger) place(name string) []byte {
	sum := sha256.Sum256([]byte(filepath.Join(l.folder, name)))
	return sum[:]
}

// vouchesFor returns those of the files that are still in the state recorded.
func (l ledger) vouchesFor(ctx context.Context, files []*file) (map[*file]bool, error) {
	vouched := map[*file]bool{}
	if len(files) == 0 {
		return vouched, nil
	}
	places := make([][]byte, len(files))
	for i, f := range files {
		places[i] = l.place(f.path)
	}
	rows, _ := l.store.Pool().Query(ctx, `
		SELECT n, size, modified, changed FROM unnest($1::bytea[]) WITH ORDINALITY asked (place, n)
		JOIN queue.inbox_files USING (place)`, places)
	var (
		n        int
		recorded stamp
	)
	_, err := pgx.ForEachRow(rows, []any{&n, &recorded.Size, &recorded.Modified, &recorded.Changed}, func() error {
		vouched[files[n-1]] = files[n-1].stamp == recorded
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("look for files read before: %w", err)
	}
	return vouched, nil
}

func (l ledger) record(ctx context.Context, f *file) error {
	_, err := l.store.Pool().Exec(ctx, `
		INSERT INTO queue.inbox_files (place, size, modified, changed) VALUES ($1, $2, $3, $4)
		ON CONFLICT (place) DO UPDATE SET size = $2, modified = $3, changed = $4`,
		l.place(f.path), f.stamp.Size, f.stamp.Modified, f.stamp.Changed)
	if err != nil {
		return fmt.Errorf("note that %s is archived: %w", f.path, err)
	}
	return nil
}
