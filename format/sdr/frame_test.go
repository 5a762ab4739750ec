package sdr_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"fieldbook/format/sdr"
	"fieldbook/survey"
)

const (
	pointOne = "08KI|>1|100.000|200.000|30.000|~ONE"
	pointTwo = "08KI|>2|110.000|220.000|33.000|~TWO"
)

func TestChecksumStates(t *testing.T) {
	t.Parallel()
	body := plain(header33, job33, pointOne)
	good := frame(body)
	trailer := good[strings.IndexByte(good, 3)+1:]
	for name, c := range map[string]struct {
		text   string
		state  sdr.ChecksumState
		code   survey.Code
		doubts []string
	}{
		"valid":            {good, sdr.ChecksumValid, "sdr-checksum-valid", nil},
		"LF only":          {strings.ReplaceAll(good, "\r", ""), sdr.ChecksumValid, "sdr-checksum-valid", nil},
		"glued STX":        {"\x02" + body + "\x03" + trailer, sdr.ChecksumValid, "sdr-checksum-valid", nil},
		"noise before STX": {"\x11~" + good, sdr.ChecksumValid, "sdr-checksum-valid", nil},
		"lost STX":         {body + "\x03" + trailer, sdr.ChecksumValid, "sdr-checksum-valid", nil},
		"spelled out":      {"\uFEFF<STX>\r\n" + body + "<ETX>" + trailer[:5] + "   ", sdr.ChecksumValid, "sdr-checksum-valid", nil},
		"Ctrl-Z":           {good + "\x1A", sdr.ChecksumValid, "sdr-checksum-valid", nil},
		"code page bytes":  {frame(body + "13NM\xD2\xEE\xF7\xEA\xE0\r\n"), sdr.ChecksumValid, "sdr-checksum-valid", nil},
		"changed digit":    {strings.Replace(good, "200.000", "201.000", 1), sdr.ChecksumMismatch, "sdr-checksum-mismatch", []string{"5:sdr-checksum-mismatch"}},
		"garbled sum":      {"\x02\r\n" + body + "\x031x345\r\n", sdr.ChecksumMismatch, "sdr-checksum-mismatch", []string{"5:sdr-checksum-mismatch"}},
		"zero":             {"\x02\r\n" + body + "\x0300000\r\n", sdr.ChecksumZero, "sdr-checksum-zero", nil},
		"four zeros":       {"\x02\r\n" + body + "\x030000\r\n", sdr.ChecksumZero, "sdr-checksum-zero", nil},
		"bare ETX":         {"\x02\r\n" + body + "\x03\r\n", sdr.ChecksumAbsent, "sdr-checksum-absent", nil},
		"no frame":         {body, sdr.ChecksumAbsent, "sdr-checksum-absent", nil},
		"no ETX":           {"\x02\r\n" + body, sdr.ChecksumAbsent, "sdr-cut-off", []string{"4:sdr-cut-off"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := read(t, c.text)
			r.finding(c.code)
			r.wantDoubts(c.doubts...)
			r.point("1")
			sums, err := sdr.Verify([]byte(c.text))
			if err != nil || len(sums) != 1 || sums[0].State != c.state || sums[0].CutOff != (c.code == "sdr-cut-off") {
				t.Errorf("Verify gives %+v, %v", sums, err)
			}
		})
	}
}

func TestVerifyWithoutATransmission(t *testing.T) {
	t.Parallel()
	if sums, err := sdr.Verify([]byte("JB,NMTEST\r\n")); err != nil || len(sums) != 0 {
		t.Errorf("Verify gives %+v, %v", sums, err)
	}
}

func TestSeveralJobsAndTransmissions(t *testing.T) {
	t.Parallel()
	feet := withOptions(header33, "123111")
	first := []string{"13DU3:US Feet:", "10NM|~A|=121111", pointOne + "     "}
	second := []string{"10NM|~B|=121111", pointTwo}
	third := []string{"10NM|~C", pointOne}
	text := framed(feet, join(first, second)...) + framed(header2x, third...) + plain(header33, "10NM|~D|=121111", pointTwo)
	r := read(t, text)
	r.wantDoubts()

	var jobs []string
	for _, j := range r.Jobs {
		jobs = append(jobs, fmt.Sprintf("%s %s %d-%d %d", j.Name, j.Unit, j.FirstLine, j.LastLine, len(j.Points)))
		wantRoundTrip(t, j)
	}
	if want := []string{"A us-ft 1-5 1", "B us-ft 6-8 1", "C m 9-13 1", "D m 14-16 1"}; !slices.Equal(jobs, want) {
		t.Fatalf("the jobs are %q, want %q", jobs, want)
	}
	for i, want := range []string{framed(feet, first...), framed(feet, join(first[0], second)...), framed(header2x, third...)} {
		got := excerpt(t, text, r.Jobs[i])
		if got != want {
			t.Errorf("job %d alone is\n%q, want\n%q", i+1, got, want)
		}
		if !bytes.Equal(read(t, got).Trail, r.Jobs[i].Trail) {
			t.Errorf("job %d has another trail when sent alone", i+1)
		}
	}
}

func TestFilesJoinedWithoutALineEnd(t *testing.T) {
	t.Parallel()
	r := read(t, strings.TrimSuffix(framed(header33, job33, pointOne), "\r\n")+framed(header2x, job2x, pointTwo))
	if r.wantDoubts(); len(r.Jobs) != 2 || r.Findings.Count(survey.Info) != 2 {
		t.Errorf("%d jobs, with %v", len(r.Jobs), r.Findings.List())
	}
}

