package sdr_test

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"fieldbook/survey"
)

// setUp stands at 1000, 2000, 100 with the circle's zero to the north, and
// equal heights. It takes lines 4 to 6 of a framed job.
var setUp = []string{"02TP|>1|1000.000|2000.000|100.000|1.500", "07TP|>1|>9|0.0000|0.0000", "03NM|1.500"}

// dueEast is a level shot of 100 from setUp.
const dueEast = "09F1|>1|>2|100.000|90.0000|90.0000"

func TestUnitsAndAngles(t *testing.T) {
	t.Parallel()
	const nikon = "00NMSDR33V04-01     000001-Jun-24 17:00:113111"
	const horizon = "01NM|=1|~|=000000|~|=000000|=32|||0.000"
	// Each shot is 200 long, due east and 30° above the horizon.
	for name, c := range map[string]struct {
		header, before, vertical, horizontal string
		unit                                 survey.LengthUnit
		doubts                               []string
	}{
		"degrees":           {header33, "13NM", "60.0000", "90.0000", survey.Metre, nil},
		"gons":              {withOptions(header33, "213111"), "13NM", "66.666667", "100.0000", survey.Metre, nil},
		"mils":              {withOptions(header33, "313111"), "13NM", "1066.6667", "1600.00", survey.Metre, nil},
		"Nikon's mils":      {withOptions(nikon, "413111"), "13NM", "1066.6667", "1600.00", survey.Metre, []string{"2:sdr-assumption"}},
		"quadrant bearings": {withOptions(header33, "413111"), "13NM", "60.0000", "90.0000", survey.Metre, []string{"2:sdr-assumption"}},
		"feet":              {withOptions(header33, "123111"), "13NM", "60.0000", "90.0000", survey.Foot, nil},
		"US feet by note":   {withOptions(header33, "123111"), "13DU3:US Feet:", "60.0000", "90.0000", survey.USFoot, nil},
		"US feet by header": {withOptions(header33, "133111"), "13NM", "60.0000", "90.0000", survey.USFoot, nil},
		"metres twice":      {header33, "13DU1:Meters:", "60.0000", "90.0000", survey.Metre, nil},
		"note over header":  {header33, "13DU2:Feet:", "60.0000", "90.0000", survey.Foot, []string{"4:sdr-assumption"}},
		"from the horizon":  {header33, horizon, "30.0000", "90.0000", survey.Metre, nil},
		"horizon, face 2":   {header33, horizon, "150.0000", "270.0000", survey.Metre, nil},
		"Nikon's horizon":   {nikon, "13NMZero VA: Horizontal", "30.0000", "90.0000", survey.Metre, nil},
		"angles left":       {withOptions(header33, "113112"), "13NM", "60.0000", "270.0000", survey.Metre, []string{"2:sdr-assumption"}},
		"leading zeros":     {header33, "13NM", "060.0000000000", "090.0000000000", survey.Metre, nil},
		"over a circle":     {header33, "13NM", "60.0000", "450.0000", survey.Metre, []string{"8:sdr-angle-range"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			text := framed(c.header, join(job33, c.before, setUp, "09F1|>1|>2|200.000|"+c.vertical+"|"+c.horizontal+"|~")...)
			r := read(t, text)
			r.wantDoubts(c.doubts...)
			if r.wantPoint("2", 1000, 2173.205, 200); r.Unit != c.unit {
				t.Errorf("the unit is %s", r.Unit)
			}
			if output := write(t, r.Job); !strings.Contains(output, layOut(true, "|"+c.vertical+"|"+c.horizontal)) {
				t.Errorf("the angles were written as\n%s", output)
			}
			wantRoundTrip(t, r.Job)
		})
	}
}

func TestUnitChangesWithinAJob(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, job33, pointOne, "13DU2:Feet:", "08KI|>2|100.000|200.000|10.000"))
	r.wantDoubts("5:sdr-unit-change")
	r.wantPoint("2", 30.48, 60.96, 3.048)
	wantRoundTrip(t, r.Job)
}

