package main

import (
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"fieldbook/internal/corpus"
	"fieldbook/survey"
)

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

// exported writes the project "site" to a file, and returns its path.
func (c *cli) exported(name string, flags ...string) string {
	c.t.Helper()
	return c.file(name, c.ok(append([]string{"export", "--project", "site"}, flags...)...))
}

func TestEachPointExportGivesTheSameCoordinates(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	truth := map[string]spot{"1": {1000.1234, -5000.5678, -3.25}, "2": {30085.32, 15121.45, 101.872}, "30": {-7, 8, 9}}
	c.submit("site",
		newCrew("A", 14, survey.USFoot).storeAs("1", truth["1"], "=SUM(A1),x").storeAs("2", truth["2"], `mh <5/8"> & ^J`),
		sdrJob("B", 1, sdrPosition("0030", truth["30"])))
	const usFoot = 12 / 39.37
	inMetres := func(name string, n, e, z float64) placed {
		return placed{Name: name, N: n * usFoot, E: e * usFoot, Z: z * usFoot}
	}

	for format, columns := range map[string][4]string{
		"csv":   {"point", "easting", "northing", "elevation"},
		"pnezd": {"field_1", "field_3", "field_2", "field_4"},
		"penzd": {"field_1", "field_2", "field_3", "field_4"},
	} {
		var got []placed
		for _, f := range ogrinfo(t, "-al", c.exported(format+".csv", "--as", format, "--unit", "us-ft"),
			"-oo", "X_POSSIBLE_NAMES="+columns[1], "-oo", "Y_POSSIBLE_NAMES="+columns[2], "-oo", "Z_POSSIBLE_NAMES="+columns[3]) {
			got = append(got, inMetres(f.fields[columns[0]], f.y, f.x, f.z))
		}
		wantSpots(t, got, truth)
	}
	rows, err := csv.NewReader(strings.NewReader(c.ok("export", "--project", "site", "--name", "1"))).ReadAll()
	if want := "[1 1000.1234 -5000.5678 -3.2500 '=SUM(A1),x]"; err != nil || len(rows) != 2 || fmt.Sprint(rows[1]) != want {
		t.Errorf("got %v, %v; want the row %s", rows, err, want)
	}

	var drawn []placed
	texts := map[string]string{}
	features := ogrinfo(t, "-al", c.exported("site.dxf", "--as", "dxf", "--unit", "us-ft"))
	for i, f := range features {
		if texts[f.fields["Layer"]] = f.fields["Text"]; f.fields["Text"] == "" {
			drawn = append(drawn, inMetres(features[i+1].fields["Text"], f.y, f.x, f.z))
		}
	}
	wantSpots(t, drawn, truth)
	if got := texts["MH-DESC"] + "|" + texts["CP-NAME"]; got != `mh <5/8"> & ^J|30` {
		t.Errorf("the layers hold %q", texts)
	}

	var document struct {
		Units struct {
			Unit string `xml:"linearUnit,attr"`
		} `xml:"Units>Imperial"`
		Points []struct {
			Name     string `xml:"name,attr"`
			Position string `xml:",chardata"`
		} `xml:"CgPoints>CgPoint"`
	}
	if err := xml.Unmarshal([]byte(c.ok("export", "--project", "site", "--as", "landxml", "--unit", "us-ft")), &document); err != nil || document.Units.Unit != "USSurveyFoot" {
		t.Fatalf("LandXML: %v, %+v", err, document)
	}
	var listed []placed
	for _, p := range document.Points {
		var n, e, z float64
		_, _ = fmt.Sscan(p.Position, &n, &e, &z) // wantSpots sees any that is missing
		listed = append(listed, inMetres(p.Name, n, e, z))
	}
	wantSpots(t, listed, truth)

	for _, format := range []string{"sdr33", "sdr2x", "rw5"} {
		for _, unit := range []string{"m", "ft", "us-ft"} {
			project := format + unit
			c.ok("ingest", "--strict", "--project", project, c.exported("control", "--as", format, "--unit", unit))
			wantSpots(t, c.placed("points", "--project", project), truth)
		}
	}
	if got := c.ok("export", "A", "--as", "pnezd", "--description", "MH*", "--unit", "m"); !strings.HasPrefix(got, "2,30085.3200,") || strings.Count(got, "\n") != 1 {
		t.Errorf("a job's points by description: %s", got)
	}
	c.want(exitUsage, "export", "A", "--unit", "m")
	c.want(exitUsage, "export", "--project", "site", "--as", "native")
}

