package table

import (
	"errors"
	"os"
	"testing"

	"github.com/jackc/pgx/v5"

	"fieldbook/internal/pgtest"
	"fieldbook/store/internal/pg"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

func TestPanicWhileRowsAreCopiedCostsOnlyTheFile(t *testing.T) {
	t.Parallel()
	pool, err := pg.Connect(t.Context(), pgtest.URL(t))
	if err != nil {
		t.Fatal(err)
	}
	defer pool.Close()
	if _, err := pool.Exec(t.Context(), `CREATE TABLE shots (line integer)`); err != nil {
		t.Fatal(err)
	}
	err = pgx.BeginFunc(t.Context(), pool, func(tx pgx.Tx) error {
		return Copy(t.Context(), tx, "public.shots", Source{[]string{"line"}, []any{Integer(new(int))}, func() (bool, error) { panic("a faulty reader") }})
	})
	if !errors.Is(err, pg.ErrUnfit) {
		t.Errorf("got %v, want ErrUnfit", err)
	}
}
