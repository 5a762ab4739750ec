package reduce_test

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"fieldbook/survey"
	"fieldbook/survey/reduce"
)

var blank = math.NaN()

// readersDoubt stands for the code of a finding that a reader raised.
const readersDoubt = "garbled"

func dms(d, m, s float64) float64 { return d + m/60 + s/3600 }

func at(n, e, z float64) survey.Coordinates {
	return survey.Coordinates{Northing: survey.Known(n), Easting: survey.Known(e), Elevation: survey.Known(z)}
}

// book builds a job record by record, as a reader would.
type book struct {
	survey.Job
	line, set int
	hi, ht    float64
	opts      reduce.Options
	wanted    []string
	findings  []survey.Finding
}

func newBook(format survey.Format) *book {
	return &book{Job: survey.Job{Format: format, Kind: survey.SurveyJob, Unit: survey.Metre, AngleUnit: survey.Degree}}
}

func (b *book) state(source survey.Source, name string, c survey.Coordinates) {
	b.line++
	b.Points = append(b.Points, survey.PointVersion{Line: b.line, Name: name, Coordinates: c, Source: source})
}

func (b *book) occupy(name string, c survey.Coordinates) *survey.Setup {
	b.state(survey.Station, name, c)
	b.Setups = append(b.Setups, survey.Setup{Line: b.line, Station: name, At: c})
	return &b.Setups[len(b.Setups)-1]
}

func (b *book) orient(name string, azimuth, circle float64) {
	b.line++
	s := &b.Setups[len(b.Setups)-1]
	s.BacksightLine, s.Backsight, s.Azimuth, s.Circle = b.line, name, survey.Known(azimuth), survey.Known(circle)
}

func (b *book) shoot(target string, slope, zenith, circle float64) *survey.Observation {
	b.line++
	b.Observations = append(b.Observations, survey.Observation{
		Line: b.line, Setup: len(b.Setups), Set: b.set, Station: b.Setups[len(b.Setups)-1].Station, Target: target,
		Kind: survey.Raw, Role: survey.SideShot,
		SlopeDistance: survey.Known(slope), Zenith: survey.Known(zenith), Horizontal: survey.Known(circle),
		InstrumentHeight: survey.Known(b.hi), TargetHeight: survey.Known(b.ht),
	})
	return &b.Observations[len(b.Observations)-1]
}

// collectorCheck gives the setup in force the collector's own check on its backsight.
func (b *book) collectorCheck(circle, angleMiss, distanceMiss, heightMiss float64) {
	b.line++
	b.Setups[len(b.Setups)-1].Check = survey.BacksightCheck{
		Line: b.line, Circle: survey.Known(circle),
		AngleMiss: survey.Known(angleMiss), DistanceMiss: survey.Known(distanceMiss), HeightMiss: survey.Known(heightMiss),
	}
}

// aim adds an observation that carries its own azimuth.
func (b *book) aim(kind survey.ObservationKind, target string, slope, zenith, azimuth float64) *survey.Observation {
	o := b.shoot(target, slope, zenith, blank)
	o.Kind, o.Azimuth = kind, survey.Known(azimuth)
	return o
}

// reduce runs the reduction twice, and checks what must hold for any job.
func (b *book) reduce(t *testing.T) {
	t.Helper()
	var first, second survey.Findings
	b.wanted = reduce.Job(&b.Job, b.opts, &first)
	b.findings = first.List()
	points := slices.Clone(b.Points)
	reduce.Job(&b.Job, b.opts, &second)
	if !slices.Equal(points, b.Points) || !reflect.DeepEqual(b.findings, second.List()) {
		t.Fatalf("a second run changed the result:\n%+v\n%+v", points, b.Points)
	}
	for _, f := range b.findings {
		if !slices.Contains(reduce.Codes(), f.Code) {
			t.Fatalf("Codes lacks %s", f.Code)
		}
	}
	current := map[string]bool{}
	for i, v := range points {
		key := survey.PointKey(v.Name)
		if v.Standing == 0 || v.Reason == 0 || v.Current && (current[key] || v.Standing == survey.CheckOnly) || i > 0 && v.Line <= points[i-1].Line {
			t.Fatalf("version %d is out of order, unranked or wrongly current: %+v", i, points)
		}
		current[key] = current[key] || v.Current
		if v.Doubt != "" && v.Doubt != readersDoubt && !slices.ContainsFunc(b.findings, func(f survey.Finding) bool { return f.Code == v.Doubt }) {
			t.Fatalf("the doubt on %+v has no finding: %+v", v, b.findings)
		}
	}
}

func (b *book) versions(name string) (all []survey.PointVersion) {
	for _, v := range b.Points {
		if survey.PointKey(v.Name) == name {
			all = append(all, v)
		}
	}
	return all
}

func (b *book) current(name string) survey.PointVersion {
	for _, v := range b.versions(name) {
		if v.Current {
			return v
		}
	}
	return survey.PointVersion{}
}

func (b *book) wantPoint(t *testing.T, name string, want survey.Coordinates) {
	t.Helper()
	near(t, name, b.current(name).Coordinates, want)
}

func (b *book) wantFindings(t *testing.T, want ...survey.Code) {
	t.Helper()
	var got []survey.Code
	for _, f := range b.findings {
		got = append(got, f.Code)
	}
	if !slices.Equal(got, want) {
		t.Errorf("findings are %+v, want %v", b.findings, want)
	}
}

// wantDoubts checks which current points are in doubt, given as "P Q" for each code.
func (b *book) wantDoubts(t *testing.T, want map[survey.Code]string) {
	t.Helper()
	got := map[survey.Code]string{}
	for _, v := range b.Points {
		if v.Current && v.Doubt != "" {
			got[v.Doubt] = strings.TrimSpace(got[v.Doubt] + " " + v.Name)
		}
	}
	if !maps.Equal(got, want) {
		t.Errorf("doubts are %v, want %v; findings are %+v", got, want, b.findings)
	}
}

func near(t *testing.T, what string, got, want survey.Coordinates) {
	t.Helper()
	for _, pair := range [][2]survey.Number{{got.Northing, want.Northing}, {got.Easting, want.Easting}, {got.Elevation, want.Elevation}} {
		if pair[0].Blank() != pair[1].Blank() || math.Abs(pair[0].Float()-pair[1].Float()) > 0.0006 {
			t.Errorf("%s is at %v, want %v", what, got, want)
			return
		}
	}
}
