package query_test

import (
	"strings"
	"testing"
	"time"

	"fieldbook/internal/officetest"
	"fieldbook/internal/sditest"
	"fieldbook/query"
)

func TestJobsByPlaceAndDate(t *testing.T) {
	t.Parallel()
	o, fiji := officetest.New(t), sditest.Pings(3)
	for i := range fiji {
		fiji[i].Longitude, fiji[i].Latitude = -179.9, -16.8
	}
	file, _ := sditest.File(0x43, fiji)
	o.Take(officetest.File{Name: "fiji.bin", Content: strings.Replace(string(file), sditest.Label, "19030101", 1)},
		officetest.Sample(t, "24051402.bin"), officetest.Sample(t, "mill-creek-rtk.rw5"), officetest.Sample(t, "mill-creek-control.sdr"))
	nearFix := o.Value(`SELECT longitude - 0.0001, latitude - 0.0001, longitude + 0.0001, latitude + 0.0001
		FROM report.gnss_positions ORDER BY line DESC LIMIT 1`)
	box := func(text string) *query.BBox { return officetest.Got(query.ParseBBox(text))(t) }
	surveyed := time.Date(2024, 5, 14, 0, 0, 0, 0, time.UTC)
	for _, tt := range []struct {
		filter query.JobFilter
		want   string
	}{
		{query.JobFilter{BBox: box("-98.9995,30,-98.9994,32")}, "24051402.bin"}, // across the line, with neither end inside
		{query.JobFilter{BBox: box("-98.99,30,-98,32")}, ""},
		{query.JobFilter{BBox: box("179,-17,-179,-16")}, "fiji.bin"},
		{query.JobFilter{BBox: box(nearFix)}, "mill-creek-rtk.rw5"},
		{query.JobFilter{BBox: box("-180,-90,180,90"), To: time.Date(2019, 3, 1, 0, 0, 0, 0, time.UTC)}, "fiji.bin"},
		{query.JobFilter{Format: "sdi", From: surveyed, To: surveyed}, "24051402.bin"},
	} {
		var got []string
		for _, job := range officetest.Got(o.Jobs(t.Context(), tt.filter, query.Page{}))(t) {
			got = append(got, job.FileName)
		}
		if strings.Join(got, " ") != tt.want {
			t.Errorf("%+v in %v: got %v, want %s", tt.filter, tt.filter.BBox, got, tt.want)
		}
	}
	for _, text := range []string{"1,2,3", "30,-99,32,-98", "0,2,1,1", "0,0,NaN,1", "a,b,c,d"} {
		if _, err := query.ParseBBox(text); err == nil {
			t.Errorf("%s is taken for a box", text)
		}
	}
}
