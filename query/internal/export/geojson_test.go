package export_test

import (
	"math"
	"testing"

	"fieldbook/internal/corpus"
	"fieldbook/internal/officetest"
	"fieldbook/query"
	"fieldbook/store"
	"fieldbook/survey"
)

func wantNear(t *testing.T, f feature, longitude, latitude, within float64) {
	t.Helper()
	if near := max(math.Abs(f.x-longitude), math.Abs(f.y-latitude)) <= within; !near {
		t.Errorf("point %s is at %v, %v; want %v, %v", f.fields["name"], f.x, f.y, longitude, latitude)
	}
}

func features(t *testing.T, o *officetest.Office, e query.Export) []feature {
	t.Helper()
	return ogrinfo(t, "-al", saved(t, "points.geojson", exported(t, o, e).file))
}

func TestGeoJSONOfGridPoints(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	geoJSON := func(opts query.PointOptions) query.Export { return ofSite(o, "geojson", opts) }
	// The worked example of EPSG Guidance Note 7-2 for Texas South Central, in US survey feet.
	o.Ingest("site", officetest.Job("A", 14, officetest.USFeet, officetest.Stored("1", 254759.80, 2963503.91, 10, "CP")))
	wantRefusal(t, try(t, o, geoJSON(query.PointOptions{})), query.ErrNoGeography, "coordinate system is not known", "csv, dxf and landxml")
	officetest.Must(t, o.Store.SetProject(t.Context(), "site", func(p *store.ProjectSettings) { p.EPSG, p.Unit = 32040, survey.Metre }, officetest.Decision))
	wantRefusal(t, try(t, o, geoJSON(query.PointOptions{})), query.ErrNoGeography, "db gis")
	for range 2 {
		officetest.Must(t, o.Store.EnableGIS(t.Context()))
	}
	wantRefusal(t, try(t, o, geoJSON(query.PointOptions{EPSG: 4326})), query.ErrNoGeography, "no grid")

	// That is 28°30' N, 96° W on NAD27, which lies some 40 m from WGS 84 there.
	wantNear(t, features(t, o, geoJSON(query.PointOptions{}))[0], -96, 28.5, 0.0005)
	wantNear(t, ogrinfo(t, gdalSource(t, o.URL), "gis.project_points")[0], -96, 28.5, 0.0005)
	var onGrid string
	err := o.Store.Pool().QueryRow(t.Context(), `SELECT round(ST_X(geom)::numeric, 2) || ',' || ST_SRID(geom) FROM gis.project_grid_points`).Scan(&onGrid)
	if err != nil || onGrid != "2963503.91,32040" {
		t.Errorf("on its own grid the point is at %s, %v", onGrid, err)
	}

	// On a zone's central meridian, 45° north is 0.9996 of a meridian arc of 4,984,944.378 m.
	pin(t, o, "1", 4982950.400, 500000)
	wantNear(t, features(t, o, geoJSON(query.PointOptions{EPSG: 32614, Unit: survey.Foot}))[0], -99, 45, 1e-8)
}

func TestGeoJSONAgreesWithACollectorsOwnProjection(t *testing.T) {
	t.Parallel()
	// A collector projected these positions to EPSG:2953 itself.
	content := corpus.Read(t, "rw5/ss.test.rw5")
	o := officetest.New(t)
	officetest.Must(t, o.Store.EnableGIS(t.Context()))
	job := o.Ingest("", string(content))
	received := map[string]feature{}
	for _, f := range features(t, o, query.Export{Job: job, As: "geojson"}) {
		received[f.fields["name"]] = f
	}
	transformed := features(t, o, query.Export{Job: job, As: "geojson", Points: query.PointOptions{EPSG: 2953}})
	if len(received) == 0 || len(transformed) <= len(received) {
		t.Fatalf("%d points from the receiver, %d transformed", len(received), len(transformed))
	}
	// The receiver worked in NAD83(CSRS), which lies about a metre from WGS 84.
	const twoMetres = 2e-5
	for _, f := range transformed {
		if want, ok := received[f.fields["name"]]; ok {
			wantNear(t, f, want.x, want.y, twoMetres)
		}
	}
}

func TestACodeThatMovesGNSSShotsIsFlagged(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	// 45° north on the central meridian of UTM zone 14, as above.
	job := o.Ingest("", officetest.Job("A", 14, officetest.Metres,
		"GPS,PN1,LA45.000000000000,LN-99.000000000000,EL100.0,--CP", "--GS,PN1,N 4982950.4000,E 500000.0000,EL100.0000,--CP"))
	notices := func(as query.ExportFormat, epsg int) string {
		return exported(t, o, query.Export{Job: job, As: as, Points: query.PointOptions{EPSG: epsg}}).notices
	}
	officetest.WantText(t, notices("landxml", 32614), "EPSG:32614 is not checked")
	officetest.Must(t, o.Store.EnableGIS(t.Context()))
	officetest.WantText(t, notices("landxml", 999999), "no grid", "EPSG:999999")
	for _, as := range []query.ExportFormat{"geojson", "landxml"} {
		if got := notices(as, 32614); got != "" {
			t.Errorf("%s with the right code says %s", as, got)
		}
		// The next zone is six degrees away, and a degree there is 79 km.
		officetest.WantText(t, notices(as, 32615), "EPSG:32615 is probably wrong", "about 47")
	}
}

func TestAProjectsOwnCodeComesWithItsWarning(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	job := o.Ingest("site", officetest.MixedJob)
	officetest.Must(t, o.Store.SetProject(t.Context(), "site", func(p *store.ProjectSettings) { p.EPSG = 32616 }, officetest.Decision))
	warning := string(o.Named("site").EPSGWarning)
	if warning == "" {
		t.Fatal("a code that nothing has checked has no warning")
	}
	for _, e := range []query.Export{ofSite(o, "landxml", query.PointOptions{}), ofSite(o, "geojson", query.PointOptions{}), {Job: job, As: "landxml"}} {
		officetest.WantText(t, exported(t, o, e).notices, warning)
	}
}
