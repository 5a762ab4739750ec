package partialcopy

import (
	"slices"
	"strings"
	"testing"
)

func TestCompare(t *testing.T) {
	t.Parallel()
	zeros := func(n int) string { return strings.Repeat("\x00", n) }
	whole := strings.Repeat("survey\x00\x01", 256)
	for name, c := range map[string]struct {
		part string
		want likeness
	}{
		"cut off":          {whole[:700], cutOff},
		"not yet filled":   {whole[:700] + zeros(len(whole)-700), unfilled},
		"one byte to go":   {whole[:len(whole)-1] + zeros(1), unfilled},
		"a block to go":    {whole[:512] + zeros(512) + whole[1024:], unfilled},
		"the same":         {whole, unrelated},
		"longer":           {whole + "x", unrelated},
		"a field set to 0": {whole[:512] + zeros(4) + whole[516:], unrelated},
		"edited":           {"S" + whole[1:700] + zeros(len(whole)-700), unrelated},
	} {
		if got, err := compare(strings.NewReader(c.part), strings.NewReader(whole)); got != c.want || err != nil {
			t.Errorf("%s: %d, %v", name, got, err)
		}
	}
}

func TestNamesAFileMayHaveHad(t *testing.T) {
	t.Parallel()
	for name, want := range map[string][]string{
		"a.sdr":             {"a.sdr"},
		"a (17-2) (18).sdr": {"a (17-2) (18).sdr", "a (17-2).sdr", "a.sdr"},
		"JOB (3)":           {"JOB (3)", "JOB"},
	} {
		if got := formerNames(name); !slices.Equal(got, want) {
			t.Errorf("%s: %q", name, got)
		}
	}
}
