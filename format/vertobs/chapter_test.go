package vertobs

import (
	"math"
	"slices"
	"strings"
	"testing"

	"fieldbook/internal/corpus"
	"fieldbook/survey"
	"fieldbook/survey/leveling"
)

func TestLayoutsCoverTheCard(t *testing.T) {
	t.Parallel()
	for kind, columns := range layouts {
		next, names := 11, map[string]bool{}
		for _, col := range columns {
			if col.first != next || col.last < col.first || names[col.name] {
				t.Errorf("%s %s: %s does not go on from column %d, or its name repeats", kind, col.name, span(&col), next)
			}
			next, names[col.name] = col.last+1, true
		}
		if next != CardWidth+1 || predecessors[kind] == nil {
			t.Errorf("%s ends at column %d, or has no place in the order", kind, next-1)
		}
	}
}

func chapterExamples(t *testing.T) string {
	t.Helper()
	return string(corpus.Read(t, "vertobs/chapter6-examples.txt"))
}

func TestChapterExamples(t *testing.T) {
	t.Parallel()
	examples := chapterExamples(t)
	// The example *43* belongs to no running, so it is given that of the *42*.
	job, _ := read(t, overpunch(examples, 14, 11, "751018011301141025"))
	level := survey.EquipmentID{Kind: survey.Level, Code: 231, Serial: "90760"}
	kern := survey.EquipmentID{Kind: survey.Rod, Code: 316, Serial: "120900"}
	interval := func(position int, length float64) survey.RodInterval {
		return survey.RodInterval{Line: 9, Position: position, CalibrationLine: 8, TemperatureC: known(25), To: 200 * position, LengthM: known(length)}
	}
	moment := func(local, utc string) survey.Moment { return survey.Moment{Local: clockAt(local), UTC: clockAt(utc)} }
	same(t, job.Name, "CX")
	same(t, job.Leveling, survey.Leveling{
		Lines: []survey.LevelLine{{
			Line: 2, Accession: "L22024", Part: "2", Releveling: true, Began: 19991110, Ended: 20000224,
			Title:           job.Records[2].Field("text") + " " + job.Records[3].Field("text"),
			ToleranceFactor: known(3), Class: "11", States: "CA", Chief: "CS", Agency: "NGS", Datum: "NAVD 88",
			Comments: "GRAVITY SURVEY OBSERVED OVER THIS LINE.", Submitter: "NGS", SubmitterName: "NATIONAL GEODETIC SURVEY", Submitted: 19990510,
		}},
		Devices: []survey.Device{
			{Line: 6, EquipmentID: level, Stated: 19990510, Maker: "ZEISS/OBERKOCHEN", Model: "NI1", Owner: "NGS"},
			{Line: 7, EquipmentID: kern, Stated: 19990510, Maker: "KERN", Model: "INVAR", Owner: "NGS", Unit: "HC", Graduation: "line, double scale"},
		},
		Calibrations: []survey.Calibration{
			{Line: 6, LastLine: 6, EquipmentID: level, Stated: 19990510, Date: 19990217, StadiaFactor: known(100)},
			{Line: 8, LastLine: 9, EquipmentID: kern, Stated: 19990510, Date: 19990211, CenturyInferred: true, Laboratory: "NBS",
				TemperatureC: known(25), ExpansionPerC: known(8e-7), ExpansionAssumed: true, ExcessMMPerM: known(-0.65), IndexError: known(0.01534)},
		},
		Intervals: []survey.RodInterval{interval(1, 1.000050), interval(2, 2.000070), interval(3, 3.000090)},
		Marks: []survey.Mark{{
			Line: 10, Heading: 2, SSN: 187, Designation: "D 1056", PID: "FU3076",
			DistanceM: known(23490), DistanceStepM: known(10), ElevationM: known(57.11702), ElevationStepM: known(1e-5),
			Latitude: known(35 + 56.0/60 + 4.0/3600), Longitude: known(-(119 + 40.0/60 + 19.0/3600)),
		}},
		Sets: []survey.EquipmentSet{{
			Line: 11, Heading: 2, Date: 19990326, Level: level, Micrometer: true,
			Rod1: survey.EquipmentID{Kind: survey.Rod, Code: 316, Serial: "118018"}, Rod2: kern,
			InstrumentHeightM: known(1.5), UpperProbeM: known(2.5), LowerProbeM: known(0.5), MiddleProbeM: known(2.5),
			CollimationMMPerM: known(-0.005), CollimationTested: moment("1999-03-26 07:50", "1999-03-26 14:50"),
		}},
		Runnings: []survey.Running{
			{Line: 12, Heading: 2, SetLine: 11, From: 187, To: 91, Date: 19750326,
				Start: moment("1975-03-26 13:17", "1975-03-26 20:17"), End: moment("1975-03-26 13:58", "1975-03-26 20:58"),
				StartAirC: known(18.9), EndAirC: known(20), WindCode: known(0), SunCode: known(2), Setups: known(12),
				HalfStadia: true, BackStadia: known(156.3), ForeStadia: known(157.2), DifferenceM: known(-5.68392), Observer: "NLM"},
			{Line: 13, Heading: 2, Crossing: true, From: 113, To: 114, Date: 19751018,
				Start: moment("1975-10-18 10:25", "1975-10-18 15:25"), End: moment("1975-10-18 11:00", "1975-10-18 16:00"),
				LengthM: known(750), DifferenceM: known(0.61874)},
		},
		Corrections: []survey.RunningCorrection{{
			Line: 14, RunningLine: 13, RefractionMM: known(-1.21), RodMM: known(-0.81),
			UpperC: known(19.1), LowerC: known(20.1), MiddleC: known(19.4), Predicted: true,
		}},
	})

	job, findings := read(t, examples)
	same(t, written(t, job), examples)
	same(t, job.Records[13].Fields[1:5], []survey.Field{
		{Name: "date", Value: "990914"}, {Name: "from", Value: "0122"}, {Name: "to", Value: "0123"}, {Name: "start", Value: "1452"}})
	same(t, job.Records[0].Field("agency_name"), "NATIONAL GEODETIC SURVEY")
	// Joined together the examples contradict each other.
	for _, want := range []spot{
		{"dates-disagree", 2, 32}, {"calibration-disagrees", 8, 46}, {"equipment-elsewhere", 11, 32}, {"unexpected-value", 11, 60},
		{"dates-disagree", 12, 11}, {"unknown-ssn", 12, 21}, {"stray-correction", 14, 11},
	} {
		if !slices.Contains(spots(findings), want) {
			t.Errorf("no finding %v", want)
		}
	}
}

