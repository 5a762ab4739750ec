package sdr_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"fieldbook/format/sdr"
	"fieldbook/survey"
)

func garbled(text string) string { return strings.Replace(text, "100.000", "700.000", 1) }

func cutOff(text string) string {
	before, _, _ := strings.Cut(text, "\x03")
	return before
}

func TestEachJobKnowsHowItsTransferEnded(t *testing.T) {
	t.Parallel()
	one, two := framed(header33, job33, pointOne), framed(header33, job33, pointOne, "10NM|~SECOND|=121111", pointOne)
	for name, c := range map[string]struct {
		text string
		want []survey.Integrity
	}{
		"no frame":      {plain(header33, job33, pointOne), []survey.Integrity{""}},
		"zero checksum": {cutOff(one) + "\x0300000\r\n", []survey.Integrity{""}},
		"valid":         {two, []survey.Integrity{survey.Verified, survey.Verified}},
		"garbled":       {garbled(two), []survey.Integrity{survey.Damaged, survey.Damaged}},
		"cut off":       {cutOff(two), []survey.Integrity{"", survey.CutOff}},
		"sent again":    {garbled(one) + cutOff(one) + one, []survey.Integrity{survey.Damaged, survey.CutOff, survey.Verified}},
	} {
		var got []survey.Integrity
		for _, job := range read(t, c.text).Jobs {
			got = append(got, job.Integrity)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestANewChecksumNeverHidesDamage(t *testing.T) {
	t.Parallel()
	two := framed(header33, job33, pointOne, "10NM|~SECOND|=121111", pointOne)
	var control bytes.Buffer
	if err := sdr.WriteControl(&control, sdr.Control{Layout: sdr.SDR2x, Name: "C", Unit: survey.Metre, Source: survey.Damaged}); err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		text string
		want survey.Integrity
	}{
		"native":          {write(t, readCase(t, "damaged-resealed.sdr").Job), survey.Damaged},
		"native, cut off": {write(t, read(t, cutOff(two)).Jobs[1]), survey.CutOff},
		"excerpt":         {excerpt(t, garbled(two), read(t, garbled(two)).Job), survey.Damaged},
		"control":         {control.String(), survey.Damaged},
	} {
		r := read(t, c.text)
		r.finding("sdr-checksum-valid")
		if f := r.finding("sdr-source-damaged"); r.Integrity != c.want || f.Severity != survey.Warning {
			t.Errorf("%s: the job is %q with %v, want %q", name, r.Integrity, f, c.want)
		}
		if again := write(t, r.Job); again != c.text {
			t.Errorf("%s: written again, %q became %q", name, c.text, again)
		}
	}
}

func TestTheNoteOfDamageMakesNoRevision(t *testing.T) {
	t.Parallel()
	source := readCase(t, "damaged-resealed.sdr")
	if !bytes.Equal(read(t, write(t, source.Job)).Trail, source.Trail) {
		t.Error("the export has other records than its source")
	}
}
