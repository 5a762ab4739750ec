package rw5_test

import "testing"

func TestAnEDMOffsetDoubtsTheDistancesWhileItIsSet(t *testing.T) {
	t.Parallel()
	r := read(t, metric+setup+"SS,OP1,FP10,AR90.0000,ZE90.0000,SD50,--\nMO,AD0,UN1,SF1.0,EC0,EO3.0,AU0\n"+
		"SS,OP1,FP11,AR80.0000,ZE90.0000,SD50,--\nFD,OP1,FP12,AR70.0000,ZE90.0000,SD50,--\nFR,OP1,FP12,AR250.0000,ZE270.0000,SD0,--\n"+
		"MO,AD0,UN1,SF1.0,EC0,EO0.0,AU0\nSS,OP1,FP13,AR60.0000,ZE90.0000,SD50,--\n")
	r.wantFindings(t, "rw5-edm-offset")
	r.wantNames(t, "1", "10", "11", "12", "13")
	for name, v := range r.current() {
		if (v.Doubt == "rw5-edm-offset") != (name == "11" || name == "12") {
			t.Errorf("%s has the doubt %q", name, v.Doubt)
		}
	}
}
