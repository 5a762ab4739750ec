package sheet

import (
	"strings"
	"testing"
)

func TestFormulasStayTextAndNumbersStayNumbers(t *testing.T) {
	for cell, want := range map[string]string{
		"=1+1": "'=1+1", "@SUM(A1)": "'@SUM(A1)", "+A1": "'+A1", "-2+3": "'-2+3", "\t=1": "'\t=1", "-fence": "'-fence",
		"-12.500": "-12.500", "-.5": "-.5", "-1e-05": "-1e-05", "EP=2": "EP=2", `5/8" IR, cap`: `"5/8"" IR, cap"`,
	} {
		var out strings.Builder
		w := NewWriter(&out)
		if err := w.Write(cell); err != nil {
			t.Fatal(err)
		}
		if err := w.Flush(); err != nil || out.String() != want+"\n" {
			t.Errorf("%q was written as %q (%v)", cell, out.String(), err)
		}
	}
}
