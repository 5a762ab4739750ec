package survey

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"
)

func TestZeroNumberIsBlankAndZeroIsNot(t *testing.T) {
	var blank Number
	if !blank.Blank() || Known(0).Blank() || blank.Equal(Known(0)) {
		t.Error("a blank and 0 are confused")
	}
	for _, v := range []float64{blank.Float() + 1, math.NaN(), math.Inf(1), math.Inf(-1)} {
		if !Known(v).Blank() {
			t.Errorf("Known(%v) is not blank", v)
		}
	}
}

func TestNumberSurvivesJSON(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	numbers := []Number{{}, Known(0), Known(-0.001)}
	for range 1000 {
		numbers = append(numbers, Known(math.Float64frombits(random.Uint64())))
	}
	for _, n := range numbers {
		encoded, err := json.Marshal(n)
		back := Known(1)
		if err != nil || json.Unmarshal(encoded, &back) != nil || back != n || n.Blank() != (string(encoded) == "null") {
			t.Fatalf("%v became %s and then %v (%v)", n, encoded, back, err)
		}
	}
}

func TestTheTwoFeetDifferByTwoPartsPerMillion(t *testing.T) {
	// By definition 3937 US survey feet are 1200 m, and a foot is 0.999998 of one.
	if got := USFoot.Convert(Known(3937), Metre).Float(); math.Abs(got-1200) > 1e-9 {
		t.Errorf("3937 US feet = %v m", got)
	}
	if got := Foot.Convert(Known(1e6), USFoot).Float(); math.Abs(got-999998) > 1e-6 {
		t.Errorf("a million feet = %v US feet", got)
	}
	if got := LengthUnit("").Convert(Known(1), Metre); !got.Blank() {
		t.Errorf("an unknown unit converted to %v", got)
	}
}
