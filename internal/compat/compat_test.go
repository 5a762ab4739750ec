package compat

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/jackc/pgx/v5"
	"golang.org/x/exp/apidiff"

	"fieldbook/internal/pgtest"
)

// edit doctors a release's text. It must be reported with want in one of the
// breaks or, if want is "", give none.
type edit struct{ old, new, want string }

func wantEditsJudged(t *testing.T, release string, compare func(today string) []string, edits ...edit) {
	t.Helper()
	for _, e := range edits {
		if !strings.Contains(release, e.old) {
			t.Fatalf("no %q to edit", e.old)
		}
		breaks := compare(strings.ReplaceAll(release, e.old, e.new))
		found := slices.ContainsFunc(breaks, func(b string) bool { return strings.Contains(b, e.want) })
		if found != (e.want != "") {
			t.Errorf("with %q for %q: breaks %q, want %q", e.new, e.old, breaks, e.want)
		}
	}
}

func wantSurfacesJudged(t *testing.T, release string, describe func(string) Surface, edits ...edit) {
	t.Helper()
	was := describe(release)
	wantEditsJudged(t, release, func(today string) []string { return Broken(was, describe(today)) }, edits...)
}

func moduleOf(t *testing.T, files map[string]string) *apidiff.Module {
	t.Helper()
	dir := filepath.Dir(write(t, t.TempDir(), "go.mod", []byte("module m\ngo 1.26\n")))
	for name, source := range files {
		write(t, dir, name, []byte(source))
	}
	return must(LoadModule(t.Context(), dir))(t)
}

func TestChangedGoNamesAndTags(t *testing.T) {
	t.Parallel()
	const release = "package m\ntype base struct{ ID int `json:\"id\"` }\ntype Point struct{ base; Name string `json:\"name\"` }\nfunc Find(string) {}"
	load := func(source string) *apidiff.Module {
		return moduleOf(t, map[string]string{"m.go": source, "internal/free/free.go": strings.ReplaceAll(source, "Find", "Free")})
	}
	was := load(release)
	wantEditsJudged(t, release, func(today string) []string {
		is := load(today)
		breaks := append(BrokenNames(was, is), Broken(JSONTags(was), JSONTags(is))...)
		if strings.Contains(strings.Join(breaks, " "), "Free") {
			t.Errorf("an internal package is held to its names: %q", breaks)
		}
		return breaks
	},
		edit{"base;", "base; Doubt string;", ""},
		edit{"Find", "Seek", "Find: removed"},
		edit{"(string)", "(string, int)", "Find: changed"},
		edit{"base;", "base; Doubts []string;", "old is comparable"},
		edit{`"id"`, `"key"`, "m.Point key id: gone"},
		edit{`"name"`, `"name,omitempty"`, "name always there: gone"})
}

func TestOnlyAReadersVersionMayChangeItsValue(t *testing.T) {
	t.Parallel()
	const release = "package sdr\nconst Parser = 1\nconst Columns = 80"
	load := func(source string) *apidiff.Module {
		return moduleOf(t, map[string]string{"format/sdr/sdr.go": source})
	}
	was := load(release)
	wantEditsJudged(t, release, func(today string) []string { return BrokenNames(was, load(today)) },
		edit{"1", "2", ""},
		edit{"Parser", "Version", "Parser: removed"},
		edit{"80", "81", "Columns: value changed"})
}

func TestChangedJSONKeys(t *testing.T) {
	t.Parallel()
	wantSurfacesJudged(t, `{"id":1,"z":null,"jobs":[{"name":"A"}]} {"id":null}`, func(stream string) Surface {
		s := NewSurface()
		check(t, s.AddJSON("show", []byte(stream)))
		return s
	},
		edit{`"z":null`, `"z":2.5,"doubt":null`, ""},
		edit{`"z":null,`, ``, "show $.z: gone"},
		edit{`"name"`, `"title"`, "$.jobs[].name: gone"},
		edit{`"id":1`, `"id":"1"`, "$.id: was number, is string"})
	if NewSurface().AddJSON("show", nil) == nil {
		t.Error("a command that prints nothing passes")
	}
}

