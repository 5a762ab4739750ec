package rw5_test

import (
	"math"
	"os"
	"slices"
	"testing"

	"fieldbook/survey"
)

// The samples were worked out from these coordinates, in metres, by inversing.
var topoTruth = map[string][3]float64{
	"1":   {1000, 5000, 100},
	"2":   {1085.32, 5121.45, 101.872},
	"3":   {962.115, 5190.78, 98.415},
	"104": {1030.25, 5060.5, 100.64},
	"200": {1012.48, 5148.26, 99.735},
	"201": {1008.4, 5012.7, 100.115},
	"202": {1014.95, 5031.2, 100.26},
	"203": {1021.3, 5049.85, 100.41},
	"204": {1027.1, 5068.9, 100.555},
	"205": {1002.75, 5014.6, 100.18},
	"206": {1009.3, 5033.15, 100.33},
	"207": {1015.6, 5051.7, 100.475},
	"208": {1036.82, 5024.37, 100.91},
	"209": {991.46, 5040.08, 99.62},
	"210": {1044.5, 5052.3, 101.07},
	"211": {1048.9, 5066.65, 101.12},
	"213": {1023.15, 5018.85, 100.385},
	"214": {995.2, 5120.6, 98.94},
	"215": {988.65, 5141.3, 98.71},
	"216": {980.1, 5163.75, 98.52},
	"217": {990.85, 5118.9, 97.36},
	"218": {984.3, 5139.45, 97.18},
	"219": {975.9, 5161.6, 96.99},
	"220": {1031.4, 5132.25, 100.48},
	"221": {1026.05, 5171.8, 99.96},
	"222": {1001.35, 5178.1, 98.83},
	"299": {962.115, 5190.78, 98.415},
}

var rtkTruth = map[string][3]float64{
	"104": {1030.25, 5060.5, 100.64},
	"300": {1058.2, 5010.35, 101.34},
	"301": {1066.75, 5046.9, 101.58},
	"302": {1071.4, 5088.15, 101.73},
	"303": {1052.85, 5104.6, 101.21},
	"304": {1055.1, 5107.95, 101.265},
	"305": {968.3, 5062.45, 98.12},
	"306": {972.65, 5088.7, 98.05},
	"307": {962.9, 5064.1, 96.84},
	"308": {967.15, 5090.55, 96.835},
	"309": {958.4, 5078.25, 96.83},
	"310": {962.115, 5190.78, 98.415},
}

func readSample(t *testing.T, name string, truth map[string][3]float64) result {
	t.Helper()
	content, err := os.ReadFile("../../testdata/samples/" + name)
	if err != nil {
		t.Fatal(err)
	}
	r := read(t, string(content))
	r.wantFindings(t)
	if write(t, r.Job) != string(content) {
		t.Error("the sample is not written back byte for byte")
	}
	points := r.current()
	if len(points) != len(truth) {
		t.Errorf("%d points, want %d", len(points), len(truth))
	}
	for name, want := range truth {
		if got := points[name].Convert(r.Unit, survey.Metre); !within(got, want, 0.001) {
			t.Errorf("%s is at %v, want %v", name, got, want)
		}
	}
	return r
}

func TestTopoSample(t *testing.T) {
	t.Parallel()
	r := readSample(t, "mill-creek-topo.rw5", topoTruth)
	i := slices.IndexFunc(r.Points, func(v survey.PointVersion) bool { return v.Source == survey.SetMean })
	if i < 0 || !within(r.Points[i].Convert(survey.USFoot, survey.Metre), topoTruth["200"], 0.001) {
		t.Error("the set does not give point 200")
	}
}

func TestRTKSample(t *testing.T) {
	t.Parallel()
	r := readSample(t, "mill-creek-rtk.rw5", rtkTruth)
	if len(r.Vectors) != len(rtkTruth) || len(r.Depths) != 1 {
		t.Fatalf("%d vectors and %d depths", len(r.Vectors), len(r.Depths))
	}
	base := r.Fixes[0]
	for i, v := range r.Vectors {
		f := r.Fixes[i+1]
		from, to := earthCentred(base), earthCentred(f)
		if !near(v.DX, to[0]-from[0], 0.0001) || !near(v.DY, to[1]-from[1], 0.0001) || !near(v.DZ, to[2]-from[2], 0.0001) {
			t.Errorf("the vector %+v is not rover less base", v)
		}
		if v.Time != f.Time || v.BaseLine != base.Line || v.YZ.Blank() || f.Solution != survey.FixedSolution {
			t.Errorf("the vector %+v does not go with the fix %+v", v, f)
		}
	}
}

func earthCentred(f survey.Fix) [3]float64 {
	const radius, eccentricity2 = 6378137, 0.00669437999014
	sinLat, cosLat := math.Sincos(f.Latitude.Float() * math.Pi / 180)
	sinLon, cosLon := math.Sincos(f.Longitude.Float() * math.Pi / 180)
	n, h := radius/math.Sqrt(1-eccentricity2*sinLat*sinLat), f.EllipsoidHeightM.Float()
	return [3]float64{(n + h) * cosLat * cosLon, (n + h) * cosLat * sinLon, (n*(1-eccentricity2) + h) * sinLat}
}
