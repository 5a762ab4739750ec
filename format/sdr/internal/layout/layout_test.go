package layout

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// ends is the last column of each field in SDR2x and in SDR33, from the field
// tables of the specification's section 3.6. Its byte counts are stale, and it
// prints the last field of type 21 in SDR2x one column early.
var ends = map[string][2]string{
	"00": {"20 24 40 41 42 43 44 45 46", "20 24 40 41 42 43 44 45 46"},
	"01": {"5 21 27 43 49 50 51 61 71 81", "5 21 27 43 49 50 51 67 83 99"},
	"02": {"8 18 28 38 48 64", "20 36 52 68 84 100"},
	"03": {"14", "20"},
	"04": {"14 24", "20 36"},
	"05": {"14 24", "20 36"},
	"06": {"14", "20"},
	"07": {"8 12 22 32", "20 36 52 68"},
	"08": {"8 18 28 38 54", "20 36 52 68 84"},
	"09": {"8 12 22 32 42 58", "20 36 52 68 84 100"},
	"10": {"20", "20 21 22 23 24 25 26"},
	"11": {"8 12 22 32 42 58", "20 36 52 68 84 100"},
	"12": {"8 11", "20 23 26 27 28 29"},
	"13": {"64", "64"},
	"14": {"5 21 27 28 29 32 34 35 36 39 42 43", "5 21 27 28 29 32 34 35 36 39 42 43"},
	"15": {"8 18 28 38 48 58 68 78 94 95 96", "20 36 52 68 84 100 116 132 148 149 150"},
	"16": {"8 12 22 32 42 52 68 69 70", "20 36 52 68 84 100 116 117 118"},
	"17": {"8 12 22 32 42 58 59 60", "20 36 52 68 84 100 101 102"},
	"18": {"8 18 28 38 54 55 56", "20 36 52 68 84 85 86"},
	"19": {"5 21 37 47 57 67 77 87 97 107", "5 21 37 53 69 85 101 117 133 149"},
	"21": {"5 15 25 35 51 67", "5 21 37 53 69 85"},
	"24": {"8 24 40 50 66", "20 36 52 68 84"},
	"25": {"8 18 28 38 48 64 74 84 100", "20 36 52 68 84 100 116 132 148"},
	"26": {"8 18 28 38 54 64 74", "20 36 52 68 84 100 116"},
	"27": {"8 18 28 38 48 58 68 84", "20 36 52 68 84 100 116 132"},
	"28": {"20", "20 21"},
	"29": {"14 24 34 44", "20 36 52 68"},
	"30": {"14 24", "20 36"},
	"31": {"14 24", "20 36"},
	"32": {"14 24", "20 36"},
	"33": {"14 24", "20 36"},
	"34": {"14 24", "20 36"},
	"35": {"14 24 34", "20 36 52"},
	"36": {"14 24 34", "20 36 52"},
	"37": {"14 24", "20 36"},
	"38": {"14 30 46", "20 36 52"},
	"39": {"20", "20 21"},
	"40": {"14 24", "20 36"},
	"41": {"14 24", "20 36"},
	"42": {"14 24", "20 36"},
	"44": {"", "20 21 37 38 54 70 86 87"},
	"45": {"", "20 36"},
	"46": {"", "5 21 37 53 69 85 86 87 103"},
	"47": {"", "5 21 22 38"},
	"50": {"14 24 34 44 60 76", "20 36 52 68 84 100"},
	"57": {"14", "20"},
	"60": {"5 21 27 37", "5 21 27 43"},
	"61": {"8 24 34", "20 36 52"},
	"62": {"9 13 18", "9 25 30"},
	"63": {"8 18 28 44 49 54 59 69", "20 36 52 68 73 78 83 99"},
	"64": {"8 18 28 44 49 54 59 69 79 89", "20 36 52 68 73 78 83 99 115 131"},
	"65": {"14", "20"},
	"66": {"8 24 32 40 48 53 69 85 95 96", "20 36 44 52 60 65 81 97 113 114"},
	"96": {"8 24 40 50 60 76 77 78", "20 36 52 68 84 100 101 102"},
	"97": {"24 44 64 65", "24 44 64 65"},
	"98": {"8 24 40 50 66 67 68", "20 36 52 68 84 85 86"},
	"99": {"8 24 40 50 66 67 68", "20 36 52 68 84 85 86"},
}

func typesOf(l Layout) []*Type {
	types := For(l, false).types
	return slices.DeleteFunc(types[:], func(t *Type) bool { return t == nil })
}

func TestColumnsFollowTheSpecification(t *testing.T) {
	t.Parallel()
	for i, l := range []Layout{SDR2x, SDR33} {
		types := typesOf(l)
		if want := []int{53, 57}[i]; len(types) != want {
			t.Errorf("%s has %d record types, want %d", l, len(types), want)
		}
		for _, typ := range types {
			var columns []string
			names := map[string]bool{}
			for _, f := range typ.Fields {
				columns, names[f.Name] = append(columns, fmt.Sprint(f.Column+f.Width-1)), true
			}
			if got, want := strings.Join(columns, " "), ends[typ.Code][i]; got != want {
				t.Errorf("%s type %s: fields end at %s, want %s", l, typ.Code, got, want)
			}
			if len(names) != len(typ.Fields) || len(names) > maxFields {
				t.Errorf("%s type %s has %d fields under %d names", l, typ.Code, len(typ.Fields), len(names))
			}
		}
	}
}

func TestEastFirstSwapsOnlyCoordinates(t *testing.T) {
	t.Parallel()
	swap := strings.NewReplacer("north", "east", "east", "north")
	for _, typ := range typesOf(SDR33) {
		for i, f := range For(SDR33, true).Type(typ.Code).Fields {
			if want := typ.Fields[i]; f.Name != swap.Replace(want.Name) || f.Column != want.Column {
				t.Errorf("type %s has %s at column %d, where north first has %s", typ.Code, f.Name, f.Column, want.Name)
			}
		}
	}
}
