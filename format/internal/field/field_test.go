package field

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestColumnsCountCharacters(t *testing.T) {
	for text, want := range map[string]string{"ABCDEF": "CDE", "ÄÖÜßéF": "Üßé", "ABC": "C", "": ""} {
		if got := NewRow(text).Cut(3, 3); got != want {
			t.Errorf("columns 3-5 of %q are %q, want %q", text, got, want)
		}
	}
}

func TestPadNeverCutsOrBreaksARecord(t *testing.T) {
	if got, err := Pad("Kő", 4, Right); got != "  Kő" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	for _, text := range []string{"12345", "a\r\nb", "\x03"} {
		if got, err := Pad(text, 4, Left); err == nil {
			t.Errorf("%q was padded to %q", text, got)
		}
	}
}

func TestDecimal(t *testing.T) {
	for _, c := range []struct {
		text     string
		value    float64
		decimals int
	}{{"509.97000000", 509.97, 8}, {"-0.50", -0.5, 2}, {"12", 12, 0}, {"089.32", 89.32, -1}, {".5", 0.5, -1}, {"+1.5", 1.5, -1}, {"7.", 7, -1}} {
		if value, decimals, ok := Decimal(c.text); !ok || value != c.value || decimals != c.decimals {
			t.Errorf("Decimal(%q) = %v, %d, %v", c.text, value, decimals, ok)
		}
	}
	for _, text := range []string{"", "-", ".", "NaN", "Inf", "1e5", "0x10", "1_000", "1,5", "1.2.3", " 1", "--1"} {
		if value, _, ok := Decimal(text); ok {
			t.Errorf("%q was read as %v", text, value)
		}
	}
}

func TestDecimalRoundsAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		digits := strconv.FormatUint(random.Uint64()>>random.IntN(64), 10)
		point := random.IntN(len(digits) + 1)
		text := digits[:point] + "." + digits[point:]
		want, _ := strconv.ParseFloat(text, 64)
		if got, _, ok := Decimal(text); !ok || got != want {
			t.Fatalf("%q read as %v, by strconv as %v", text, got, want)
		}
	}
}

func FuzzDecimal(f *testing.F) {
	for _, seed := range []string{"1254852.5884", "-0.000", "999999999999999", "0.12345678901234", "9007199254740993"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		value, decimals, ok := Decimal(text)
		if !ok {
			return
		}
		if want, err := strconv.ParseFloat(text, 64); err != nil || want != value {
			t.Errorf("%q read as %v, by strconv as %v (%v)", text, value, want, err)
		}
		if decimals >= 0 && strconv.FormatFloat(value, 'f', decimals, 64) != text {
			t.Errorf("%q does not come back with %d decimals", text, decimals)
		}
	})
}
