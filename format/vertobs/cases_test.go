package vertobs

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"fieldbook/survey"
	"fieldbook/survey/leveling"
)

func invented(tb testing.TB, name string) string {
	tb.Helper()
	content, err := os.ReadFile("../../testdata/cases/" + name)
	if err != nil {
		tb.Fatal(err)
	}
	return strings.ReplaceAll(string(content), "\r", "")
}

func raised(findings []survey.Finding, code survey.Code) bool {
	return slices.ContainsFunc(findings, func(f survey.Finding) bool { return f.Code == code })
}

func TestScatteredRunningsAreNotWithinTolerance(t *testing.T) {
	t.Parallel()
	job, findings := read(t, invented(t, "scattered-runnings.hgz"))
	s := leveling.ReviewAlone(job, &survey.Findings{}).Sections[0]
	if *s.WithinTolerance || math.Abs(s.MisclosureMM.Float()) != 10 || !raised(findings, "section-misclosure") {
		t.Errorf("section %+v with findings %v", s, findings)
	}
}

func TestALineKeepsItsCommentsAndWhoSubmittedIt(t *testing.T) {
	t.Parallel()
	content := strings.Replace(invented(t, "scattered-runnings.hgz"), "000040", "000035*15*AND BENT\n000040", 1)
	job, _ := read(t, overpunch(content, 2, 80, "1"))
	line := job.Leveling.Lines[0]
	same(t, []any{line.Comments, line.Title, line.Submitter, line.SubmitterName, line.Submitted, line.PositionsFromMarks},
		[]any{"ROD 2 WAS DROPPED AND BENT", "", "NGS", "NATIONAL GEODETIC SURVEY", survey.Date(20200601), true})
}

func TestDetailedRodCalibration(t *testing.T) {
	t.Parallel()
	job, _ := read(t, overpunch(invented(t, "scattered-runnings.hgz"), 6, 60, "301.55  125"))
	c := job.Leveling.Calibrations[1]
	same(t, []survey.Number{c.ScaleConstant, c.MicrometerErrorMicrons}, []survey.Number{known(301.55), known(12.5)})
}

func TestStadiaDateWithOrWithoutItsCentury(t *testing.T) {
	t.Parallel()
	// The line was leveled from January to March 2020.
	for keyed, want := range map[string]struct {
		date   survey.Date
		warned bool
	}{
		"200101  ": {20200101, true}, // not January 2001
		"2001    ": {20200100, true},
		"990217  ": {19990217, true},
		"  990217": {19990217, true},
		"20010101": {20010101, false},
		"199706  ": {19970600, false},
		"1997    ": {19970000, false},
		"200501  ": {20050100, false}, // May 2020 is after the work
	} {
		job, findings := read(t, overpunch(invented(t, "stadia-date-yymmdd.hgz"), 3, 70, keyed))
		warned := slices.ContainsFunc(findings, func(f survey.Finding) bool { return f.Line == 3 && f.Severity != survey.Info })
		if got := job.Leveling.Calibrations[0].Date; got != want.date || warned != want.warned || raised(findings, unreadableColumns.Code) {
			t.Errorf("%q gives %s and %v, want %+v", keyed, got, findings, want)
		}
	}
}

func TestStadiaDateIsJudgedByTheYearsOfTheWork(t *testing.T) {
	t.Parallel()
	for work, want := range map[string]survey.Date{"1920060119200901": 19200101, "2000060120000901": 20010100, "2004060120040901": 20010100} {
		job, _ := read(t, overpunch(invented(t, "stadia-date-yymmdd.hgz"), 2, 24, work))
		same(t, job.Leveling.Calibrations[0].Date, want)
	}
}

func TestABorrowedStadiaDateGetsItsCentury(t *testing.T) {
	t.Parallel()
	lender, _ := read(t, invented(t, "stadia-date-yymmdd.hgz"))
	job, _ := read(t, invented(t, "century-blank.hgz"))
	Borrow(job, []Borrowed{{Record: lender.Records[2], Date: lender.Leveling.Calibrations[0].Date}})
	again, _ := read(t, written(t, job))
	same(t, again.Leveling.Calibrations[1].Date, 20200101)
}

func TestACalibrationTakesTheCenturyOfItsLine(t *testing.T) {
	t.Parallel()
	content := invented(t, "century-blank.hgz") // leveled in 1919, and keyed in 2020
	job, _ := read(t, content)
	same(t, job.Leveling.Calibrations[2].Date, 19190101)
	same(t, leveling.ReviewAlone(job, &survey.Findings{}).Runnings[0].ScaleMM.Fixed(2), "2.00")

	for _, tt := range []struct {
		work, yy string
		want     int
	}{
		{"1919060119190901", "21", 1921}, // a rod may be calibrated after the work
		{"1919060119190901", "98", 1898},
		{"1999060119990901", "00", 2000},
		{"2019060120190901", "55", 1955}, // but not after the data set was made
		{"1819060118190901", "90", 1890},
	} {
		job, _ := read(t, overpunch(overpunch(content, 2, 24, tt.work), 6, 28, tt.yy))
		same(t, job.Leveling.Calibrations[2].Date.Year(), tt.want)
	}
}

func TestCardsAsEditorsSaveThem(t *testing.T) {
	t.Parallel()
	clean := strings.Replace(sample(t, mainSample), "TBM 3  ", "TBM P\u00c9A", 1)
	want, _ := read(t, clean)
	for name, saved := range map[string]string{
		"blanks that do not break":         strings.ReplaceAll(clean, " ", "\u00a0"),
		"accents apart from their letters": strings.ReplaceAll(clean, "\u00c9", "E\u0301"),
	} {
		got, findings := read(t, saved)
		if same(t, got.Leveling, want.Leveling); len(findings) > 0 {
			t.Errorf("%s: %v", name, findings)
		}
	}
}

func TestACommentThatRunsOffItsCardIsKeptWhole(t *testing.T) {
	t.Parallel()
	job, findings := read(t, overpunch(invented(t, "scattered-runnings.hgz"), 3, 75, "ON THE ROAD"))
	if got := job.Leveling.Lines[0].Comments; !strings.HasSuffix(got, " ON THE ROAD") || !raised(findings, irregularCard.Code) {
		t.Errorf("comment %q with findings %v", got, findings)
	}
}
