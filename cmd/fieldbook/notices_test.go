package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestAReleaseCarriesTheLicencesOfWhatItLinks(t *testing.T) {
	t.Parallel()
	notices, err := exec.CommandContext(t.Context(), "sh", filepath.Join(projectRoot, "scripts", "notices")).Output()
	if err != nil {
		t.Fatal(err)
	}
	wantText(t, string(notices), "The Go Authors", "github.com/jackc/pgx/v5 v", "Jack Christensen",
		"github.com/riverqueue/river v", "Mozilla Public License", "github.com/spf13/cobra v", "Apache License", "Bigelow & Holmes")
	if strings.Contains(string(notices), "testcontainers") {
		t.Error("a module that only tests use is listed")
	}
	wantText(t, contentOf(t, filepath.Join(projectRoot, "scripts", "dist")), "scripts/notices")
}
