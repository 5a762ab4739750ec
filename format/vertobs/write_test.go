package vertobs

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"fieldbook/format/internal/input"
	"fieldbook/survey"
	"fieldbook/survey/leveling"
)

func TestWriteIsExact(t *testing.T) {
	t.Parallel()
	clean := sample(t, mainSample)
	for name, content := range map[string]string{
		"LF":           clean,
		"CRLF":         strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":           strings.ReplaceAll(clean, "\n", "\r"),
		"no line ends": strings.ReplaceAll(clean, "\n", ""),
		"no last end":  strings.TrimSuffix(clean, "\n"),
		"no sequence":  regexp.MustCompile(`(?m)^\d{6}`).ReplaceAllString(clean, "      "),
		"Windows-1252": strings.Replace(clean, "BRIDGE ABUTMENT", "CUL\xc9E DU PONT  ", 3),
		"UTF-8":        strings.Replace(clean, "BRIDGE ABUTMENT", "CULÉE DU PONT  ", 3),
		"remarks":      "Cedar Fork\n" + overpunch(clean, 3, 80, " 17"),
	} {
		if job, _ := read(t, content); written(t, job) != content {
			t.Errorf("%s: written otherwise", name)
		}
	}
}

func TestAsPeopleSaveIt(t *testing.T) {
	t.Parallel()
	clean := sample(t, mainSample)
	results := func(job *survey.Job) (list []string) {
		for _, r := range leveling.ReviewAlone(job, &survey.Findings{}).Runnings {
			list = append(list, fmt.Sprint(r.From, r.To, r.Start, r.SightsM, r.CorrectedM, r.RejectedBy))
		}
		return list
	}
	want, _ := read(t, clean)
	for name, content := range map[string]string{
		"title line":      "Cedar Fork, winter 1999\n\n" + clean,
		"lower case":      strings.ToLower(clean),
		"trailing blanks": regexp.MustCompile(`(?m) +$`).ReplaceAllString(clean, ""),
		"added blanks":    strings.ReplaceAll(clean, "\n", " \t \n"),
		"leading blanks":  regexp.MustCompile(`(?m)^\d{6}`).ReplaceAllString(clean, ""),
		"no line ends":    strings.ReplaceAll(clean, "\n", ""),
		"decimal commas":  strings.ReplaceAll(clean, ".", ","),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if !Detect(input.FromString("", content)) {
				t.Error("not detected")
			}
			got, _ := read(t, content)
			same(t, got.Name, "CF")
			same(t, results(got), results(want))
		})
	}
}

func TestOtherBluebookDataIsNotDetected(t *testing.T) {
	t.Parallel()
	if Detect(input.FromString("", "000010*A1*HZTLOBS NGS\n000020*10*A PROJECT\n000030*20*0001\n")) {
		t.Error("a horizontal data set is taken for leveling")
	}
}

func TestTrailOfAGrowingJob(t *testing.T) {
	t.Parallel()
	clean := sample(t, mainSample)
	lines := strings.SplitAfter(clean, "\n")
	whole, _ := read(t, clean)
	part, _ := read(t, overpunch(strings.Join(lines[:52], "")+lines[86], 1, 73, "20000114"))
	if part.Trail.Len() != 52 || !bytes.HasPrefix(whole.Trail, part.Trail) {
		t.Errorf("the first line's %d records are not a prefix of the whole job", part.Trail.Len())
	}
}

func TestSeveralDataSetsInAFile(t *testing.T) {
	t.Parallel()
	both := sample(t, mainSample) + sample(t, laterSample)
	jobs, err := Read(input.FromString("", both))
	if err != nil || len(jobs) != 2 {
		t.Fatalf("%d jobs, error %v", len(jobs), err)
	}
	var excerpt strings.Builder
	if err := Excerpt(&excerpt, input.FromString("", both), jobs[1]); err != nil {
		t.Fatal(err)
	}
	same(t, excerpt.String(), sample(t, laterSample))
	same(t, written(t, jobs[0]), sample(t, mainSample))
}

func TestWriteRefusesWhatWouldBreakACard(t *testing.T) {
	t.Parallel()
	for _, value := range []string{strings.Repeat("X", 26), "A\nB"} {
		job := &survey.Job{Records: []survey.Record{{Kind: fieldAbstract, Fields: []survey.Field{{Name: "designation", Value: value}}}}}
		if err := Write(&strings.Builder{}, job); err == nil {
			t.Errorf("%q is written", value)
		}
	}
}

// Whatever the fields of whatever records hold, the cards come back the same.
func TestRandomCardsRoundTrip(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(6, 80))
	kinds := slices.DeleteFunc(slices.Sorted(maps.Keys(layouts)), func(kind string) bool { return len(kind) != 2 })
	fill := func(col column) string {
		alphabet := []string{" ", "0000123", " 0123456789.-/", "ABC xyz,'é"}[random.IntN(4)]
		if col.kind == specific && random.IntN(4) > 0 {
			return fmt.Sprintf("%-*s", col.width(), col.choices[random.IntN(len(col.choices))])
		}
		letters, text := []rune(alphabet), make([]rune, col.width())
		for i := range text {
			text[i] = letters[random.IntN(len(letters))]
		}
		return string(text)
	}
	for range 50 {
		content := sample(t, mainSample)[:CardWidth+1]
		for range 100 {
			kind := kinds[random.IntN(len(kinds))]
			content += fmt.Sprintf("%06d", random.IntN(1e6)) + label(kind)
			for _, col := range layouts[kind] {
				content += fill(col)
			}
			content += "\n"
		}
		job, _ := read(t, content)
		same(t, written(t, job), content)
	}
}

func BenchmarkRead(b *testing.B) {
	content := strings.Repeat(sample(b, mainSample), 100)
	b.SetBytes(int64(len(content)))
	for b.Loop() {
		if _, err := Read(input.FromString("", content)); err != nil {
			b.Fatal(err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample(f, mainSample))
	f.Add(sample(f, laterSample))
	f.Add("*10*\n*41*00020200100011S09050940F52  55  12006           KF1-3/4FT-15.507\n*23*316X\n")
	f.Fuzz(func(t *testing.T, content string) {
		file := input.FromString("fuzz", content)
		Detect(file)
		jobs, err := Read(file)
		if err != nil {
			return
		}
		for _, job := range jobs {
			// Every record is kept, and what is written is read as it was.
			once := written(t, job)
			if len(jobs) > 1 || !isPlain(content) {
				continue
			}
			again, _ := read(t, once)
			same(t, len(again.Leveling.Runnings), len(job.Leveling.Runnings))
			same(t, len(again.Records), len(job.Records))
		}
	})
}

// isPlain leaves out what tests the shared text input and not this package.
func isPlain(content string) bool {
	return strings.Count(strings.TrimSpace(content), "\n") > 0 && strings.HasSuffix(content, "\n") && len(content) < 16<<10 &&
		!strings.ContainsFunc(content, func(r rune) bool { return r != '\n' && (r < ' ' || r > '~') })
}
