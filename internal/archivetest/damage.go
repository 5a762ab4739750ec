package archivetest

import (
	"testing"

	"github.com/jackc/pgx/v5"

	"fieldbook/store"
)

// Damage flips a bit in the first byte of an archived file, past the archive's guards.
func Damage(tb testing.TB, s *store.Store, file store.FileID) {
	tb.Helper()
	err := pgx.BeginFunc(tb.Context(), s.Pool(), func(tx pgx.Tx) error {
		if _, err := tx.Exec(tb.Context(), `SET LOCAL session_replication_role = replica`); err != nil {
			return err
		}
		return tx.QueryRow(tb.Context(), `
			UPDATE archive.chunks SET data = set_byte(data, 0, get_byte(data, 0) # 1) WHERE file_id = $1 AND seq = 0
			RETURNING file_id`, file).Scan(&file)
	})
	if err != nil {
		tb.Fatalf("damage file %d: %v", file, err)
	}
}
