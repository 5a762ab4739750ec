//go:build compat

package compat

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fieldbook/internal/pgtest"
)

func TestReleases(t *testing.T) {
	sources := map[string]string{}
	for _, r := range Releases { // first, so that a missing history is told at once
		sources[r.Commit] = checkOut(t, r.Commit)
	}
	today := compile(t, "../..")
	for _, r := range Releases {
		t.Run(r.Commit, func(t *testing.T) {
			release := compile(t, sources[r.Commit])
			t.Run("source", func(t *testing.T) { compareSources(t, r, release, today) })
			t.Run("archive", func(t *testing.T) { upgrade(t, release, today) })
		})
	}
}

func compareSources(t *testing.T, r Release, release, today build) {
	t.Helper()
	was, is := must(LoadModule(t.Context(), release.source))(t), must(LoadModule(t.Context(), today.source))(t)
	for _, change := range BrokenNames(was, is) {
		t.Errorf("Go names: %s", change)
	}
	wantKept(t, "JSON keys of Go types", JSONTags(was), JSONTags(is))
	wantKept(t, "commands and flags", release.probe(t, "commands"), today.probe(t, "commands"))
	wantKept(t, "routes", release.probe(t, "routes"), today.probe(t, "routes"))
	then, now := os.DirFS(release.source), os.DirFS(today.source)
	wantKept(t, "finding codes", must(FindingCodes(then))(t), must(FindingCodes(now))(t))
	wantKept(t, "migrations", must(Migrations(then, r.EditedMigrations))(t), must(Migrations(now, nil))(t))
}

// upgrade has the release make an archive and a backup, and today's build open both.
func upgrade(t *testing.T, release, today build) {
	t.Helper()
	// The release makes its own server, in a folder that pgtest clears away.
	server := pgtest.Server(t)
	server.Stop()
	check(t, os.RemoveAll(filepath.Join(server.Dir, "fieldbook-db")))
	managed := []string{"--data-dir", server.Dir}
	old := user{release, t, managed}
	held := old.fill()

	// A path is queued once, so each build has an inbox of its own.
	inbox := func() string {
		return filepath.Dir(write(t, t.TempDir(), "job.sdr", must(os.ReadFile(old.sample(samples[0])))(t)))
	}
	wantEveryPrinterRun(t, release.probe(t, "commands"))
	printed, reports, routes := old.printed(inbox()), old.reports(), release.probe(t, "routes")

	old.pauseQueue(true)
	oldSite := old.serve()
	held.leaveWaiting(oldSite)
	api := oldSite.openAPI()
	pages, unanswered := oldSite.visit(routes, held.token, held.tickets[0])
	for _, route := range unanswered {
		t.Errorf("the release gives no answer to %s: add to wildcards", route)
	}
	oldSite.stop()
	old.pauseQueue(false)
	if waiting := string(old.run("queue", "--state", "waiting", "--json")); strings.Count(waiting, "\n") != len(held.tickets) {
		t.Fatalf("the release leaves waiting:\n%s", waiting)
	}
	held.cells, held.effects = old.contents()
	backup := filepath.Join(t.TempDir(), "backup")
	old.run("backup", backup)
	old.run("db", "stop")

	t.Run("opened", func(t *testing.T) {
		at := user{today, t, managed}.serve()
		for _, path := range held.tickets {
			at.until(func() (bool, string) {
				got := at.ticket(path, held.token)
				return got.State == "done" && got.Results[0].Status == "ingested", path + " is " + got.State
			})
		}
		held.wantWhole(at)
		held.wantReaderAdmitted(at.user, at.reports())
		wantKept(t, "reports", reports, at.reports())
		wantKept(t, "OpenAPI", api, at.openAPI())
		answers, _ := at.visit(routes, held.token, held.tickets[0])
		wantKept(t, "pages and answers", pages, answers)
		wantKept(t, "JSON keys of commands", printed, at.printed(inbox()))
	})
	t.Run("restored", func(t *testing.T) {
		u := user{today, t, []string{"--database-url", pgtest.URL(t)}}
		u.runTroubled("restore", backup)
		held.wantWhole(u.serve())
		u.run("db", "gis")
		wantKept(t, "reports", reports, u.reports())
		u.run("backup", backup) // an office goes on using its folder
	})
}

func wantKept(t *testing.T, what string, release, today Surface) {
	t.Helper()
	if len(release.Offers) == 0 {
		t.Errorf("%s: nothing was found in the release to compare", what)
	}
	t.Logf("%s: compared %d", what, len(release.Offers))
	for _, change := range Broken(release, today) {
		t.Errorf("%s: %s", what, change)
	}
}
