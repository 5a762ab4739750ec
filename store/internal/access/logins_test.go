package access_test

import (
	"context"
	"crypto/rand"
	"os"
	"strings"
	"testing"

	"fieldbook/internal/archivetest"
	"fieldbook/internal/pgtest"
	"fieldbook/store"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

// addReader makes a reporting login in an archive.
func addReader(t *testing.T, archive string) (name, password string) {
	t.Helper()
	s, err := store.Open(t.Context(), archive)
	if err != nil {
		t.Fatal(err)
	}
	name = "test_" + strings.ToLower(rand.Text())
	t.Cleanup(func() {
		defer s.Close()
		if err := s.RemoveReader(context.Background(), name); err != nil {
			t.Error(err)
		}
	})
	if password, err = s.AddReader(t.Context(), name); err != nil {
		t.Fatal(err)
	}
	return name, password
}

func wantDenied(t *testing.T, login, sql string) {
	t.Helper()
	if _, err := pgtest.Try(t, login, "BEGIN READ WRITE; "+sql); err == nil || !strings.Contains(err.Error(), "permission denied") {
		t.Errorf("%s gave %v, want it denied", sql, err)
	}
}

func TestALoginStoresNothing(t *testing.T) {
	t.Parallel()
	archive := archivetest.URL(t)
	name, password := addReader(t, archive)
	for _, sql := range []string{
		"SELECT lo_create(0)", "SELECT lo_creat(-1)", "SELECT lo_from_bytea(0, 'x')", "CREATE TABLE public.mine ()", "CREATE SCHEMA mine",
		"SELECT survey.run_confined('SELECT 1')",
	} {
		wantDenied(t, pgtest.As(t, archive, name, password), sql)
	}
}

// From PostgreSQL 16, an owner cannot add members to a role that another owner made.
func TestEachOwnerOnAServerAddsLoginsThatReadOnlyTheirArchive(t *testing.T) {
	t.Parallel()
	archives := []string{pgtest.OwnedURL(t, "CREATEROLE"), pgtest.OwnedURL(t, "CREATEROLE")}
	var logins [2][2]string
	for i, archive := range archives {
		logins[i][0], logins[i][1] = addReader(t, archive)
	}
	for i, login := range logins {
		if got := pgtest.Run(t, pgtest.As(t, archives[i], login[0], login[1]), "SELECT count(*) FROM jobs"); got != "0" {
			t.Errorf("the login counts %q jobs", got)
		}
		wantDenied(t, pgtest.As(t, archives[1-i], login[0], login[1]), "SELECT count(*) FROM report.jobs")
	}
}
