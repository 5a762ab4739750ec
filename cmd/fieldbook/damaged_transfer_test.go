package main

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"fieldbook/migrations"
)

func TestExportsOfADamagedJobSaySo(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", filepath.Join("..", "..", "testdata", "cases", "damaged-resealed.sdr"))
	for _, format := range []string{"native", "sdr33", "sdr2x"} {
		r := c.want(exitDone, "export", "F10", "--as", format)
		if !strings.Contains(r.stdout, "13NMSOURCE DAMAGED") || !strings.Contains(r.stderr, "failed its checksum") {
			t.Errorf("as %s: %+v", format, r)
		}
	}
}

func TestStoredJobsLearnTheirIntegrityFromTheirFindings(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	sound := contentOf(t, sample("quarry-road.sdr"))
	cutOff, _, _ := strings.Cut(sound, "39KI")
	c.pipe("", "ingest", filepath.Join("..", "..", "testdata", "cases", "damaged-resealed.sdr"),
		c.file("three.sdr", strings.Replace(sound, "812.400", "812.900", 1)+sound+cutOff))
	const (
		sql  = "SELECT string_agg(coalesce(integrity, '?'), ' ' ORDER BY name = 'F10', first_line) FROM survey.jobs"
		want = "damaged damaged damaged verified verified verified ? cut-off damaged"
	)
	check := fmt.Sprintf("DO $$ BEGIN ASSERT (%s) = '%s', (%[1]s); END $$", sql, want)
	migration, err := fs.ReadFile(migrations.FS, "0021_transfers_and_roads.up.sql")
	if err != nil {
		t.Fatal(err)
	}
	fill := regexp.MustCompile(`(?s)WITH endings.*?;`).Find(migration)
	for _, statement := range []string{check, "UPDATE survey.jobs SET integrity = NULL", string(fill), check} {
		if err := c.exec(statement); err != nil {
			t.Fatalf("%s: %v", statement, err)
		}
	}
}