func TestCoordinateOrder(t *testing.T) {
	t.Parallel()
	const trimble = "13TSTime Date 06/01/2024 Time 09:30:15"
	for _, c := range []struct {
		order, note string
		north, east float64
		doubts      []string
	}{
		{"1", "13NM", 100, 200, nil},
		{"2", "13NM", 200, 100, nil},
		{"3", "13NM", 100, 200, []string{"2:sdr-assumption"}},
		{"3", trimble, 200, 100, []string{"2:sdr-assumption"}},
	} {
		text := framed(withOptions(header33, "1131"+c.order+"1"), job33, c.note, pointOne, "02TP|>5|100.000|200.000|1.000|1.500|~")
		r := read(t, text)
		r.wantDoubts(c.doubts...)
		r.wantPoint("1", c.north, c.east, 30)
		r.wantPoint("5", c.north, c.east, 1)
		if output := write(t, r.Job); output != text {
			t.Errorf("order %s was written as\n%s", c.order, output)
		}
	}
}

func TestHeaderShapes(t *testing.T) {
	t.Parallel()
	for _, header := range []string{
		"00NMSDR33 V04-04.02     01-márc.-24 17:00 213111",
		"00NMSDR33     V04-0301-Jun-24 17:00 213111",
		"00EDSDR33                               213111",
		"00nmSDR33  V04-04.34    00-000-00 00:00 213111    ",
	} {
		r := read(t, plain(header, join(job33, setUp, "09F1|>1|>2|100.000|100.0000|100.0000")...))
		r.wantDoubts()
		r.wantPoint("2", 1000, 2100, 100)
		wantRoundTrip(t, r.Job)
	}
}

func TestWideColumnsUnderAnSDR20Header(t *testing.T) {
	t.Parallel()
	r := read(t, strings.Replace(plain(header33, join(job33, setUp, dueEast)...), "SDR33", "SDR20", 1))
	r.wantDoubts("1:sdr-assumption")
	r.wantPoint("2", 1000, 2100, 100)
	wantRoundTrip(t, r.Job)
}

func TestFieldShapes(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, job33,
		"08MA|~        CP1|1234567.12345678|-123456.12345678|=          12.500|~BOTH SIDES",
		"08KI|>00000031|1.000|2.000|<Null>",
		"08KI|>EMPTY",
		"DD08KI|>GONE|1.000|2.000|3.000",
		"13AT|=Species             Quercus robur"))
	r.wantDoubts()
	r.wantPoint("CP1", 1234567.123, -123456.123, 12.5)
	r.wantPoint("00000031", 1, 2, blank)
	r.wantNoPoint("GONE")
	r.finding("sdr-deleted-record")
	if a := r.record(8); a.Field("point") != "EMPTY" || a.Field("attribute") != "Species" || a.Field("value") != "Quercus robur" {
		t.Errorf("the attribute is %+v", a)
	}
	wantRoundTrip(t, r.Job)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	t.Parallel()
	clean := plain(header33, join(job33, "13TS01-Jun-24 09:30", setUp, "09F1|>1|>Süd|100.000|90.0000|90.0000|~Böschung", pointTwo)...)
	want := read(t, clean).Job
	encoded := func(text string, err error) string {
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	for name, text := range map[string]string{
		"trimmed blanks":   regexp.MustCompile(` +\r`).ReplaceAllString(clean, "\r"),
		"added blanks":     strings.ReplaceAll(clean, "\r", "    \t\r"),
		"lower-case codes": regexp.MustCompile(`(?m)^....`).ReplaceAllStringFunc(clean, strings.ToLower),
		"blank lines":      "\r\n" + strings.ReplaceAll(clean, "\n", "\n\r\n"),
		"CR only":          strings.ReplaceAll(clean, "\n", ""),
		"no last line end": strings.TrimSuffix(clean, "\r\n"),
		"Windows-1252":     encoded(charmap.Windows1252.NewEncoder().String(clean)),
		"UTF-16":           encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := read(t, text)
			r.wantDoubts()
			wantSameRows(t, r.Job, want)
			wantRoundTrip(t, r.Job)
		})
	}
	t.Run("decimal commas", func(t *testing.T) {
		t.Parallel()
		r := read(t, header33+strings.ReplaceAll(clean[len(header33):], ".", ","))
		r.finding("sdr-decimal-comma")
		wantSameRows(t, r.Job, want)
	})
}