func TestTrailRecognisesARevision(t *testing.T) {
	t.Parallel()
	short := read(t, framed(header33, job33, pointOne)).Trail
	later := strings.Replace(header33, "01-Jun", "09-Jul", 1)
	for text, isPrefix := range map[string]bool{
		plain(later, job33, pointOne, pointTwo):                  true,
		"Title\r\n" + framed(later, job33, pointOne+"   "):       true,
		framed(header33, job33, pointTwo, pointOne):              false,
		framed(withOptions(header33, "123111"), job33, pointOne): false,
		framed(header33, "10NM|~OTHER|=121111", pointOne, job33): false,
	} {
		if bytes.HasPrefix(read(t, text).Trail, short) != isPrefix {
			t.Errorf("the trail should be a prefix: %v, of\n%s", isPrefix, text)
		}
	}
}

func TestLinesOutsideTheTransmission(t *testing.T) {
	t.Parallel()
	text := "Smith farm, day 2\r\n" + framed(header33, job33, pointOne) + layOut(true, pointTwo) + "\r\n"
	r := read(t, text)
	r.wantDoubts("7:sdr-outside-records")
	r.wantNoPoint("2")
	if r.finding("sdr-outside-text").Line != 1 || r.record(1).Text != "Smith farm, day 2" {
		t.Errorf("the title became %+v", r.record(1))
	}
	wantRoundTrip(t, r.Job)
	if got := excerpt(t, text, r.Job); got != text {
		t.Errorf("the excerpt is %q", got)
	}
}

// Wherever a transfer stops, what is read of it is right, and the user is told.
func TestCutAnywhere(t *testing.T) {
	t.Parallel()
	records := []string{job33, "02TP|>1|100.125|200.125|30.125|1.525", "03NM|1.625",
		"09F1|>1|>2|25.125|91.12500|45.12500|~TREE", "08TP|>3|123.456|234.567|34.567|~POST"}
	for _, text := range []string{framed(header33, records...), plain(header33, records...)} {
		whole := read(t, text)
		for end := range len(text) - len("\x0312345\r\n") {
			r := tryRead(t, text[:end], survey.Hints{})
			atLineEnd := end > 0 && text[0] != 2 && strings.ContainsAny(text[end-1:end+1], "\r\n")
			if !atLineEnd && r.Findings.Count(survey.Error)+r.Findings.Count(survey.Warning) == 0 {
				t.Fatalf("a cut at byte %d passes in silence", end)
			}
			if r.Job == nil {
				continue
			}
			for _, got := range r.Points {
				want := whole.point(got.Name)
				for i, n := range []survey.Number{got.Northing, got.Easting, got.Elevation} {
					if !n.Blank() && n != []survey.Number{want.Northing, want.Easting, want.Elevation}[i] {
						t.Fatalf("cut at byte %d, %s is at %v", end, got.Name, got.Coordinates)
					}
				}
			}
			wantRoundTrip(t, r.Job)
		}
	}
}

func TestTrimmedLastLineWithNoLineEnd(t *testing.T) {
	t.Parallel()
	r := read(t, strings.TrimSpace(plain(header33, job33, "08KI|>1|100.000|200.000|30.125")))
	r.wantDoubts("3:sdr-unended-record")
	r.wantPoint("1", 100, 200, 30.125)
}

func TestFilesThatGiveNoJob(t *testing.T) {
	t.Parallel()
	for text, doubts := range map[string][]string{
		framed(header33):                                         {"0:no-job"},
		framed(header33[:30], job33, pointOne):                   {"0:no-job", "2:sdr-bad-header"},
		framed(withOptions(header33, "193111"), job33, pointOne): {"0:no-job", "2:sdr-bad-header"},
	} {
		tryRead(t, text, survey.Hints{}).wantDoubts(doubts...)
	}
	r := tryRead(t, plain(strings.Replace(header33, "NMSDR", "NMS?R", 1), "08KI|=               1100.000"), survey.Hints{})
	if message := r.finding("unknown-format").Message; !strings.Contains(message, "damaged header") {
		t.Errorf("records under a garbled header: %s", message)
	}
}

func TestBadHeaderCostsOnlyItsTransmission(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, job33, pointOne)+framed(withOptions(header33, "1x3111"), job33, pointTwo))
	r.wantDoubts("7:sdr-bad-header")
	r.wantNoPoint("2")
	if f := r.finding("sdr-bad-header"); f.Column != 42 || f.Field != "distance_unit" || f.Value != "x" {
		t.Errorf("the finding is %+v", f)
	}
	wantRoundTrip(t, r.Job)
}

func TestRecordsWithNoJobRecord(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, pointOne))
	if r.wantDoubts("2:sdr-unnamed-job"); r.Name != "upload" {
		t.Errorf("the job is called %q", r.Name)
	}
}

func TestCharactersLostFromARecord(t *testing.T) {
	t.Parallel()
	whole := plain(header2x, job2x, "08KI|>0001|1.0|2.0|3.0|~", "08KI|>0002|1.0|2.0|3.0|~", "08KI|>0003|1000.12345|2000.12345|300.123456|~")
	read(t, whole).wantDoubts()

	// This leaves three good numbers, and an easting of 0.12.
	read(t, strings.Replace(whole, "1000.12345", "1000.1234", 1)).wantDoubts("5:sdr-misaligned")

	r := read(t, strings.TrimSuffix(whole, "    \r\n"))
	r.wantDoubts("5:sdr-cut-record")
	r.wantNoPoint("0003")
}
