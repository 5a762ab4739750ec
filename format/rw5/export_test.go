package rw5

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"fieldbook/survey"
)

// Kinds returns every record type that the tables list, but for those that
// would start another job or change the mode.
func Kinds() []string {
	kinds := append(slices.Sorted(maps.Keys(layouts)), strings.Fields(foreignKinds+settingKinds)...)
	return slices.DeleteFunc(kinds, func(kind string) bool { return kind == "JB" || kind == "MO" })
}

// RandomRecord returns a sound record of a type, with some of its optional fields.
func RandomRecord(random *rand.Rand, kind string) string {
	columns := []column{must("PN", name), may("EL", length)}
	if l := layouts[kind]; l != nil {
		columns = l.columns
	}
	var fields []survey.Field
	for i, c := range columns {
		essential := c.required || c.bare || i == 0 || slices.Contains([]string{"FP", "AR", "SD", "N", "E"}, c.tag)
		if essential || random.IntN(4) == 0 {
			fields = append(fields, survey.Field{Name: c.tag, Value: randomValue(random, c)})
		}
	}
	if notes := []string{"", "EP", `PIN, 5/8"--bent`, " Ø 45°"}; kind != "BL" && random.IntN(4) > 0 {
		fields = append(fields, survey.Field{Name: note, Value: notes[random.IntN(len(notes))]})
	}
	return string(appendRecord(nil, kind, fields))
}

func randomValue(random *rand.Rand, c column) string {
	// These digits are sound as packed degrees and as gons.
	packed := func(below int) string {
		return fmt.Sprintf("%d.%02d%02d%s", random.IntN(below), random.IntN(60), random.IntN(60), "739152"[:random.IntN(7)])
	}
	switch {
	case c.tag == "DT":
		return "2024/05/16 10:00:00"
	case !c.form.numeric():
		return []string{"1", "2", "3", "007", "A.2", "base 1"}[random.IntN(6)]
	case c.form == quadrant:
		return "S" + packed(90) + "W"
	case c.form == latitude || c.form == longitude || c.tag == "LA" || c.tag == "LN":
		return "-" + packed(90)
	case c.form >= angle:
		return packed(360)
	case c.form == distance:
		return fmt.Sprintf("%.*f", random.IntN(7), random.Float64()*500)
	}
	return fmt.Sprintf("%.*f", random.IntN(10), random.NormFloat64()*1e6)
}
