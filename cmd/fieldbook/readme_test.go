package main

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestTheReadmesCommandsRun(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	session := regexp.MustCompile("(?s)```sh\n(.*?)```").FindStringSubmatch(contentOf(t, filepath.Join(projectRoot, "README.md")))
	var output strings.Builder
	for _, line := range commandLine.FindAllStringSubmatch(session[1], -1) {
		args := shellWords(line[1])
		for i, arg := range args {
			if strings.HasPrefix(arg, "testdata") {
				args[i] = filepath.Join(projectRoot, arg)
			} else if i > 0 && slices.Contains([]string{"-o", "backup"}, args[i-1]) {
				args[i] = filepath.Join(c.dir, arg)
			}
		}
		output.WriteString(c.ok(args...))
	}
	wantText(t, output.String(), "1030.250", "CEDAR FORK GAGE", "KERN")
	if contentOf(t, filepath.Join(c.dir, "as-received.sdr")) != contentOf(t, sample(controlSample)) {
		t.Error("the export is not the file as received")
	}
}
