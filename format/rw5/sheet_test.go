package rw5_test

import (
	"encoding/csv"
	"strings"
	"testing"

	"fieldbook/survey"
)

const everyKind = metric + setup + "SS,OP1,FP9,AR90.0000,ZE90.0000,SD10.000,--PIN,5/8\" bent\n" +
	"BD,OP1,FP2,AR0,ZE90,SD0,--\n--Delta: AR0°00'01\", HD0.001, Z0.002\n" +
	"EP,TM10:00:00,LA45.75,LN9.75,GM4\nBL,DC3,PN7,DX1,DY2,DZ3,--oak,GM4,CL1\nGS,PN7,N 10,E 20,EL30,--oak\n"

func TestFileSavedFromASpreadsheet(t *testing.T) {
	t.Parallel()
	want := write(t, read(t, everyKind).Job)
	for _, separator := range ",;" {
		var padded, quoted strings.Builder
		out := csv.NewWriter(&padded)
		out.Comma = separator
		for line := range strings.Lines(everyKind) {
			cells := strings.Split(strings.TrimSpace(line), ",")
			if err := out.Write(append(cells, make([]string, 10-len(cells))...)); err != nil {
				t.Fatal(err)
			}
			line = strings.ReplaceAll(strings.TrimSpace(line), `"`, `""`)
			quoted.WriteString(`"` + strings.ReplaceAll(line, ",", `"`+string(separator)+`"`) + "\"\n")
		}
		out.Flush()
		for _, text := range []string{padded.String() + strings.Repeat(string(separator), 9) + "\n", quoted.String()} {
			r := readWith(t, text, survey.Hints{})
			if r.wantFindings(t, "rw5-spreadsheet"); write(t, r.Job) != want {
				t.Errorf("%s\nis read as\n%s", text, write(t, r.Job))
			}
		}
	}
}

func TestBlanksOfAnyKindAroundFields(t *testing.T) {
	t.Parallel()
	for _, text := range []string{
		strings.ReplaceAll(everyKind, ",GM4,CL1", ", gm4 , CL1"),
		strings.ReplaceAll(everyKind, "N 10,E 20,EL30,--oak\n", "N\u00a010,\u00a0E\u00a020,EL30,--oak\u00a0\n"),
	} {
		r := read(t, text)
		r.wantFindings(t)
		if r.wantPoint(t, "7", 10, 20, 30); r.current()["7"].Description != "oak" {
			t.Errorf("the point is %+v", r.current()["7"])
		}
	}
}
