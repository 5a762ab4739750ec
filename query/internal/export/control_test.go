package export_test

import (
	"testing"

	"fieldbook/internal/officetest"
	"fieldbook/query"
	"fieldbook/store"
	"fieldbook/survey"
)

var controlFiles = []query.ExportFormat{"sdr33", "sdr2x", "rw5"}

func TestAControlFileGivesItsPointsBackInEachUnit(t *testing.T) {
	t.Parallel()
	o, _ := siteInTwoUnits(t)
	for _, as := range controlFiles {
		for _, unit := range []survey.LengthUnit{survey.Metre, survey.Foot, survey.USFoot} {
			project := string(as) + " in " + string(unit)
			if job := o.Ingest(project, exported(t, o, ofSite(o, as, query.PointOptions{Unit: unit})).file); job.Errors+job.Warnings > 0 {
				t.Errorf("%s has findings: %+v", project, job)
			}
			wantSpots(t, project, spotsOf(t, o, project), truth)
		}
	}
}

func pin(t *testing.T, o *officetest.Office, name string, northing, easting float64) {
	t.Helper()
	at := survey.Coordinates{Northing: survey.Known(northing), Easting: survey.Known(easting)}
	officetest.Must(t, o.Store.Pin(t.Context(), store.Pin{Project: "site", Name: name, At: at, Unit: survey.Metre}, officetest.Decision))
}

func TestControlFilesCutNothingInSilence(t *testing.T) {
	t.Parallel()
	o, stored := officetest.New(t), officetest.Stored
	o.Ingest("site", officetest.Job("A", 14, officetest.Metres,
		stored("9998", 1, 2, 3, "CP"), stored("BM-1", 4, 5, 6, "CP"), stored("12000", 7, 8, 9, "CP"), stored("1", 1, 2, 3, "BORNE GÉODÉSIQUE NO 12")))
	wantRefusal(t, try(t, o, ofSite(o, "sdr2x", query.PointOptions{})), query.ErrDoesNotFit, `"BM-1"`, `"12000"`, "--renumber", "BORNE", "--shorten")

	fitted := ofSite(o, "sdr2x", query.PointOptions{Renumber: true, Shorten: true})
	done := exported(t, o, fitted)
	officetest.WantText(t, done.notices, "12000 -> 9999", "BM-1 -> 2", `"BORNE GEODESIQUE"`)
	o.Ingest("copy", done.file)
	wantSpots(t, "the copy", spotsOf(t, o, "copy"), map[string]spot{"1": {1, 2, 3}, "2": {4, 5, 6}, "9998": {1, 2, 3}, "9999": {7, 8, 9}})

	pin(t, o, "far", 10120391.555, 1)
	wantRefusal(t, try(t, o, fitted), query.ErrDoesNotFit, "10120391.555 does not fit")
	flat := o.Ingest("flat", exported(t, o, ofSite(o, "rw5", query.PointOptions{PointFilter: query.PointFilter{Names: []string{"far", "1"}}})).file)
	points, err := o.Points(t.Context(), flat.ID, query.Page{})
	if err != nil || len(points) != 2 || points[0].Description != "BORNE GÉODÉSIQUE NO 12" || points[0].Elevation.Blank() || !points[1].Elevation.Blank() {
		t.Errorf("got %+v, %v", points, err)
	}
}
