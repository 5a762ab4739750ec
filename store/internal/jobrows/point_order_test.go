package jobrows

import (
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/jackc/pgx/v5"

	"fieldbook/internal/pgtest"
	"fieldbook/survey"
)

func TestPointsAreOrderedAsPostgreSQLOrdersTheirKeys(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"0", "00", "1", "9", "A", "a", "Ä", " ", "CONTROL-"}
	points, keys := make([]survey.PointVersion, 2000), make([]string, 2000)
	for i := range points {
		for range 1 + random.IntN(4) {
			points[i].Name += pieces[random.IntN(len(pieces))]
		}
		keys[i] = survey.PointKey(points[i].Name)
	}

	conn, err := pgx.Connect(t.Context(), pgtest.URL(t))
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close(t.Context())
	rows, _ := conn.Query(t.Context(), `SELECT n - 1 FROM unnest($1::text[]) WITH ORDINALITY k (key, n) ORDER BY key COLLATE "C", n`, keys)
	want, err := pgx.CollectRows(rows, pgx.RowTo[int32])
	if err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(keyOrder(points), want, func(p keyedPoint, position int32) bool { return p.position == position }) {
		t.Error("the points are not in the order of their index")
	}
}

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }
