package fieldsim

import (
	"go/build"
	"strings"
	"testing"
)

func TestImportsNothingOfTheModule(t *testing.T) {
	pkg, err := build.ImportDir(".", 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range pkg.Imports {
		if strings.HasPrefix(path, "fieldbook") {
			t.Errorf("the simulator imports %s", path)
		}
	}
}

func TestASeedGivesOneFile(t *testing.T) {
	for _, c := range Collectors() {
		first, again := c.Write(Survey(7, c, SlippedRound)), c.Write(Survey(7, c, SlippedRound))
		if first != again || first == c.Write(Survey(8, c, SlippedRound)) {
			t.Errorf("%s: the file does not follow from the seed", c.Name)
		}
	}
}

// A bound that the collector's own result breaks would be wrong, and a wide one would test nothing.
func TestNoiseBoundsHoldAndAreNarrow(t *testing.T) {
	var points, narrow int
	for _, c := range Collectors() {
		for seed := range uint64(300) {
			for _, p := range Survey(seed, c, NoBlunder).Points {
				if miss := p.Plain.Miss(p.Truth); !miss.Within(p.Noise) || p.Affected {
					t.Fatalf("%s seed %d: %+v misses by %+v", c.Name, seed, p, miss)
				}
				points++
				if p.Noise.Within(Miss{0.03, 0.03}) {
					narrow++
				}
			}
		}
	}
	if narrow < points*8/10 {
		t.Errorf("only %d of %d bounds are within 30 mm", narrow, points)
	}
}

func TestABlunderMovesOnlyThePointsItIsSaidToAffect(t *testing.T) {
	for _, c := range Collectors() {
		for _, blunder := range Blunders() {
			var shown, hidden int
			for seed := range uint64(100) {
				for _, p := range Survey(seed, c, blunder).Points {
					switch wrong := !p.Plain.Miss(p.Truth).Within(p.Noise); {
					case wrong && !p.Affected:
						t.Fatalf("%s %s seed %d: %+v moved", c.Name, blunder, seed, p)
					case wrong && p.Evidence != NoClue:
						shown++
					case wrong:
						hidden++
					}
				}
			}
			alwaysShows := blunder == FloatFix || blunder == KnockedCircle || blunder == WrongRod
			if shown == 0 || (hidden == 0) != alwaysShows {
				t.Errorf("%s %s: %d wrong points with evidence, %d without", c.Name, blunder, shown, hidden)
			}
		}
	}
}

func TestPackedAngles(t *testing.T) {
	for angle, want := range map[float64]string{
		90.5: "90.3000", 0.0125: "0.0045", -0.4: "-0.2400", 29.99999: "30.0000", -0.00001: "0.0000",
	} {
		if got := packed(angle, 0); got != want {
			t.Errorf("packed(%v) = %s, want %s", angle, got, want)
		}
	}
}
