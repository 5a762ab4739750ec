package doubt

import (
	"cmp"
	"strings"

	"fieldbook/format"
	"fieldbook/survey"
)

// words says what each finding means for a point, briefly enough for a column
// of a table. The finding's own message has the figures.
var words = map[survey.Code]string{}

// InWords returns a doubt as a surveyor would say it, or "" for none. A code
// that has no words here is read as it is spelt.
func InWords(code survey.Code) string {
	return cmp.Or(words[code], format.DoubtInWords(code), strings.ReplaceAll(string(code), "-", " "))
}
