package main

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fieldbook/internal/archivetest"
	"fieldbook/internal/pgtest"
)

// asProgram makes the test binary act as fieldbook, for tests that need a
// process of their own to signal or kill.
const asProgram = "FIELDBOOK_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(pgtest.Main(m))
}

// cli runs commands against an archive of its own, as a user would.
type cli struct {
	t      *testing.T
	url    string
	dir    string
	config string
}

// ran is what a command did.
type ran struct {
	status         int
	stdout, stderr string
}

// newCLI returns a cli with an empty archive.
func newCLI(t *testing.T) *cli {
	t.Helper()
	return newCLIAt(t, archivetest.URL(t))
}

// newBareCLI returns a cli whose database has no schema yet.
func newBareCLI(t *testing.T) *cli {
	t.Helper()
	return newCLIAt(t, pgtest.URL(t))
}

func newCLIAt(t *testing.T, url string) *cli {
	t.Helper()
	c := &cli{t: t, url: url, dir: t.TempDir()}
	c.configure("")
	return c
}

// configure sets the configuration file, which also keeps the developer's own out of tests.
func (c *cli) configure(yaml string) {
	c.t.Helper()
	c.config = c.file(".config.yaml", yaml)
}

// file writes a file below the test's folder and returns its path.
func (c *cli) file(name, content string) string {
	c.t.Helper()
	path := filepath.Join(c.dir, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		c.t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		c.t.Fatal(err)
	}
	return path
}

// args returns a command line aimed at the test's archive.
func (c *cli) args(args ...string) []string {
	return append([]string{"--config", c.config, "--database-url", c.url, "--data-dir", filepath.Join(c.dir, ".data")}, args...)
}

func (c *cli) pipe(stdin string, args ...string) ran {
	var stdout, stderr bytes.Buffer
	status := run(c.t.Context(), c.args(args...), strings.NewReader(stdin), &stdout, &stderr)
	return ran{status, stdout.String(), stderr.String()}
}

// want runs a command that must end with that status.
func (c *cli) want(status int, args ...string) ran {
	c.t.Helper()
	r := c.pipe("", args...)
	if r.status != status {
		c.t.Fatalf("fieldbook %q: exit status %d, want %d\n%s%s", args, r.status, status, r.stdout, r.stderr)
	}
	return r
}

// ok runs a command that must succeed, and returns its output.
func (c *cli) ok(args ...string) string {
	c.t.Helper()
	return c.want(exitDone, args...).stdout
}

// value returns the answer to a query as CSV without its heading.
func (c *cli) value(sql string) string {
	c.t.Helper()
	_, rows, _ := strings.Cut(c.ok("sql", "--csv", sql), "\n")
	return strings.TrimSuffix(rows, "\n")
}

// jsonLines decodes the output of --json.
func jsonLines[Row any](t *testing.T, output string) []Row {
	t.Helper()
	var rows []Row
	for decoder := json.NewDecoder(strings.NewReader(output)); ; {
		var row Row
		if err := decoder.Decode(&row); err == io.EOF {
			return rows
		} else if err != nil {
			t.Fatalf("%v in %s", err, output)
		}
		rows = append(rows, row)
	}
}

// sample returns the path of one of our own samples.
func sample(name string) string { return filepath.Join("..", "..", "testdata", "samples", name) }

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func wantText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("missing %q in:\n%s", part, got)
		}
	}
}
