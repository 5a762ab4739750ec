package export_test

import (
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"strings"
	"testing"

	"fieldbook/internal/officetest"
	"fieldbook/query"
	"fieldbook/survey"
)

const usFoot = 12 / 39.37

var truth = map[string]spot{"1": {1000.1234, -5000.5678, -3.25}, "2": {30085.32, 15121.45, 101.872}, "30": {-7, 8, 9}}

// siteInTwoUnits holds truth, partly from a job in US survey feet, which it returns.
func siteInTwoUnits(t *testing.T) (*officetest.Office, query.Job) {
	t.Helper()
	inFeet := func(name, description string) string {
		return officetest.Stored(name, truth[name].n/usFoot, truth[name].e/usFoot, truth[name].z/usFoot, description)
	}
	o := officetest.New(t)
	job := o.Ingest("site", officetest.Job("A", 14, officetest.USFeet, inFeet("1", "=SUM(A1),x"), inFeet("2", `mh <5/8"> & ^J`)))
	o.Ingest("site", fmt.Sprintf("00NMSDR33 V04-04.02     01-Jun-24 16:05 113111\r\n10NM%-16s121111\r\n08KI%16s%-16s%-16s%-16s%-16s\r\n",
		"B", "0030", "-7.0", "8.0", "9.0", "CP"))
	return o, job
}

func TestEachPointExportGivesTheSameCoordinates(t *testing.T) {
	t.Parallel()
	o, _ := siteInTwoUnits(t)
	inFeet := func(as query.ExportFormat) string {
		return exported(t, o, ofSite(o, as, query.PointOptions{Unit: survey.USFoot})).file
	}
	inMetres := func(n, e, z float64) spot { return spot{n * usFoot, e * usFoot, z * usFoot} }

	for as, columns := range map[query.ExportFormat][4]string{
		"csv":   {"point", "easting", "northing", "elevation"},
		"pnezd": {"field_1", "field_3", "field_2", "field_4"},
		"penzd": {"field_1", "field_2", "field_3", "field_4"},
	} {
		got := map[string]spot{}
		for _, f := range ogrinfo(t, "-al", saved(t, "site.csv", inFeet(as)),
			"-oo", "X_POSSIBLE_NAMES="+columns[1], "-oo", "Y_POSSIBLE_NAMES="+columns[2], "-oo", "Z_POSSIBLE_NAMES="+columns[3]) {
			got[f.fields[columns[0]]] = inMetres(f.y, f.x, f.z)
		}
		wantSpots(t, string(as), got, truth)
	}

	drawn, texts := map[string]spot{}, map[string]string{}
	features := ogrinfo(t, "-al", saved(t, "site.dxf", inFeet("dxf")))
	for i, f := range features {
		if texts[f.fields["Layer"]] = f.fields["Text"]; f.fields["Text"] == "" {
			drawn[features[i+1].fields["Text"]] = inMetres(f.y, f.x, f.z)
		}
	}
	wantSpots(t, "dxf", drawn, truth)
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
	if err := xml.Unmarshal([]byte(inFeet("landxml")), &document); err != nil || document.Units.Unit != "USSurveyFoot" {
		t.Fatalf("LandXML: %v, %+v", err, document)
	}
	listed := map[string]spot{}
	for _, p := range document.Points {
		var n, e, z float64
		_, _ = fmt.Sscan(p.Position, &n, &e, &z) // wantSpots sees any that is missing
		listed[p.Name] = inMetres(n, e, z)
	}
	wantSpots(t, "landxml", listed, truth)
}

func TestPointsAreChosenAndTheirTextStaysText(t *testing.T) {
	t.Parallel()
	o, job := siteInTwoUnits(t)
	first := query.PointOptions{PointFilter: query.PointFilter{Names: []string{"1"}}, Unit: survey.Metre}
	rows, err := csv.NewReader(strings.NewReader(exported(t, o, ofSite(o, "csv", first)).file)).ReadAll()
	if want := "[1 1000.1234 -5000.5678 -3.2500 '=SUM(A1),x]"; err != nil || len(rows) != 2 || fmt.Sprint(rows[1]) != want {
		t.Errorf("got %v, %v; want the row %s", rows, err, want)
	}
	manholes := query.PointOptions{PointFilter: query.PointFilter{Descriptions: []string{"MH*"}}, Unit: survey.Metre}
	if got := exported(t, o, query.Export{Job: job, As: "pnezd", Points: manholes}).file; !strings.HasPrefix(got, "2,30085.3200,") || strings.Count(got, "\n") != 1 {
		t.Errorf("a job's points by description: %s", got)
	}
	wantRefusal(t, try(t, o, query.Export{Job: job, As: query.Original, Points: query.PointOptions{Unit: survey.Metre}}), query.ErrBadRequest)
	wantRefusal(t, try(t, o, ofSite(o, query.Native, query.PointOptions{})), query.ErrBadRequest)
}
