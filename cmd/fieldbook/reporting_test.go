package main

import (
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"fieldbook/survey"
)

// as returns a cli that logs in to the same database with another role.
func (c *cli) as(user, password string) *cli {
	c.t.Helper()
	address, err := url.Parse(c.url)
	if err != nil {
		c.t.Fatal(err)
	}
	// A socket's URL has the user as a parameter, which would come first.
	parameters := address.Query()
	parameters.Del("user")
	address.User, address.RawQuery = url.UserPassword(user, password), parameters.Encode()
	return newCLIAt(c.t, address.String())
}

// roleName returns a name that no other test on the server has.
func roleName() string { return "test_" + strings.ToLower(rand.Text()) }

// firstRow runs a query as a reporting tool would, and returns its first row as text.
func firstRow(t *testing.T, address, sql string) (string, error) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), address)
	if err != nil {
		return "", err
	}
	defer conn.Close(t.Context())
	results, err := conn.PgConn().Exec(t.Context(), sql).ReadAll()
	if err != nil || len(results[0].Rows) == 0 {
		return "", err
	}
	return fmt.Sprintf("%s", results[0].Rows[0]), nil
}

func TestTheQueriesOfTheManual(t *testing.T) {
	t.Parallel()
	c, name := newCLI(t), roleName()
	c.ok("ingest", "--project", "Mill Creek", sample(""))
	c.submit("Mill Creek", newCrew("OLD", 1, survey.Metre).store("2", spot{1085.62, 5121.85, 101.872}))
	reader := c.as(name, jsonLines[login](t, c.ok("db", "reader", "add", name, "--json"))[0].Password)
	defer c.ok("db", "reader", "remove", name)

	// The values are those of the sample files, or worked out from them by hand.
	manual := contentOf(t, filepath.Join("..", "..", "docs", "sql.md"))
	want := []string{
		"[1030.25 5060.5 100.64 gnss ", "0 0 the latest position", "[1 1000 5000 100 CP IRON PIN]", "[148.424 54.9115]",
		"[Mill Creek 2 1 0.500]", "[1997-10 sdr 1 ", " ingested ", " fixed ", "[L90301 9 10 2.55 4.99]",
		"[270311 2000-01-04 ", "[gnss antenna ", "[24051402 150 ",
	}
	queries := regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllStringSubmatch(manual, -1)
	if len(queries) != len(want) {
		t.Fatalf("the manual has %d queries, and the test %d answers", len(queries), len(want))
	}
	for i, query := range queries {
		if got, err := firstRow(t, reader.url, query[1]); err != nil || !strings.Contains(got, want[i]) {
			t.Errorf("%sgives %q, %v; want %q in it", query[1], got, err, want[i])
		}
	}

	for view := range strings.FieldsSeq(c.value(`SELECT viewname FROM pg_views WHERE schemaname = 'report'`)) {
		if _, err := firstRow(t, reader.url, "SELECT * FROM "+view); err != nil {
			t.Errorf("the reader cannot read %s: %v", view, err)
		}
		wantText(t, manual, "`"+view+"`")
	}
	if got, err := firstRow(t, reader.url, `SELECT cardinality(sonar_samples(job_id, 1)) > 0 FROM sonar_lines`); got != "[t]" {
		t.Errorf("the reader cannot read samples: %v", err)
	}
	for _, sql := range []string{`SELECT * FROM archive.chunks`, `DELETE FROM report.records`, `UPDATE survey.jobs SET name = ''`} {
		if _, err := firstRow(t, reader.url, "BEGIN READ WRITE; "+sql); err == nil || !strings.Contains(err.Error(), "permission denied") {
			t.Errorf("%s gave the reader %v", sql, err)
		}
	}
	owner := c.value("SELECT session_user")
	wantText(t, c.want(exitFailed, "db", "reader", "add", owner).stderr, "not one of fieldbook's")
	wantText(t, c.want(exitFailed, "db", "reader", "add", `x"; --`).stderr, "lower-case letters")

	original := threeChunks()
	c.submit("", original)
	script := exec.CommandContext(t.Context(), "sh", "-ec", regexp.MustCompile("(?s)```sh\n(.*?)```").FindStringSubmatch(manual)[1])
	script.Dir, script.Env = c.dir, append(os.Environ(), "DATABASE_URL="+c.url, fmt.Sprintf("SHA256=%x", sha256.Sum256([]byte(original))))
	if output, err := script.CombinedOutput(); err != nil || contentOf(t, filepath.Join(c.dir, "original")) != original {
		t.Errorf("psql did not give the original back: %v\n%s", err, output)
	}
}

func TestAnOwnerWhoCannotCreateRoles(t *testing.T) {
	t.Parallel()
	admin, name := newBareCLI(t), roleName()
	config, err := pgx.ParseConfig(admin.url)
	if err != nil {
		t.Fatal(err)
	}
	if err := admin.exec(fmt.Sprintf(`CREATE ROLE %[1]s LOGIN PASSWORD '%[1]s'; ALTER DATABASE %[2]s OWNER TO %[1]s`, name, config.Database)); err != nil {
		t.Fatal(err)
	}
	defer func() {
		if err := admin.exec(fmt.Sprintf(`REASSIGN OWNED BY %[1]s TO CURRENT_USER; DROP OWNED BY %[1]s; DROP ROLE %[1]s`, name)); err != nil {
			t.Error(err)
		}
	}()
	owner := admin.as(name, name)
	owner.ok("ingest", "--project", "site", sample("mill-creek-control.sdr"))
	wantText(t, owner.want(exitFailed, "db", "reader", "add", roleName()).stderr, "CREATEROLE")
	wantText(t, owner.want(exitFailed, "db", "gis").stderr, "superuser")
}

func TestTheManagedServersPortNeedsAPassword(t *testing.T) {
	t.Parallel()
	c := newCLIAt(t, "")
	defer c.ok("db", "stop")
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	port := strconv.Itoa(free.Addr().(*net.TCPAddr).Port)
	free.Close()
	c.ok("db", "listen", port)
	granted := jsonLines[login](t, c.ok("db", "reader", "add", "qgis", "--json"))[0]
	if got, err := firstRow(t, granted.URL, "SELECT count(*) FROM jobs"); got != "[0]" {
		t.Fatalf("the login gave %q, %v", got, err)
	}
	c.ok("db", "reader", "add", "qgis")
	if _, err := firstRow(t, granted.URL, "SELECT 1"); err == nil || !strings.Contains(err.Error(), "password authentication failed") {
		t.Errorf("a replaced password gave %v", err)
	}
	wantText(t, c.ok("db", "reader", "list"), "qgis")
	c.ok("db", "listen", "off")
	if status := jsonLines[dbStatus](t, c.ok("db", "status", "--json"))[0]; status.Listening != "" {
		t.Errorf("still listening on %s", status.Listening)
	}
}
