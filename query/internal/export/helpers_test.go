package export_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"fieldbook/internal/officetest"
	"fieldbook/internal/pgtest"
	"fieldbook/query"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

// outcome is what an export gave.
type outcome struct {
	file, notices string
	err           error
}

func try(t *testing.T, o *officetest.Office, e query.Export) outcome {
	t.Helper()
	var file, notices strings.Builder
	e.Notify = func(message string) { fmt.Fprintln(&notices, message) }
	err := o.Export(t.Context(), &file, e)
	return outcome{file.String(), notices.String(), err}
}

// exported makes an export that must succeed.
func exported(t *testing.T, o *officetest.Office, e query.Export) outcome {
	t.Helper()
	got := try(t, o, e)
	officetest.Must(t, got.err)
	return got
}

// wantRefusal requires an error of a kind, with those parts, and no byte of a file.
func wantRefusal(t *testing.T, got outcome, kind error, parts ...string) {
	t.Helper()
	if !errors.Is(got.err, kind) || got.file != "" {
		t.Fatalf("got %v and the file %q, want %v", got.err, got.file, kind)
	}
	officetest.WantText(t, got.err.Error(), parts...)
}

// ofSite asks for the points of the project "site".
func ofSite(o *officetest.Office, as query.ExportFormat, opts query.PointOptions) query.Export {
	return query.Export{Project: o.Named("site"), As: as, Points: opts}
}

// saved returns the path of a file with that content.
func saved(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	officetest.Must(t, os.WriteFile(path, []byte(content), 0o666))
	return path
}

// spot is a position in metres.
type spot struct{ n, e, z float64 }

func spotsOf(t *testing.T, o *officetest.Office, project string) map[string]spot {
	t.Helper()
	points, err := o.ProjectPoints(t.Context(), o.Named(project), query.PointFilter{}, time.Time{}, query.Page{})
	officetest.Must(t, err)
	spots := map[string]spot{}
	for _, p := range points {
		spots[p.Name] = spot{p.NorthingM.Float(), p.EastingM.Float(), p.ElevationM.Float()}
	}
	return spots
}

// wantSpots requires just those points, each within half a millimetre.
func wantSpots(t *testing.T, what string, got, want map[string]spot) {
	t.Helper()
	if len(got) != len(want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
	for name, at := range want {
		p, ok := got[name]
		if near := max(math.Abs(p.n-at.n), math.Abs(p.e-at.e), math.Abs(p.z-at.z)) <= 0.0005; !ok || !near {
			t.Errorf("%s: point %s is at %v, want %v", what, name, p, at)
		}
	}
}

// feature is a point as GDAL reads it.
type feature struct {
	fields  map[string]string
	x, y, z float64
}

var (
	ogrField = regexp.MustCompile(`(?m)^  (\w+) \(\w+\) = (.*)$`)
	ogrPoint = regexp.MustCompile(`(?m)^  POINT (?:Z )?\((.*)\)$`)
)

func ogrinfo(t *testing.T, args ...string) []feature {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), "ogrinfo", append([]string{"-ro", "-q"}, args...)...).CombinedOutput()
	if err != nil || strings.Contains(string(output), "ERROR") {
		t.Fatalf("ogrinfo, of Debian's gdal-bin: %v\n%s", err, output)
	}
	var features []feature
	for _, text := range strings.Split(string(output), "OGRFeature(")[1:] {
		f := feature{fields: map[string]string{}}
		for _, m := range ogrField.FindAllStringSubmatch(text, -1) {
			f.fields[m[1]] = m[2]
		}
		if m := ogrPoint.FindStringSubmatch(text); m != nil {
			_, _ = fmt.Sscan(m[1], &f.x, &f.y, &f.z) // there may be no z
		}
		features = append(features, f)
	}
	return features
}

// gdalSource names a database by keywords, since older versions of GDAL misread URLs.
func gdalSource(t *testing.T, url string) string {
	t.Helper()
	config, err := pgx.ParseConfig(url)
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("PG:host='%s' port=%d dbname=%s user=%s password='%s'", config.Host, config.Port, config.Database, config.User, config.Password)
}
