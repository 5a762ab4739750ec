package sdr

import (
	"slices"
	"strings"

	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

// A note says that the file was written from a transfer that failed its checksum or was cut off. The file's own checksum cannot vouch for it.
var sourceDamaged = survey.Check{Code: "sdr-source-damaged", Severity: survey.Warning,
	Advice: "download the job from the instrument again, or check its values against the field notes"}

// damagePrefix starts the note that keeps a new checksum from hiding old damage.
const damagePrefix = "13NMSOURCE DAMAGED: "

// damageNote returns the note that tells of a transfer's fault, or "" if it had none.
func damageNote(i survey.Integrity) string {
	if i.Fault() == "" {
		return ""
	}
	return layout.Fill(damagePrefix+i.Fault(), layout.For(SDR33, false).Type("13").Width)
}

// notedDamage returns the fault that a line tells of, or "" if it is no such note.
func notedDamage(text string) survey.Integrity {
	if len(text) < len(damagePrefix) || text[:2] != "13" {
		return ""
	}
	for _, i := range []survey.Integrity{survey.Damaged, survey.CutOff} {
		if strings.EqualFold(trimEnd(text), damagePrefix+i.Fault()) {
			return i
		}
	}
	return ""
}

// worse returns the outcome that gives less reason for trust.
func worse(a, b survey.Integrity) survey.Integrity {
	order := []survey.Integrity{survey.Verified, "", survey.CutOff, survey.Damaged}
	return order[max(slices.Index(order, a), slices.Index(order, b))]
}

// vouchFor gives the jobs of a transmission what its ending proves of them.
func (c Checksum) vouchFor(parts []*part) {
	for i, p := range parts {
		switch {
		case c.CutOff && i == len(parts)-1:
			p.integrity = survey.CutOff
		case c.State == ChecksumValid:
			p.integrity = survey.Verified
		case c.State == ChecksumMismatch:
			p.integrity = survey.Damaged
		}
	}
}

// readDamageNote takes the note as part of the frame, like the checksum, and not
// as a record. So a job keeps its records and its trail however often it is written.
func (r *reader) readDamageNote(noted survey.Integrity) {
	r.job.Integrity = worse(r.job.Integrity, noted)
	r.findings.Add(sourceDamaged.At(r.line.Number, "the file was written from a damaged source: %s", noted.Fault()))
}