func TestControlFilesCutNothingInSilence(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	at := spot{1, 2, 3}
	c.submit("site", newCrew("A", 14, survey.Metre).store("9998", at).store("BM-1", spot{4, 5, 6}).store("12000", spot{7, 8, 9}).
		storeAs("1", at, "BORNE GÉODÉSIQUE NO 12"))
	refused := c.want(exitFailed, "export", "--project", "site", "--as", "sdr2x")
	wantText(t, refused.stderr, `"BM-1"`, `"12000"`, "--renumber", "BORNE", "--shorten")
	if refused.stdout != "" {
		t.Errorf("a refusal wrote %q", refused.stdout)
	}
	done := c.want(exitDone, "export", "--project", "site", "--as", "sdr2x", "--renumber", "--shorten")
	wantText(t, done.stderr, "12000 -> 9999", "BM-1 -> 2", `"BORNE GEODESIQUE"`)
	c.submit("copy", done.stdout)
	wantSpots(t, c.placed("points", "--project", "copy"), map[string]spot{"1": at, "2": {4, 5, 6}, "9998": at, "9999": {7, 8, 9}})

	c.ok("pin", "far", "--project", "site", "--northing", "10120391.555", "--easting", "1", "--reason", "test")
	wantText(t, c.want(exitFailed, "export", "--project", "site", "--as", "sdr2x", "--renumber", "--shorten").stderr, "10120391.555 does not fit")
	c.submit("flat", c.ok("export", "--project", "site", "--as", "rw5", "--name", "far,1"))
	c.wantValue(`SELECT count(*), count(elevation), max(description) FROM report.project_points WHERE project = 'flat'`, "2,1,BORNE GÉODÉSIQUE NO 12")
}

func TestGeoJSONOfGridPoints(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	// The worked example of EPSG Guidance Note 7-2 for Texas South Central, in US survey feet.
	c.submit("site", newCrew("A", 14, survey.USFoot).add("SP,PN1,N 254759.80,E 2963503.91,EL10.0,--CP"))
	export := []string{"export", "--project", "site", "--as", "geojson"}
	wantText(t, c.want(exitFailed, export...).stderr, "coordinate system is not known", "csv, dxf and landxml")
	c.ok("project", "set", "site", "--epsg", "32040", "--unit", "m")
	wantText(t, c.want(exitFailed, export...).stderr, "db gis")
	c.ok("db", "gis")
	c.ok("db", "gis")
	wantText(t, c.want(exitFailed, append(export, "--epsg", "4326")...).stderr, "no grid")

	// That is 28°30' N, 96° W on NAD27, which lies some 40 m from WGS 84 there.
	for _, source := range [][]string{{"-al", c.exported("site.geojson", "--as", "geojson")}, {gdalSource(t, c.url), "gis.project_points"}} {
		f := ogrinfo(t, source...)[0]
		wantClose(t, "longitude", f.x, -96, 0.0005)
		wantClose(t, "latitude", f.y, 28.5, 0.0005)
	}
	c.wantValue(`SELECT round(ST_X(geom)::numeric, 2), ST_SRID(geom) FROM gis.project_grid_points`, "2963503.91,32040")

	// A collector projected these positions to EPSG:2953 itself.
	c.ok("ingest", c.file("real.rw5", string(corpus.Read(t, "rw5/ss.test.rw5"))))
	received := map[string]feature{}
	for _, f := range ogrinfo(t, "-al", c.file("received.geojson", c.ok("export", "2", "--as", "geojson"))) {
		received[f.fields["name"]] = f
	}
	transformed := ogrinfo(t, "-al", c.file("transformed.geojson", c.ok("export", "2", "--as", "geojson", "--epsg", "2953")))
	if len(received) == 0 || len(transformed) <= len(received) {
		t.Fatalf("%d points from the receiver, %d transformed", len(received), len(transformed))
	}
	// The receiver worked in NAD83(CSRS), which lies about a metre from WGS 84.
	const twoMetres = 2e-5
	for _, f := range transformed {
		if want, ok := received[f.fields["name"]]; ok {
			wantClose(t, "longitude of "+f.fields["name"], f.x, want.x, twoMetres)
			wantClose(t, "latitude of "+f.fields["name"], f.y, want.y, twoMetres)
		}
	}

	// On a zone's central meridian, 45° north is 0.9996 of a meridian arc of 4,984,944.378 m.
	c.ok("pin", "1", "--project", "site", "--northing", "4982950.400", "--easting", "500000", "--reason", "test")
	f := ogrinfo(t, "-al", c.exported("utm.geojson", "--as", "geojson", "--epsg", "32614", "--unit", "ft"))[0]
	wantClose(t, "longitude", f.x, -99, 1e-8)
	wantClose(t, "latitude", f.y, 45, 1e-8)
}