func TestChapterExamplesAsPrinted(t *testing.T) {
	t.Parallel()
	examples := strings.ReplaceAll(chapterExamples(t), "nnnnnn", "000000")
	want, _ := read(t, examples)
	got, _ := read(t, " "+strings.ReplaceAll(examples, "\n", "\n "))
	same(t, got.Leveling, want.Leveling)
}

func TestWorkedRunning(t *testing.T) {
	t.Parallel()
	job, _ := read(t, overpunch(chapterExamples(t), 11, 32, "120900")) // both rods alike
	r := leveling.ReviewAlone(job, &survey.Findings{}).Runnings[0]
	if r.SightsM != known(313.5) || math.Abs(r.CorrectedM.Float()+5.680205) > 5e-7 {
		t.Errorf("the running is %s m long and rises %s m, want 313.5 and -5.680205", r.SightsM, r.CorrectedM)
	}
}

func TestVertconInput(t *testing.T) {
	t.Parallel()
	job, findings := read(t, string(corpus.Read(t, "vertobs/type3.dat")))
	marks := job.Leveling.Marks
	if len(job.Records) != 29 || len(marks) != 20 {
		t.Fatalf("%d records and %d marks, want 29 and 20", len(job.Records), len(marks))
	}
	same(t, marks[0].ElevationM, known(2.011*0.3048))
	same(t, marks[0].Longitude, known(-(80 + 32.0/60 + 22.0/3600)))
	for _, want := range []spot{{"not-a-card", 5, 7}, {"card-sequence", 18, 1}, {"ambiguous-mark", 7, 62}, {"unterminated-data-set", 29, 7}} {
		if !slices.Contains(spots(findings), want) {
			t.Errorf("no finding %v", want)
		}
	}
}
