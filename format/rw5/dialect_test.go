package rw5_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"fieldbook/survey"
)

func wantPosition(t *testing.T, f survey.Fix, name string, latitude, longitude float64) {
	t.Helper()
	if f.Name != name || !near(f.Latitude, latitude, 1e-6) || !near(f.Longitude, longitude, 1e-6) {
		t.Errorf("%q is at %v, %v; want %q at %v, %v", f.Name, f.Latitude, f.Longitude, name, latitude, longitude)
	}
}

func TestEpochsAreReadUnderAnyBanner(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		base, rover float64
		findings    []survey.Code
	}{
		"survx-ep-raw.raw":          {47.3117, 47.312346, []survey.Code{"rw5-plain-text"}},
		"survx-ep-base-refused.raw": {47.7117, 47.712346, nil},
	} {
		r := readCase(t, name)
		r.wantFindings(t, c.findings...)
		r.wantNames(t, "1", "2")
		r.wantPoint(t, "2", 241020, 658000, 406.1)
		wantPosition(t, r.Fixes[0], "REF-7", c.base, 8.2147)
		wantPosition(t, r.Fixes[1], "1", c.rover, 8.213457)
		f, v := r.Fixes[1], r.Points[0]
		if f.Solution != survey.FixedSolution || !near(f.HorizontalRMSM, 0.0081, 0) || !near(f.AntennaHeightM, 1.975, 0) || f.BaseLine != 4 {
			t.Errorf("%s: the fix is %+v", name, f)
		}
		if v.Line != f.Line || v.Latitude != f.Latitude || v.Description != "kerb" || v.Doubt != "" || len(r.Vectors) != 2 || r.Vectors[1].Base != "REF-7" {
			t.Errorf("%s: point %+v, vectors %+v", name, v, r.Vectors)
		}
	}
}

func TestFieldGeniusEpochsArePacked(t *testing.T) {
	t.Parallel()
	r := readCase(t, "fieldgenius-ep-ignored.raw")
	if len(r.Fixes) != 2 || r.Fixes[0].Solution != survey.FloatSolution || r.Fixes[1].Solution != survey.FloatSolution {
		t.Fatalf("the fixes are %+v", r.Fixes)
	}
	wantPosition(t, r.Fixes[0], "1", 47.312346, 8.213457)
}

func TestOccupationGivesTheDate(t *testing.T) {
	t.Parallel()
	r := readCase(t, "ep-noise-and-time.raw")
	r.wantFindings(t)
	for i, want := range []string{"2024-05-16 10:15:02", "2024-05-16 10:16:40"} {
		f := r.Fixes[i]
		if clock(f.Time.Local) != want || r.Points[i].Time != f.Time || r.Vectors[i].Time != f.Time ||
			!near(f.AntennaHeightM, 1.975, 0) || !near(f.Satellites, 17, 0) || !near(f.Readings, 2, 0) {
			t.Errorf("the fix is %+v", f)
		}
	}
}

func TestEpochsWithNoBanner(t *testing.T) {
	t.Parallel()
	r := readCase(t, "ap-redump-loses-latlon.raw")
	r.wantFindings(t)
	wantPosition(t, r.Fixes[1], "2", 47.312526, 8.213457)
	if v := r.current()["2"]; v.Latitude != r.Fixes[1].Latitude {
		t.Errorf("the closing AP record leaves %+v", v)
	}
	if e := r.Equipment; len(e) != 1 || e[0].Model != "X9" || e[0].Serial != "X9000001" || e[0].Kind != survey.Receiver {
		t.Errorf("the equipment is %+v", e)
	}
}

func TestRecordsOfAnEpochInAnotherOrder(t *testing.T) {
	t.Parallel()
	const (
		ep1, bl1, gs1 = "EP,LA45.7000,LN9.7\n", "BL,PN1,DX1,DY1,DZ1\n", "GS,PN1,N 0,E 0\n"
		ep2, bl2, gs2 = "EP,LA45.7001,LN9.7\n", "BL,PN2,DX2,DY2,DZ2\n", "GS,PN2,N 11.11,E 0\n"
		ep3, gs3      = "EP,LA45.7009,LN9.7\n", "GS,PN3,N 100,E 0\n"
	)
	for _, text := range []string{bl1 + ep1 + gs1 + bl2 + ep2 + gs2, ep1 + gs1 + bl1 + ep2 + gs2 + bl2, ep1 + bl1 + ep2 + bl2} {
		r := read(t, metric+text)
		r.wantFindings(t)
		if points := r.current(); !near(points["1"].Latitude, 45.7, 0) || !near(points["2"].Latitude, 45.7001, 0) || len(r.Vectors) != 2 {
			t.Errorf("%q gives %+v", text, r.Points)
		}
	}
	// With each EP after its GS, positions would go to the wrong names.
	read(t, metric+gs1+ep1+gs2+ep2+gs3+ep3).wantFindings(t, "rw5-degrees-assumed")
}

func TestAntennaHeightIsTheRoversInMetres(t *testing.T) {
	t.Parallel()
	const epoch = "EP,LA45.75,LN9.75,RN0.03,RE0.04\n"
	fixes := read(t, "MO,UN0\nAH,DC2,RA10\nAH,DC1,RA5\n"+epoch+"AH,DC2,RA1O\n"+epoch).Fixes
	if !near(fixes[0].AntennaHeightM, 3.048, 1e-12) || !near(fixes[0].HorizontalRMSM, 0.05, 1e-12) || !fixes[1].AntennaHeightM.Blank() {
		t.Errorf("the fixes are %+v", fixes)
	}
}

