package format_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fieldbook/format"
	"fieldbook/internal/fieldsim"
	"fieldbook/survey"
)

var (
	seeds     = flag.Uint64("seeds", 150, "how many jobs each property simulates")
	firstSeed = flag.Uint64("seed", 1, "the first seed that each property simulates")
)

func TestSoundWorkGivesEveryPointWithinItsNoiseAndNoWarning(t *testing.T) {
	for _, collector := range fieldsim.Collectors() {
		t.Run(collector.Name, func(t *testing.T) {
			forEachSeed(t, collector.Extension, func(seed uint64) (string, []string) {
				job := fieldsim.Survey(seed, collector, fieldsim.NoBlunder)
				text := collector.Write(job)
				reading := readSimulated(t, text)
				faults := warningsOf(reading)
				results := resultsOf(reading)
				for _, p := range job.Points {
					got, found := results[p.Name]
					place := job.Site.Geographic(p.Truth)
					switch miss := got.Miss(p.Truth); {
					case !found:
						faults = append(faults, p.Name+" is missing")
					case !miss.Within(p.Noise):
						faults = append(faults, fmt.Sprintf("%s misses by %.4f, and noise explains %.4f", p.Name, miss, p.Noise))
					case got.doubt != "":
						faults = append(faults, fmt.Sprintf("%s has the doubt %s", p.Name, got.doubt))
					case p.ByGNSS && collector.Geographic && !(place.Distance(got.place) <= p.Noise.Plan):
						faults = append(faults, fmt.Sprintf("%s is at %v, not %v", p.Name, got.place, place))
					}
				}
				return text, faults
			})
		})
	}
}

func TestAfterABlunderThatTheFileShowsEveryPointIsRightOrDoubted(t *testing.T) {
	tolerance := fieldsim.Miss{Plan: survey.DefaultTolerance().Horizontal, Height: survey.DefaultTolerance().Vertical}
	for _, collector := range fieldsim.Collectors() {
		for _, blunder := range fieldsim.Blunders() {
			t.Run(collector.Name+"/"+string(blunder), func(t *testing.T) {
				telling := map[uint64]bool{} // jobs that put a point wrong and hold the evidence
				forEachSeed(t, collector.Extension, func(seed uint64) (text string, faults []string) {
					job := fieldsim.Survey(seed, collector, blunder)
					text = collector.Write(job)
					results := resultsOf(readSimulated(t, text))
					for _, p := range job.Points {
						if p.Affected && p.Evidence == fieldsim.NoClue {
							continue
						}
						limit := p.Noise.Plus(tolerance)
						if !p.Plain.Miss(p.Truth).Within(limit) {
							telling[seed] = true
						}
						switch got, found := results[p.Name]; {
						case !found:
							faults = append(faults, p.Name+" is missing")
						case got.doubt == "" && !got.Miss(p.Truth).Within(limit):
							faults = append(faults, fmt.Sprintf("%s misses by %.3f with no doubt; evidence: %q", p.Name, got.Miss(p.Truth), p.Evidence))
						}
					}
					return text, faults
				})
				if uint64(len(telling)) < *seeds/4 {
					t.Errorf("only %d of %d jobs hold evidence against a wrong point", len(telling), *seeds)
				}
			})
		}
	}
}

// forEachSeed runs a trial for each seed. It reports the first few that find faults, and saves their files.
func forEachSeed(t *testing.T, extension string, trial func(seed uint64) (text string, faults []string)) {
	t.Helper()
	const shown = 3
	failed := 0
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		text, faults := trial(seed)
		if len(faults) == 0 {
			continue
		}
		if failed++; failed > shown {
			continue
		}
		path := filepath.Join(os.TempDir(), fmt.Sprintf("%s-%d%s", strings.ReplaceAll(t.Name(), "/", "-"), seed, extension))
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Error(err)
		}
		t.Errorf("-seed %d -seeds 1, saved as %s:\n%s", seed, path, strings.Join(faults, "\n"))
	}
	if failed > 0 {
		t.Errorf("%d of %d jobs fail", failed, *seeds)
	}
}

func readSimulated(t *testing.T, text string) *survey.Reading {
	t.Helper()
	reading, err := format.Read("simulated", format.InMemory(text), format.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return reading
}

func warningsOf(reading *survey.Reading) (warnings []string) {
	for _, f := range reading.Findings.List() {
		if f.Severity != survey.Info {
			warnings = append(warnings, fmt.Sprintf("line %d: %s: %s", f.Line, f.Code, f.Message))
		}
	}
	return warnings
}

// result is a point's current version, in metres. A blank is NaN, which is within no limit.
type result struct {
	fieldsim.Position
	place fieldsim.Geographic
	doubt survey.Code
}

func resultsOf(reading *survey.Reading) map[string]result {
	results := map[string]result{}
	for _, job := range reading.Jobs {
		for _, v := range job.Points {
			if c := v.Convert(job.Unit, survey.Metre); v.Current {
				results[v.Name] = result{
					Position: fieldsim.Position{North: c.Northing.Float(), East: c.Easting.Float(), Height: c.Elevation.Float()},
					place:    fieldsim.Geographic{Latitude: v.Latitude.Float(), Longitude: v.Longitude.Float()},
					doubt:    v.Doubt,
				}
			}
		}
	}
	return results
}
