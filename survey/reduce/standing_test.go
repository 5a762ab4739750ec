package reduce_test

import (
	"testing"

	"fieldbook/format/rw5"
	"fieldbook/format/sdr"
	"fieldbook/survey"
)

func TestAJobWithOnlyAReleasedFormatGetsThatFormatsRules(t *testing.T) {
	t.Parallel()
	for format, want := range map[survey.Format]survey.Rules{survey.SDR: sdr.Rules, survey.RW5: rw5.Rules} {
		b := oriented(format)
		if b.reduce(t); b.Rules != want || b.Work != survey.CollectorWork {
			t.Errorf("%s is %s work with %+v", format, b.Work, b.Rules)
		}
	}
}

func TestByDefaultAnInstrumentsCoordinatesHoldOverItsShots(t *testing.T) {
	t.Parallel()
	b := oriented("another")
	b.Work = survey.CollectorWork
	b.shoot("RAW", 10, 90, 90)
	b.shoot("NEXT", 20, 90, 90)
	b.state(survey.Stored, "NEXT", at(100, 220.002, 10))
	b.shoot("SAME", 30, 90, 90)
	b.line--
	b.state(survey.Stored, "SAME", at(100, 231, 10))
	b.state(survey.Adjusted, "A", at(101, 200, 10))
	b.reduce(t)
	b.wantPoint(t, "RAW", at(100, 210, 10))
	b.wantPoint(t, "NEXT", at(100, 220.002, 10))
	b.wantPoint(t, "SAME", at(100, 231, 10))
	b.wantFindings(t, "stored-position-differs")
	b.wantDoubts(t, doubts{"stored-position-differs": "SAME"})
	if len(b.versions("NEXT"))+len(b.versions("SAME")) != 2 {
		t.Errorf("a shot and its position are not one version: %+v", b.Points)
	}
}

func TestACheckOnlyShotNeverHolds(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		b := oriented(format)
		b.shoot("P", 10, 90, 90)
		b.shoot("P", 10.02, 90, 90).Role = survey.CheckShot
		if format == survey.SDR { // sent in both views
			b.state(survey.Stored, "P", at(100, 210.02, 10))
		}
		b.reduce(t)
		b.wantFindings(t)
		b.wantPoint(t, "P", at(100, 210, 10))
	})
}

func TestAMeanOfShotsMovesAShotButNotControl(t *testing.T) {
	t.Parallel()
	b := newBook(survey.SDR)
	b.state(survey.Stored, "UPLOADED", at(150, 200, 10))
	b.occupy("A", at(100, 200, 10))
	b.orient("BS", 0, 0)
	b.shoot("P", 10, 90, 90)
	b.state(survey.Averaged, "P", at(100, 210.01, 10))
	b.state(survey.Averaged, "UPLOADED", at(150.01, 200, 10))
	b.state(survey.Averaged, "A", at(100.01, 200, 10))
	b.reduce(t)
	b.wantPoint(t, "P", at(100, 210.01, 10))
	b.wantPoint(t, "UPLOADED", at(150, 200, 10))
	b.wantPoint(t, "A", at(100, 200, 10))
}

func TestRepeatingGridValuesKeepsTheLatitude(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		for _, source := range []survey.Source{survey.Adjusted, survey.Stored, survey.Station} {
			b := newBook(format)
			b.state(survey.GNSS, "G", at(1.0004, 2.0004, 3))
			b.Points[0].Latitude, b.Points[0].Longitude = survey.Known(47), survey.Known(8)
			b.state(source, "G", at(1, 2, 3))
			if b.reduce(t); b.current("G").Source != survey.GNSS {
				t.Errorf("a %s record took over", source)
			}
			b.state(source, "G", at(1.01, 2, 3))
			if b.reduce(t); b.current("G").Source != source {
				t.Errorf("a %s record with other values did not take over", source)
			}
		}
	})
}

func TestAStatedElevationBypassesTheHeights(t *testing.T) {
	t.Parallel()
	b := oriented(survey.RW5)
	b.shoot("P", 100, blank, 90).TargetElevation = survey.Known(70)
	b.ht = blank
	o := b.shoot("Q", blank, blank, 90)
	o.HorizontalDistance, o.TargetElevation = survey.Known(50), survey.Known(12)
	b.reduce(t)
	b.wantFindings(t)
	b.wantPoint(t, "P", at(100, 280, 70))
	b.wantPoint(t, "Q", at(100, 250, 12))
}