func TestChangedOpenAPI(t *testing.T) {
	t.Parallel()
	const release = `{"openapi":"3.0.3","paths":{"/pin":{"put":{
		"parameters":[{"name":"job","in":"query","required":false,"schema":{"type":"integer"}}],
		"requestBody":{"content":{"application/json":{"schema":{"type":"object","required":[],"properties":{"why":{"type":"string"}}}}}},
		"responses":{"200":{"content":{"application/json":{"schema":{"type":"array","items":{"$ref":"#/components/schemas/Point"}}}}}}}}},
		"components":{"schemas":{"Point":{"type":"object","required":["z"],"properties":{
			"z":{"type":"number"},"from":{"type":"object","nullable":true,"allOf":[{"$ref":"#/components/schemas/Point"}]}}}}}}`
	wantSurfacesJudged(t, release, func(document string) Surface { return must(OpenAPI([]byte(document)))(t) },
		edit{"Point", "Version", ""},
		edit{`"z":{`, `"doubt":{"type":"string"},"z":{`, ""},
		edit{`"paths":{`, `"paths":{"/new":{"get":{"responses":{},"parameters":[{"name":"q","in":"query","required":true,"schema":{}}]}},`, ""},
		edit{`"put"`, `"post"`, "PUT /pin: gone"},
		edit{`"job"`, `"id"`, "parameter job: gone"},
		edit{`"integer"`, `"string"`, "parameter job: was integer, is string"},
		edit{`false`, `true`, "parameter job: newly required"},
		edit{`"required":[]`, `"required":["why"]`, "$.why: newly required"},
		edit{`"200"`, `"201"`, "gives 200"},
		edit{`"z"`, `"height"`, "$[].from.z: gone"},
		edit{`["z"]`, `[]`, "$[].z always there: gone"},
		edit{`"number"`, `"number","nullable":true`, "$[].z never null: gone"})
}

func TestChangedReportsAndCells(t *testing.T) {
	t.Parallel()
	conn := must(pgx.Connect(t.Context(), pgtest.URL(t)))(t)
	defer conn.Close(t.Context())
	const release = `CREATE SCHEMA report; CREATE SCHEMA archive;
		CREATE VIEW report.points AS SELECT 1 AS id, 2.5::float8 AS z, 'a' AS name;
		CREATE FUNCTION report.as_of(day date) RETURNS SETOF report.points LANGUAGE sql AS 'TABLE report.points';
		CREATE FUNCTION report.pair(n int) RETURNS TABLE (low int, high int) LANGUAGE plpgsql AS 'BEGIN END';
		CREATE TABLE archive.pins (pin int PRIMARY KEY, reason text, data text);
		INSERT INTO archive.pins VALUES (1, NULL, repeat('x', 999)), (2, 'agreed', '');`
	wantSurfacesJudged(t, release, func(schema string) Surface {
		must(conn.Exec(t.Context(), "DROP SCHEMA IF EXISTS report, archive CASCADE;"+schema))(t)
		s := must(Reports(t.Context(), conn))(t)
		maps.Copy(s.Offers, must(Archived(t.Context(), conn))(t).Offers)
		return s
	},
		edit{"AS name", "AS name, 1 AS doubt", ""},
		edit{"day date", "day date, sound bool DEFAULT false", ""},
		edit{"high int", "high int, mean int", ""},
		edit{"data text", "data text, note text", ""},
		edit{"AS z", "AS height", "report.points column 2: was z double precision, is height"},
		edit{"float8", "float4", "is z real"},
		edit{"AS id,", "AS id, 1 AS doubt,", "report.as_of(day date) column 2: was z"},
		edit{", 'a' AS name", "", "column 3: gone"},
		edit{"day date", "day date, sound bool", "report.as_of(day date): gone"},
		edit{"SETOF ", "", "was many record, is one record"},
		edit{"high int", "high text", "report.pair(n integer) column 2"},
		edit{"NULL, r", "'', r", `archive.pins row (1) reason: was null, is ""`},
		edit{"999", "998", "row (1) data: was"},
		edit{", (2, 'agreed', '')", "", "row (2) reason: gone"})
}

// sourceOf returns a tree of files from lines of NAME=CONTENT.
func sourceOf(lines string) fstest.MapFS {
	source := fstest.MapFS{}
	for line := range strings.SplitSeq(lines, "\n") {
		name, content, _ := strings.Cut(line, "=")
		source[name] = &fstest.MapFile{Data: []byte(content)}
	}
	return source
}

func TestChangedMigrations(t *testing.T) {
	t.Parallel()
	wantSurfacesJudged(t, "migrations/0001_a.up.sql=one\nmigrations/0010_b.up.sql=ten",
		func(lines string) Surface { return must(Migrations(sourceOf(lines), []int{10}))(t) },
		edit{"ten", "10\nmigrations/0011_c.up.sql=eleven", ""},
		edit{"one", "one ", "0001_a.up.sql: was"},
		edit{"_a", "_z", "0001_a.up.sql: gone"})
}

func TestChangedFindingCodes(t *testing.T) {
	t.Parallel()
	wantSurfacesJudged(t, "docs/findings.md=| `bad-set` | the warning `cut-off` |\nsdr/a.go=\"bad-set\"\nv.sql='cut-off'",
		func(lines string) Surface { return must(FindingCodes(sourceOf(lines)))(t) },
		edit{"sdr/a.go", "rw5/b.go", ""},
		edit{"bad-set", "set-bad", "finding bad-set: gone"},
		edit{"a.go", "a_test.go", "finding bad-set: gone"},
		edit{"'cut-off'", "'cut'", "finding cut-off: gone"})
}
