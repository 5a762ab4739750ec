package format_test

import (
	"fmt"
	"math"
	"testing"

	"fieldbook/internal/fieldsim"
	"fieldbook/survey"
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

func TestAMisreadRodThatTheFileShowsGivesOneWarning(t *testing.T) {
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
				return text, faults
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
