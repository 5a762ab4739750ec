// Package xmltest has libxml2 read what our writers write, so that a mistake of
// Go's encoder cannot be hidden by the same one in its decoder.
package xmltest

import (
	"bytes"
	"fmt"
	"os/exec"
	"strings"
	"testing"
)

// Lint runs xmllint on a document and returns what it prints. Any complaint is
// an error, since it only warns of some faults.
func Lint(tb testing.TB, document []byte, args ...string) (string, error) {
	tb.Helper()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(tb.Context(), "xmllint", append(args, "--nonet", "-")...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(document), &stdout, &stderr
	if err := cmd.Start(); err != nil {
		tb.Fatalf("xmllint, of Debian's libxml2-utils: %v", err)
	}
	if err := cmd.Wait(); err != nil || strings.TrimPrefix(stderr.String(), "- validates\n") != "" {
		return "", fmt.Errorf("xmllint: exit status %d: %s", cmd.ProcessState.ExitCode(), &stderr)
	}
	return strings.TrimSuffix(stdout.String(), "\n"), nil
}

// Want checks the text of each XPath expression.
func Want(tb testing.TB, document []byte, want map[string]string) {
	tb.Helper()
	for path, text := range want {
		if got, err := Lint(tb, document, "--xpath", "string("+path+")"); err != nil || got != text {
			tb.Errorf("%s is %q, want %q: %v", path, got, text, err)
		}
	}
}
