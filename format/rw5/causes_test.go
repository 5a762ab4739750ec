package rw5_test

import (
	"fmt"
	"strings"
	"testing"

	"fieldbook/survey"
)

func TestOneCauseIsOneFinding(t *testing.T) {
	t.Parallel()
	for line, code := range map[string]survey.Code{
		"SP,PN%d,N 1,5,E 2,5\n":                 "rw5-decimal-comma",
		"SP,PN%d,N 1,E 1,XL5\n":                 "rw5-odd-field",
		"SP,PN%d,N 1,E 1,ELn/a\n":               "rw5-bad-record",
		"FD,OP1,FP8,AR0,ZE-%d,SD1,--\n":         "rw5-bad-record",
		"QQ,PN%d\n":                             "rw5-unknown-record",
		"### note %d\n":                         "rw5-plain-text",
		"MO,UN1,EO1.2,--%d\n":                   "rw5-edm-offset",
		"JB,NMTEST,DT05-16-2024,TM25:00:%02d\n": "rw5-bad-time",
	} {
		text := metric + setup + sideShot
		for i := range 15 {
			text += fmt.Sprintf(line, i+10)
		}
		r := read(t, text)
		if r.wantFindings(t, code); !strings.HasSuffix(r.findings[0].Message, "(15 times: lines 7-21)") {
			t.Errorf("the message is %q", r.findings[0].Message)
		}
	}
}

func TestSeparateDamageKeepsItsOwnFinding(t *testing.T) {
	t.Parallel()
	const damaged = 70
	text := metric + setup + sideShot
	for i := range damaged {
		text += fmt.Sprintf("SP,PN8,N %dx,E 1\n", i)
	}
	r := read(t, text)
	if len(r.findings) != damaged || r.findings[damaged-1].Line != 6+damaged {
		t.Errorf("the findings are %+v", r.findings)
	}
}
