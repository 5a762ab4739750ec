package sdr_test

import "testing"

func TestANotedMissOnTheBacksightDoubtsTheSetup(t *testing.T) {
	t.Parallel()
	for note, want := range map[string]string{
		"EDM tol. error:  Pt: 0009 2.500":      "check-misses",
		"EDM tol. error:  Pt: 0009 -0.060":     "check-misses",
		"EDM tol. error:  Pt: 0009 0.012":      "",
		"EDM tol. error:  Pt: 0007 2.500":      "",
		`V.obs tol. error:  Pt: 0009 0-03'00"`: "check-misses", // 87 mm at 100 m
		`V.obs tol. error:  Pt: 0009 0-00'53"`: "",
		`H.obs tol. error:  Pt: 0009 1-00'00"`: "backsight-reading",
		"EDM tol. error:  Pt: 0009 1.2.3":      "",
	} {
		r := read(t, framed(header33, job33, "02TP|>1|1000.000|2000.000|100.000|1.500|~", "03NM|1.500", "13TL"+note,
			"07TP|>1|>9|0.0000|0.0000", "09F1|>1|>9|100.000|90.0000|0.0000", "09F1|>1|>2|50.000|90.0000|90.0000"))
		if p := r.point("2"); string(p.Doubt) != want {
			t.Errorf("%s: the doubt is %q, want %q", note, p.Doubt, want)
		}
	}
}
