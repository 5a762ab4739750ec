package gama_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fieldbook/format/gama"
	"fieldbook/survey/adjust"
)

// The manual gives heights and differences in metres, their sigmas in millimetres.
func TestWrite(t *testing.T) {
	t.Parallel()
	const want = `<?xml version="1.0" encoding="UTF-8"?>
<gama-local xmlns="http://www.gnu.org/software/gama/gama-local">
  <network>
    <description>Line &lt;1&gt;. Left out: a loop on C that closes by 0.002 m.</description>
    <parameters sigma-apr="1" sigma-act="aposteriori"></parameters>
    <points-observations>
      <point id="A" z="0" fix="z"></point>
      <point id="B&amp;O 7" adj="z"></point>
      <point id="C" adj="z"></point>
      <height-differences>
        <dh from="A" to="B&amp;O 7" val="10.509" stdev="6"></dh>
        <dh from="C" to="B&amp;O 7" val="-0.00001" stdev="0.35"></dh>
      </height-differences>
    </points-observations>
  </network>
</gama-local>
`
	var got strings.Builder
	err := gama.Write(&got, "Line <1>.", []adjust.Observation{
		{From: "A", To: "B&O 7", DifferenceM: 10.509, SigmaM: 0.006},
		{From: "C", To: "C", DifferenceM: 0.002, SigmaM: 0.001},
		{From: "C", To: "B&O 7", DifferenceM: -0.00001, SigmaM: 0.00035},
	}, map[string]float64{"A": 0})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got.String()); diff != "" {
		t.Error(diff)
	}
}

func TestRefusalsWriteNothing(t *testing.T) {
	t.Parallel()
	for want, o := range map[string]adjust.Observation{
		`"BM  1" cannot be`:              {From: "A", To: "BM  1", SigmaM: 1},
		`"B\x00" cannot be`:              {From: "A", To: "B\x00", SigmaM: 1},
		"no observation joins two marks": {From: "A", To: "A", SigmaM: 1},
		"cannot be weighted":             {From: "A", To: "B"},
		"held mark A is in none":         {From: "B", To: "C", SigmaM: 1},
	} {
		var out strings.Builder
		err := gama.Write(&out, "", []adjust.Observation{o}, map[string]float64{"A": 0})
		if err == nil || !strings.Contains(err.Error(), want) || out.Len() > 0 {
			t.Errorf("got %v after %d bytes, want %q", err, out.Len(), want)
		}
	}
}
