package format_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"fieldbook/internal/fieldsim"
	"fieldbook/survey"
	"fieldbook/survey/adjust"
	"fieldbook/survey/leveling"
)

func TestSoundLevelsGiveTheTrueHeightsAndNoWarning(t *testing.T) {
	for _, book := range fieldsim.LevelBooks() {
		t.Run(book.Name, func(t *testing.T) {
			forEachSeed(t, book.Extension, func(seed uint64) (string, []string) {
				line := fieldsim.Level(seed, book, fieldsim.NoBlunder)
				text := book.Write(line)
				reading := readSimulated(t, text)
				faults := append(warningsOf(reading), faultsOfAbstract(line, reading.Jobs[0])...)
				for _, h := range heightsOf(t, reading.Jobs[0]) {
					if h.doubt != "" {
						faults = append(faults, fmt.Sprintf("the %s height of %s has the doubt %s", h.how, h.mark, h.doubt))
					}
				}
				if book.Points {
					for name, doubt := range marksOff(line, reading) {
						faults = append(faults, fmt.Sprintf("point %s is off, or has the doubt %q", name, doubt))
					}
				}
				return text, faults
			})
		})
	}
}

func TestAMisreadRodThatTheFileShowsGivesOneWarningAndDoubts(t *testing.T) {
	for _, book := range fieldsim.LevelBooks() {
		t.Run(book.Name, func(t *testing.T) {
			var telling uint64
			forEachSeed(t, book.Extension, func(seed uint64) (text string, faults []string) {
				line := fieldsim.Level(seed, book, fieldsim.MisreadRod)
				if !line.Evidence {
					return "", nil
				}
				telling++
				text = book.Write(line)
				reading := readSimulated(t, text)
				if warnings := warningsOf(reading); len(warnings) != 1 {
					faults = append(faults, fmt.Sprintf("leveled %s, with the warnings %q", line.Layout, warnings))
				}
				for name, doubt := range marksOff(line, reading) {
					if book.Points && doubt == "" {
						faults = append(faults, fmt.Sprintf("point %s is off, with no doubt", name))
					}
				}
				return text, append(faults, faultsOfDoubts(t, line, reading)...)
			})
			if telling < *seeds/2 {
				t.Errorf("only %d of %d lines hold evidence", telling, *seeds)
			}
		})
	}
}

// faultsOfAbstract requires that, once the equipment's errors are corrected, only the noise is left.
func faultsOfAbstract(line *fieldsim.LevelLine, job *survey.Job) (faults []string) {
	const rounding = 0.00002
	red, want := leveling.ReviewAlone(job, &survey.Findings{}), line.Sections()
	if len(red.Sections) != len(want) || len(red.Stations) != len(line.Marks) {
		return []string{fmt.Sprintf("%d sections and %d marks, want %d sections", len(red.Sections), len(red.Stations), len(want))}
	}
	noise := 0.0
	for i, s := range want {
		noise += s.Noise
		section, mark := red.Sections[i], red.Stations[i+1]
		rise, height := s.To.Height-s.From.Height+s.Noise, s.To.Height+noise
		if mark.Designation != s.To.Name || !(math.Abs(section.CorrectedM.Float()-rise) <= rounding) ||
			!(math.Abs(section.LengthM.Float()-s.Length) <= 0.3) || !(math.Abs(mark.CorrectedM.Float()-height) <= rounding*float64(i+2)) {
			faults = append(faults, fmt.Sprintf("%s m over %s m to %s at %s, want %.6f over %.1f to %s at %.6f",
				section.CorrectedM, section.LengthM, mark.Designation, mark.CorrectedM, rise, s.Length, s.To.Name, height))
		}
	}
	return faults
}

// markHeight is a height that the abstract or the adjustment gives a mark.
type markHeight struct {
	how, mark string
	metres    float64
	doubt     survey.Code
}

func heightsOf(t *testing.T, job *survey.Job) (heights []markHeight) {
	t.Helper()
	red := leveling.ReviewAlone(job, &survey.Findings{})
	for _, st := range red.Stations {
		heights = append(heights, markHeight{"carried", st.Designation, st.CorrectedM.Float(), st.Doubt})
	}
	network, err := leveling.NewNetwork([]leveling.Contribution{{Job: job.Name, Reduction: red, Named: job.Work != survey.LevelingWork}}, false)
	must(t, err)
	held, err := network.Held(nil)
	must(t, err)
	result, err := adjust.Levels(network.Observations, held)
	must(t, err)
	doubts := network.Doubts(nil)
	for _, m := range result.Marks {
		heights = append(heights, markHeight{"adjusted", network.Node(m.Name).Designation, m.HeightM, doubts[m.Name].Doubt})
	}
	return heights
}

// faultsOfDoubts requires that each height is right, or has a doubt that is the code of a finding.
func faultsOfDoubts(t *testing.T, line *fieldsim.LevelLine, reading *survey.Reading) (faults []string) {
	t.Helper()
	truth, noise := map[string]float64{}, 0.0002 // for rounding
	for _, mark := range line.Marks {
		truth[mark.Name] = mark.Height
	}
	for _, r := range line.Runnings {
		noise += math.Abs(r.Noise)
	}
	for _, h := range heightsOf(t, reading.Jobs[0]) {
		if off := h.metres - truth[h.mark]; h.doubt == "" && !(math.Abs(off) <= noise) {
			faults = append(faults, fmt.Sprintf("the %s height of %s is off by %.4f m, with no doubt", h.how, h.mark, off))
		}
		if h.doubt != "" && !slices.ContainsFunc(reading.Findings.List(), func(f survey.Finding) bool { return f.Code == h.doubt }) {
			faults = append(faults, fmt.Sprintf("%s has the doubt %s, and there is no such finding", h.mark, h.doubt))
		}
	}
	return faults
}

// marksOff returns the doubt, if any, on each mark whose point is doubted, missing, or wrong by more than the noise.
func marksOff(line *fieldsim.LevelLine, reading *survey.Reading) map[string]survey.Code {
	noise := 1e-6
	for _, r := range line.Runnings {
		noise += math.Abs(r.Noise)
	}
	off, results := map[string]survey.Code{}, resultsOf(reading)
	for _, mark := range line.Marks {
		if got, found := results[mark.Name]; !found || got.doubt != "" || !(math.Abs(got.Height-mark.Height) <= noise) {
			off[mark.Name] = got.doubt
		}
	}
	return off
}