func TestTimeStamps(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		note, want string
		order      survey.DateOrder
	}{
		{note: "18-Jan-80 20:14", want: "1980-01-18 20:14:00"},
		{note: "06-FEB-21 08:36", want: "2021-02-06 08:36:00"},
		{note: "May-12-97 10:53", want: "1997-05-12 10:53:00"},
		{note: "31-Dez-79 23:59:", want: "2079-12-31 23:59:00"},
		{note: "03-márc.-19 07:05", want: "2019-03-03 07:05:00"},
		{note: "14-juil.-09 12:00", want: "2009-07-14 12:00:00"},
		{note: "09-їНВ-16 10:00", want: "2016-01-09 10:00:00"},
		{note: "Time Date 03/04/2016 Time 10:53:20", want: "2016-03-04 10:53:20"},
		{note: "Time Date 03/04/2016 Time 10:53:20", want: "2016-04-03 10:53:20", order: survey.DayFirst},
		{note: "00-000-00 00:00"},
		{note: "30-Feb-21 08:00"},
		{note: "01-Xyz-21 08:00"},
	} {
		r := tryRead(t, framed(header33, job33, "13TS01-Jan-20 00:00", "13TS"+c.note, pointOne), survey.Hints{DateOrder: c.order})
		got := r.point("1").Time.Local.Clock().Format(time.DateTime)
		if c.want == "" {
			r.finding("sdr-bad-time")
			c.want = "2020-01-01 00:00:00"
		}
		if got != c.want || r.Surveyed.Local.Clock().Year() != 2020 {
			t.Errorf("%q gives %q in a job surveyed %v, want %q", c.note, got, r.Surveyed.Local.Clock(), c.want)
		}
	}
	if r := read(t, framed(header33, job33, pointOne)); r.Surveyed != (survey.Moment{}) {
		t.Errorf("the download date passed for the survey's: %v", r.Surveyed.Local.Clock())
	}
}

func TestEquipment(t *testing.T) {
	t.Parallel()
	const set = "01NM|=:|~SET530R V31-12|=012345|~SET530R V31-12|=012345|=31|||0.000"
	r := read(t, framed(header33, join(job33, set, set,
		"01NM|=1|~|=------|~|=000000|=31|||0.000",
		"01NM|=<|~REDmini|=AB1234|~|=000000|=31|||0.000",
		// The serial's last digit stands in column 51, where a 2 means "from the horizon".
		`01KI1Nikon NPL-322+ 2"770012Nikon NPL-322+ 2"77001211     0.000     0.000     0.000`,
		"14RK|=3|~|=004711|=23|=00110|=12|=000000|=1",
		"60LV|=B|~Wild NA2000|=090210|100.000",
		setUp, dueEast)...))
	r.wantDoubts()
	r.wantPoint("2", 1000, 2100, 100)
	var got []string
	for _, e := range r.Equipment {
		got = append(got, strings.Join([]string{string(e.Kind), e.Maker, e.Model, e.Serial, e.Firmware}, "/"))
	}
	want := `total station/Sokkia/SET530R/012345/V31-12, total station//REDmini/AB1234/, total station/Nikon/NPL-322+ 2"/770012/, ` +
		`gnss receiver/Sokkia/Radian/004711/, level/Wild/NA2000/090210/`
	if strings.Join(got, ", ") != want {
		t.Errorf("the equipment is %q", got)
	}
	wantRoundTrip(t, r.Job)
}

func TestNikonMarkToMarkTakesHeights(t *testing.T) {
	t.Parallel()
	records := join(job33, setUp, "03NM|2.000", "09MC|>1|>2|100.000|90.0000|90.0000")
	read(t, framed(header33, records...)).wantPoint("2", 1000, 2100, 100)
	r := read(t, framed("00NMSDR33V04-01     000001-Jun-24 17:00:113111", records...))
	r.wantDoubts("8:sdr-assumption")
	r.wantPoint("2", 1000, 2100, 99.5)
	wantRoundTrip(t, r.Job)
}

func TestLevelingRecordsHaveNamedFields(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, job33,
		"61LV|>BM1|~BRASS CAP|101.250",
		"64LV|>BM1|30.100|1.425|~|=000010000100000|0.010|1.575|1.274",
		"64LV|>TP1|29.800|1.112|~|=000010000000001|1.261|0.963")) // the older form, with no offset
	r.finding("sdr-assumption")
	for line, want := range map[int]map[string]string{
		4: {"point": "BM1", "description": "BRASS CAP", "elevation": "101.250"},
		5: {"middle_wire": "1.425", "is_backsight": "00001", "offset": "0.010", "top_wire": "1.575", "low_wire": "1.274"},
		6: {"distance": "29.800", "is_turning_point": "00001", "offset": "", "top_wire": "1.261", "low_wire": "0.963"},
	} {
		for name, value := range want {
			if got := r.record(line).Field(name); got != value {
				t.Errorf("line %d: %s is %q, want %q", line, name, got, value)
			}
		}
	}
	wantRoundTrip(t, r.Job)
}
