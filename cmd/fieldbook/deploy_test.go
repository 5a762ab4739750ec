package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The deployment files are not run by any test, so at least their command lines must parse.
func TestDeploymentFilesUseRealCommands(t *testing.T) {
	t.Parallel()
	c := newCLIAt(t, "")
	for file, pattern := range map[string]string{
		"Dockerfile":               `(?m)^CMD \[(.*)\]`,
		"docker-compose.yml":       `(?m)(?:command: \[|run --rm fieldbook )([^\]\n]*)`,
		"deploy/fieldbook.service": `(?m)^ExecStart=\S+ (.*)`,
	} {
		lines := regexp.MustCompile(pattern).FindAllStringSubmatch(contentOf(t, filepath.Join("..", "..", file)), -1)
		if len(lines) == 0 {
			t.Errorf("no command in %s", file)
		}
		for _, line := range lines {
			args := strings.Fields(strings.NewReplacer(`"`, "", ", ", " ").Replace(line[1]))
			wantText(t, c.ok(append(args, "--help")...), "fieldbook "+args[0])
		}
	}
	c.ok("check", sample(controlSample), "--config", filepath.Join("..", "..", "deploy", "compose.config.yaml"))
}