func TestBaseWithNoNameOrNoTag(t *testing.T) {
	t.Parallel()
	r := readCase(t, "landstar-base-block.rw5")
	r.wantFindings(t, "rw5-plain-text")
	r.wantNames(t, "7")
	wantPosition(t, r.Fixes[0], "", 12.771235, -70.881235)
	wantPosition(t, r.Fixes[1], "base_4", 12.771235, -70.881235)
	if r.Fixes[2].BaseLine != 8 {
		t.Errorf("the shot is %+v", r.Fixes[2])
	}
	if got := read(t, metric+"BP,LAKE,LA12.77,LN-70.88\n").Fixes[0].Name; got != "LAKE" {
		t.Errorf("the base is %q", got)
	}
	read(t, metric+rover+"--GS,PN,N 1,E 1\n").wantFindings(t, "rw5-bad-record")
}

func TestDegreesThatCannotBeToldAreInDoubt(t *testing.T) {
	t.Parallel()
	r := readCase(t, "decimal-read-as-packed.rw5")
	r.wantFindings(t, "rw5-plain-text", "rw5-degrees-assumed")
	wantPosition(t, r.Fixes[1], "7", 11.243212, -72.412512)
	if got := r.current()["7"].Doubt; got != "rw5-degrees-assumed" {
		t.Errorf("the doubt is %q", got)
	}
}

// Whatever the banner, record type, unit and place, a few shots prove the form.
func TestDegreesAreToldFromTheGrid(t *testing.T) {
	t.Parallel()
	packed := func(degrees float64) string {
		ticks := int64(math.Round(math.Abs(degrees) * 3600e5))
		text := fmt.Sprintf("%d.%02d%07d", ticks/3600e5, ticks/60e5%60, ticks%60e5)
		if degrees < 0 {
			return "-" + text
		}
		return text
	}
	banners := []string{"", "--SurvX 4.0\n", "--FieldGenius v9\n", "--Cube-a 6\n", "--SurvCE Version 6\n", "--LandStar 7\n"}
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 12))
		spell := []func(float64) string{packed, func(v float64) string { return fmt.Sprintf("%.9f", v) }}[random.IntN(2)]
		unit, record := random.IntN(2), []string{"EP", "GPS,PN%[3]d"}[random.IntN(2)]
		latitude, longitude := random.Float64()*140-70, random.Float64()*358-179
		var text strings.Builder
		fmt.Fprintf(&text, "%sMO,UN%d\n", banners[random.IntN(len(banners))], unit)
		var want []float64
		for i := range 5 {
			// The radii of the WGS 84 ellipsoid turn metres into degrees.
			north, east := random.NormFloat64()*40, random.NormFloat64()*40
			sin, cos := math.Sincos(latitude * math.Pi / 180)
			w := math.Sqrt(1 - 0.00669438*sin*sin)
			want = append(want, latitude+north/(6335439/(w*w*w))*180/math.Pi)
			perUnit := []float64{0.3048, 1}[unit]
			fmt.Fprintf(&text, record+",LA%[1]s,LN%[2]s\n--GS,PN%[3]d,N %.3[4]f,E %.3[5]f\n",
				spell(want[i]), spell(longitude+east/(6378137/w*cos)*180/math.Pi), i, 5000+north/perUnit, 5000+east/perUnit)
		}
		r := read(t, text.String())
		r.wantFindings(t)
		for i, f := range r.Fixes {
			if !near(f.Latitude, want[i], 1e-8) {
				t.Fatalf("seed %d: latitude %v, want %v, in\n%s", seed, f.Latitude, want[i], text.String())
			}
		}
	}
}

func TestForesightElevationAndCommentedDepth(t *testing.T) {
	t.Parallel()
	r := readCase(t, "fe-and-commented-dz.rw5")
	r.wantFindings(t)
	r.wantPoint(t, "3", 5000, 5100, 105)
	if got := r.Depths; len(got) != 1 || got[0].Name != "405" || !near(got[0].Depth, 11.0396, 0) {
		t.Errorf("the depths are %+v", got)
	}
}

func TestSettingsRecordsAreNoFinding(t *testing.T) {
	t.Parallel()
	read(t, metric+"CS,CO1,ZGUTM\nEQ,DC2,RXone\nHCAT,ATSN1\nSP,PN1,N 1,E 1,--\nAT,TNsize,TV4\n").wantFindings(t)
}

func TestGuessedUnitIsADoubt(t *testing.T) {
	t.Parallel()
	for heading, want := range map[string]survey.Code{"": "rw5-units-assumed", metric: ""} {
		for name, v := range read(t, heading+setup+sideShot).current() {
			if v.Doubt != want {
				t.Errorf("%s has the doubt %q, want %q", name, v.Doubt, want)
			}
		}
	}
}

func TestDamagedEpochRecordIsNoPlainText(t *testing.T) {
	t.Parallel()
	const shot = "AH,MA1.8,RA1.9\nEP,LA45.75,LN9.75\nHCRV,HCTM2024Y05M17D10H15M02S\nGS,PN1,N 1,E 1\n"
	for _, kind := range []string{"AH", "EP", "HCRV"} {
		r := read(t, metric+shot+strings.Replace(shot, kind+",", kind+".,", 1))
		r.wantFindings(t, "rw5-unreadable-line")
		if kind == "AH" && !r.Fixes[1].AntennaHeightM.Blank() {
			t.Errorf("the second shot has the antenna height %v of the first", r.Fixes[1].AntennaHeightM)
		}
	}
}
