package sdr_test

import (
	"slices"
	"strings"
	"testing"

	"fieldbook/internal/corpus"
	"fieldbook/survey"
)

func TestOneCauseGivesOneFinding(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		code   survey.Code
		record string
	}{
		{"sdr-decimal-comma", "08KI|>1|100,000|200,000|30,000"},
		{"sdr-misaligned", "08KI|>1|= 100.000        |200.000|30.000"},
		{"sdr-control-character", "08KI\t1\t100.000"},
		{"sdr-unknown-record", "77NM1.0"},
		{"sdr-deleted-record", "DD03NM1.500"},
		{"sdr-tolerance-note", "13TLV.obs tol. error"},
		{"sdr-bad-time", "13TS00-000-00 00:00"},
		{"sdr-angle-range", "11KI|>1|>2|390.0000"},
		{"sdr-assumption", "01NM|=1|~|=000000|~|=000000|=31|0.100||0.000"},
	} {
		r := read(t, framed(header33, join(job33, slices.Repeat([]string{c.record}, 30))...))
		found := slices.DeleteFunc(r.Findings.List(), func(f survey.Finding) bool { return f.Code != c.code })
		const lines = "(30 times, on lines 4-33)"
		if len(found) != 1 || found[0].Line != 4 || !strings.HasSuffix(found[0].Message, lines) {
			t.Errorf("%q gives %v", c.record, found)
		}
	}
}

func TestOtherCausesStayApart(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, job33, "77NM1", "78NM1", "77NM2", "08KI|>1|x", "08KI|>2|y", pointOne))
	r.wantDoubts("4:sdr-unknown-record", "5:sdr-unknown-record", "7:sdr-bad-field", "8:sdr-bad-field")
}

func TestRealTrimbleFilesHaveFewFindings(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"b_o", "k_n", "n_g"} {
		r := read(t, string(corpus.Read(t, "sdr-trimble/trimble-"+name+".sdr")))
		if findings := r.Findings.List(); len(findings) > 15 {
			t.Errorf("%s has %d findings: %v", name, len(findings), findings)
		}
		wantRoundTrip(t, r.Job)
	}
}
