package pgtest

import (
	"errors"
	"os"
	"testing"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5/pgconn"
)

func TestMain(m *testing.M) { os.Exit(Main(m)) }

func TestURLGivesPrivateDatabasesAndDropsThem(t *testing.T) {
	t.Setenv(envKeep, "")
	var used string
	t.Run("user", func(t *testing.T) {
		used = URL(t)
		for _, database := range []string{used, URL(t)} {
			if err := execute(database, "CREATE TABLE mark (name text)"); err != nil {
				t.Fatal(err)
			}
		}
	})
	err := execute(used, "SELECT 1")
	if pgErr, ok := errors.AsType[*pgconn.PgError](err); !ok || pgErr.Code != pgerrcode.InvalidCatalogName {
		t.Errorf("connecting after the test ended: %v, want no such database", err)
	}
}
