package vertobs

import (
	"slices"
	"testing"

	"fieldbook/survey"
)

func TestTextOfAnUnnamedCodePageIsPointedOut(t *testing.T) {
	t.Parallel()
	for name, tt := range map[string]struct {
		designation string
		assumed     bool
	}{
		"Chinese":                      {"\xB1\xB1\xBE\xA9", true},
		"Chinese that is valid UTF-8":  {"\xCB\xAE\xD7\xBC", true},
		"Korean":                       {"\xBC\xAD\xBF\xEF", true},
		"Korean that is valid UTF-8":   {"\xC7\xA5", true},
		"French in UTF-8":              {"Repère", false},
		"Russian in UTF-8":             {"Репер", false},
		"Chinese and Korean, in UTF-8": {"水准 서울", false},
	} {
		content := sample(t, mainSample)
		job, _ := read(t, content)
		_, findings := read(t, overpunch(content, job.Leveling.Marks[0].Line, 15, tt.designation))
		if got := slices.ContainsFunc(findings, func(f survey.Finding) bool { return f.Code == "encoding-assumed" }); got != tt.assumed {
			t.Errorf("%s: encoding-assumed is %v among %v", name, got, findings)
		}
	}
}
