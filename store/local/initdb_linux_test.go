package local

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

func TestAFirstStartThatStoppedBeforeItsDatabaseIsFinished(t *testing.T) {
	t.Parallel()
	s := newServer(t, "unfinished")
	url := start(t, s)
	marker := filepath.Join(status(t, s).DataDir, unfinishedFile)
	maintenance := strings.Replace(url, "/"+database+"?", "/postgres?", 1)
	for _, step := range []string{"SELECT 1", "DROP DATABASE " + database + " WITH (FORCE)"} {
		conn, err := pgconn.Connect(t.Context(), maintenance)
		check(t, err)
		check(t, errors.Join(conn.Exec(t.Context(), step).Close(), conn.Close(t.Context()), os.WriteFile(marker, nil, 0o600)))
		if got := ask(t, start(t, s), "SELECT current_database()::text"); got != database {
			t.Errorf("after %s the database is %q", step, got)
		}
	}
}
