package sdr_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"fieldbook/survey"
)

func TestRecordValuesNeedNoKnowledgeOfTheFormat(t *testing.T) {
	t.Parallel()
	// Gons, feet, inches of mercury and Fahrenheit.
	r := read(t, framed(withOptions(header33, "222211"), job33, pointOne,
		"01NM|=Q|~|=000000|~|=AB1234|=32|||-30.000", "04CL|0.0100|", "05NM|30.00|68.0",
		"21RK|=1|100.000|200.000|5.000|0.001|0.002", "97XF|=                    |=                    |=NAD27               |=0",
		"99XF|>1|38.801|-94.501|330.0|~|=17"))
	var got []string
	for _, v := range r.RecordValues {
		got = append(got, strings.Join(strings.Fields(fmt.Sprintln(v.Record, v.Point, v.Field, v.Number.Fixed(3), v.Unit, v.Text)), " "))
	}
	for _, want := range []string{
		"job record_elevation yes", "instrument edm_type Wild T1000", "instrument theodolite_serial AB1234",
		"instrument vertical_angle_option horizon", "instrument prism_constant_mm -30.000 mm",
		"collimation vertical_collimation 0.009 degree", "atmosphere pressure 1015.917 hPa", "atmosphere temperature 20.000 celsius",
		"RTK vertical adjustment height_constant 5.000 ft", "RTK vertical adjustment slope_east 0.002",
		"transformation datum NAD27", "transformation initial_setup arbitrary",
		"local datum position 1 longitude -94.501 degree", "local datum position 1 method static",
	} {
		if !slices.Contains(got, want) {
			t.Errorf("%q is not among %q", want, got)
		}
	}
	if slices.ContainsFunc(r.RecordValues, func(v survey.RecordValue) bool { return v.Field == "horizontal_collimation" }) {
		t.Error("a blank field has a row")
	}
}

func TestAttributesBelongToThePointBeforeThem(t *testing.T) {
	t.Parallel()
	attribute := func(name, value string) string { return fmt.Sprintf("13AT%-20s%s", name, value) }
	r := read(t, framed(header33, join(job33, setUp, attribute("Mark", "rebar"), dueEast, attribute("Species", "Oak"), attribute("Girth", "1.2"),
		"08TP|>3|x", attribute("Species", "Ash"), "#8TP", attribute("Species", "Elm"))...))
	want := []survey.Attribute{{Line: 7, Point: "1", Name: "Mark", Value: "rebar"}, {Line: 9, Point: "2", Name: "Species", Value: "Oak"},
		{Line: 10, Point: "2", Name: "Girth", Value: "1.2"}, {Line: 12, Point: "3", Name: "Species", Value: "Ash"}, {Line: 14, Name: "Species", Value: "Elm"}}
	if !slices.Equal(r.Attributes, want) {
		t.Errorf("the attributes are %+v", r.Attributes)
	}
}

func TestRTKQuality(t *testing.T) {
	t.Parallel()
	r := read(t, framed(withOptions(header33, "123111"), job33, base, "57RK|2.000",
		"16RK|>B|>1|30.000|90.0000|90.0000||~|=35", "17RK|>B|>2|180.0000|40.000|-1.250|~|=54", "18RK|>3|100.000|220.000|49.500|~|=  "))
	for i, want := range []struct {
		name, method string
		numbers      []float64
	}{
		{"B", "fixed", []float64{1, 0, 0.025, 0.4572}}, {"1", "float", []float64{3, 0.051, 0.100, 0.6096}},
		{"2", "DGPS", []float64{5, 0.251, blank, 0.6096}}, {"3", "", []float64{blank, blank, blank, 0.6096}},
	} {
		f := r.Fixes[i]
		if f.Name != want.name || f.Method != want.method || f.Base != (i == 0) || f.BaseLine != 4 {
			t.Errorf("fix %d is %+v", i, f)
		}
		wantNumbers(t, f.Name, []survey.Number{f.QualityClass, f.TotalRMSMinM, f.TotalRMSMaxM, f.AntennaHeightM}, want.numbers...)
	}
}
