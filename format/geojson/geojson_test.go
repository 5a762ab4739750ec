package geojson_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fieldbook/format/geojson"
	"fieldbook/survey"
)

func at(longitude, latitude float64) geojson.Position {
	return geojson.Position{Longitude: longitude, Latitude: latitude}
}

// expect writes a collection and compares its features, as JSON values, with want.
func expect(t *testing.T, want string, write func(*geojson.Writer) error) string {
	t.Helper()
	var out bytes.Buffer
	w := geojson.NewWriter(&out)
	if err := errors.Join(write(w), w.Close()); err != nil {
		t.Fatal(err)
	}
	var got, wanted any
	want = `{"type":"FeatureCollection","features":[` + want + `]}`
	if err := errors.Join(json.Unmarshal(out.Bytes(), &got), json.Unmarshal([]byte(want), &wanted)); err != nil {
		t.Fatalf("%v in\n%s", err, &out)
	}
	if diff := cmp.Diff(wanted, got); diff != "" {
		t.Error(diff)
	}
	return out.String()
}

func TestFeatures(t *testing.T) {
	t.Parallel()
	text := expect(t, `
		{"type":"Feature","geometry":{"type":"Point","coordinates":[-97.123456789,30.5,201.25]},
		 "properties":{"say \"when\"":"5/8\" rod\n\ufffd","line":7,"depth_m":3,"rms":0.012,"elevation":null}},
		{"type":"Feature","geometry":{"type":"LineString","coordinates":[[102,0],[103,1]]},"properties":{}}`,
		func(w *geojson.Writer) error {
			return errors.Join(
				w.Point(geojson.Position{Longitude: -97.123456789, Latitude: 30.5, EllipsoidHeightM: survey.Known(201.25)},
					geojson.Text(`say "when"`, "5/8\" rod\n\xff"), geojson.Integer("line", 7),
					geojson.Number("depth_m", survey.Known(3)), geojson.Number("rms", survey.Known(0.012)),
					geojson.Number("elevation", survey.Number{})),
				w.LineString([]geojson.Position{at(102, 0), at(103, 1)}))
		})
	if !strings.Contains(text, `"depth_m":3.0,`) {
		t.Errorf("a whole measurement would be read as an integer:\n%s", text)
	}
}

func TestLineIsCutAtTheAntimeridian(t *testing.T) {
	t.Parallel()
	expect(t, `{"type":"Feature","properties":{},"geometry":{"type":"MultiLineString","coordinates":[
		[[170,45],[180,45]], [[-180,45],[-170,45],[-179,50],[-180,51]], [[180,51],[177,54]]]}}`,
		func(w *geojson.Writer) error {
			return w.LineString([]geojson.Position{at(170, 45), at(-170, 45), at(-179, 50), at(177, 54)})
		})
}

func TestRefusedFeaturesLeaveNothingBehind(t *testing.T) {
	t.Parallel()
	expect(t, "", func(w *geojson.Writer) error {
		for name, err := range map[string]error{
			"grid coordinates": w.Point(at(5000, 1000)),
			"swapped axes":     w.Point(at(30, -97)),
			"blank":            w.LineString([]geojson.Position{at(0, 0), at(math.NaN(), 0)}),
			"one position":     w.LineString([]geojson.Position{at(0, 0)}),
		} {
			if err == nil {
				t.Errorf("%s: accepted", name)
			}
		}
		return nil
	})
}

func TestCloseReportsAFailedWrite(t *testing.T) {
	t.Parallel()
	r, w := io.Pipe()
	r.Close()
	if err := geojson.NewWriter(w).Close(); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
