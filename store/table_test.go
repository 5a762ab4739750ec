package store

import (
	"errors"
	"os"
	"testing"

	"github.com/jackc/pgx/v5"

	"fieldbook/internal/pgtest"
	"fieldbook/survey"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

func TestPanicWhileRowsAreCopiedCostsOnlyTheFile(t *testing.T) {
	t.Parallel()
	s, err := Open(t.Context(), pgtest.URL(t))
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	err = pgx.BeginFunc(t.Context(), s.pool, func(tx pgx.Tx) error {
		return pointVersions.copy(t.Context(), tx, 1, func(*survey.PointVersion) (bool, error) { panic("a faulty reader") })
	})
	if !errors.Is(err, ErrUnfit) {
		t.Errorf("got %v, want ErrUnfit", err)
	}
}
