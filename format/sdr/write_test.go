package sdr_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"fieldbook/format"
	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

// randomCell fills a field as our writer would.
func randomCell(random *rand.Rand, f layout.Field) string {
	draw := func(alphabet string, n int) string {
		letters, text := []rune(alphabet), ""
		for range n {
			text += string(letters[random.IntN(len(letters))])
		}
		return text
	}
	var text string
	switch {
	case f.Kind != layout.Point && random.IntN(6) == 0:
	case f.Kind == layout.Point || f.Kind == layout.OptionalPoint:
		return fmt.Sprintf("%*s", f.Width, draw("0123", 1+random.IntN(2)))
	case f.Kind == layout.Integer:
		text = draw("0123456789", f.Width)
	case f.Kind == layout.Option:
		text = draw("12", 1)
	case f.Kind == layout.Text:
		text = strings.TrimSpace(draw(`ABé 1.,-'"<%\`, random.IntN(f.Width+1)))
	default:
		whole := fmt.Sprint(random.IntN(90))
		if f.Kind != layout.Span {
			whole = draw("-", random.IntN(2)) + draw("0", random.IntN(8)/7) + whole
		}
		text = strings.TrimSuffix(whole+"."+draw("0123456789", random.IntN(f.Width-len(whole))), ".")
	}
	return fmt.Sprintf("%-*s", f.Width, text)
}

// randomJob has every record type of a layout, twice, in any order.
func randomJob(random *rand.Rand, l layout.Layout) string {
	options := fmt.Sprint(1+random.IntN(3), 1+random.IntN(3), 1+random.IntN(3), 1+random.IntN(2), 1+random.IntN(3), 1+random.IntN(2))
	header := withOptions(map[layout.Layout]string{layout.SDR33: header33, layout.SDR2x: header2x}[l], strings.ReplaceAll(options, " ", ""))
	var job string
	var records []string
	for code := 1; code < 100; code++ {
		t := layout.For(l, false).Type(fmt.Sprintf("%02d", code))
		for n := 0; t != nil && n < 2; n++ {
			derivations := []string{"NM", "TP", "SC", "F1", "F2", "MD", "MC", "RK", "AJ", "  "}
			line := t.Code + derivations[random.IntN(len(derivations))]
			for _, f := range t.Fields {
				line += randomCell(random, f)
			}
			if t.Code == "10" {
				job = line
			} else {
				records = append(records, line)
			}
		}
	}
	random.Shuffle(len(records), func(i, j int) { records[i], records[j] = records[j], records[i] })
	return frame(header + "\r\n" + job + "\r\n" + strings.Join(records, "\r\n") + "\r\n")
}

func TestEveryRecordTypeRoundTrips(t *testing.T) {
	t.Parallel()
	for _, l := range []layout.Layout{layout.SDR2x, layout.SDR33} {
		for seed := range uint64(100) {
			text := randomJob(rand.New(rand.NewPCG(seed, 0)), l)
			r := read(t, text)
			if r.Findings.Count(survey.Error) > 0 || len(r.Jobs) != 1 {
				t.Fatalf("%s, seed %d: %d jobs with %v", l, seed, len(r.Jobs), r.Findings.List())
			}
			if output := write(t, r.Job); output != text {
				t.Fatalf("%s, seed %d:\n got %q\nwant %q", l, seed, output, text)
			}
			wantEachLineOnce(t, r.Job)
		}
	}
}

// wantEachLineOnce checks what the database's keys rely on.
func wantEachLineOnce(t *testing.T, job *survey.Job) {
	t.Helper()
	sources, last := map[int]int{}, map[string]int{}
	row := func(slice string, line int, isSource bool) {
		if line <= last[slice] {
			t.Fatalf("%s has line %d after line %d", slice, line, last[slice])
		}
		if last[slice] = line; isSource {
			if sources[line]++; sources[line] > 1 {
				t.Fatalf("line %d is held twice", line)
			}
		}
	}
	for _, r := range job.Records {
		row("Records", r.Line, true)
	}
	for _, p := range job.Points {
		row("Points", p.Line, p.Spelling != "")
	}
	for _, o := range job.Observations {
		row("Observations", o.Line, o.Spelling != "")
	}
	for _, f := range job.Fixes {
		row("Fixes", f.Line, false)
	}
}

func TestWriteUsesTheRows(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, job33, pointOne))
	if len(r.Records) != 2 {
		t.Fatalf("the position has a second copy among %+v", r.Records)
	}
	r.Points[0].Easting = survey.Known(201.5)
	if got, want := write(t, r.Job), framed(header33, job33, "08KI|>1|100.000|201.500|30.000|~ONE"); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWriteRefusesRowsThatWouldBreakTheFile(t *testing.T) {
	t.Parallel()
	for want, spoil := range map[string]func(*survey.Job){
		"does not fit": func(j *survey.Job) { j.Points[0].Name = "A NAME OF 19 LETTERS" },
		"line break":   func(j *survey.Job) { j.Points[0].Description = "A\nB" },
		"spelling":     func(j *survey.Job) { j.Points[0].Spelling = "SP" },
		"no header":    func(j *survey.Job) { j.Records = j.Records[1:] },
	} {
		job := read(t, framed(header33, job33, pointOne)).Job
		spoil(job)
		if err := format.Write(io.Discard, job); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

func fuzzSeeds() []string {
	return []string{
		quarryRoad(),
		millCreek(),
		framed(header2x, join(job2x, setUp, dueEast, "12SC|>1|=001", "07SC|>1|>2|1.0|2.0")...),
		behead(plain(header33, join(setUp, "13TPAction Check only", dueEast, "08TP|>2|1.0|2.0|3.0")...)),
		framed(header33, "39KI|~T|=1", "46NM|=3|-2.0|3.0||||=22|~", roadRecord, northward, "33NM|40.0|90.0", "32NM|9.0|90.0", "30NM|1200.0|2100.0",
			"34NM|0.0|5.0", "35NM|50.0|6.0|900.0", "36NM|90.0|5.0|20.0", "37NM|150.0|5.0", "38NM|0.0|~T|~T", "44NM|9.0|=3|2.0|=5||1.0||=1"),
		"title\n" + plain(header33, job33, base, "16RK|>B|>1|3.0|90.0|90.0||~|=16", "50RK|||1.0", "13DU3", pointOne),
	}
}

// wantCoped holds that text does not fault the reader, and that each job made
// of it can be written, excerpted and read again.
func wantCoped(t *testing.T, text string) {
	t.Helper()
	r := tryRead(t, text, survey.Hints{})
	for _, finding := range r.Findings.List() {
		if finding.Code == "parser-fault" {
			t.Fatalf("%s in %q", finding.Message, text)
		}
	}
	if r.Job == nil || r.Format != survey.SDR {
		return
	}
	for _, job := range r.Jobs {
		wantEachLineOnce(t, job)
		for _, output := range []string{write(t, job), excerpt(t, text, job)} {
			again := tryRead(t, output, survey.Hints{Encoding: job.Encoding})
			// Columns that belie their header are told from the whole
			// transmission, so one job of it, or the lines before a cut-off
			// one, may be taken otherwise. Either way there is a warning.
			if (len(r.Jobs) > 1 || !strings.HasSuffix(text, "\n")) && r.guessedColumns() != again.guessedColumns() {
				continue
			}
			// With no header, all is told from the whole file.
			if strings.HasSuffix(job.Dialect, "without a header") && (len(r.Jobs) > 1 || r.Findings.Count(survey.Error) > 0) {
				continue
			}
			if len(again.Jobs) != 1 || len(again.Points) != len(job.Points) || len(again.Observations) != len(job.Observations) {
				t.Fatalf("job %q of\n%q\nis not the same in\n%q", job.Name, text, output)
			}
			again.finding("sdr-checksum-valid")
			wantSameRows(t, again.Job, job)
		}
	}
}

func TestLinesKeptAsTextMakeNoJobWhenExported(t *testing.T) {
	t.Parallel()
	const header, position = "00NMSDR20 V03-05    01-Jun-24 17:00     113111\r\n", "08KI00015000.000  20"
	sound := framed(header33, job33)
	for _, text := range []string{
		sound + "\x02\r\n" + header + position,
		sound + "\x02\r\n" + header + "\x03\r\n" + position + "00.000\r\n",
		"\x02\r\n" + header + "\x03\r\n" + position + "00.000\r\n" + sound,
	} {
		if jobs := tryRead(t, text, survey.Hints{}).Jobs; len(jobs) != 1 {
			t.Fatalf("%q gave %d jobs, want 1", text, len(jobs))
		}
		wantCoped(t, text)
	}
}

func TestRandomDamage(t *testing.T) {
	t.Parallel()
	seeds := fuzzSeeds()
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 0))
		text := seeds[random.IntN(len(seeds))]
		for range 1 + random.IntN(6) {
			at, from := random.IntN(len(text)), random.IntN(len(text))
			insert := []string{"", "", " ", "\t", "\r\n", "\x02", "\x03", "\xE9", ",", "0", "2", text[from:min(from+150, len(text))]}
			text = text[:at] + insert[random.IntN(len(insert))] + text[min(at+random.IntN(3), len(text)):]
		}
		wantCoped(t, text)
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range fuzzSeeds() {
		f.Add(seed)
	}
	f.Fuzz(wantCoped)
}

func bulkFile(count int, record func(i int) string) string {
	records := join(job33, setUp)
	for i := range count {
		records = append(records, record(i))
	}
	return framed(header33, records...)
}

// BenchmarkRead times detection, reading and reduction together.
func BenchmarkRead(b *testing.B) {
	const count = 200_000
	for name, record := range map[string]func(int) string{
		"positions": func(i int) string {
			return fmt.Sprintf("08TP|>%d|%.8f|%.8f|%.8f|~GROUND", i+10, 5000+float64(i)*0.137, 9000-float64(i)*0.011, 100+float64(i%977)*0.013)
		},
		"observations": func(i int) string {
			return fmt.Sprintf("09F1|>1|>%d|%.8f|%.8f|%.8f|~GROUND", i+10, 5+float64(i%997)*0.137, 85+float64(i%991)/100, float64(i%35993)/100)
		},
	} {
		b.Run(name, func(b *testing.B) {
			text := bulkFile(count, record)
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if r := read(b, text); len(r.Points) != count+1 {
					b.Fatalf("%d points", len(r.Points))
				}
			}
			b.ReportMetric(float64(b.N)*count/b.Elapsed().Seconds(), "records/s")
		})
	}
}

func (r result) guessedColumns() bool {
	return slices.ContainsFunc(r.Findings.List(), func(f survey.Finding) bool { return f.Code == "sdr-assumption" && f.Field == "version" })
}
