package sdr

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"

	"fieldbook/format/internal/field"
	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

var (
	// A transmission's checksum agrees with its bytes.
	checksumValid = survey.Check{Code: "sdr-checksum-valid", Severity: survey.Info,
		Advice: "nothing to do"}
	// A transmission's checksum differs from the sum of its bytes, so it changed on the way or afterwards.
	checksumMismatch = survey.Check{Code: "sdr-checksum-mismatch", Severity: survey.Warning,
		Advice: "unless the file was edited or saved again by hand, download the job again"}
	// A transmission ends with a checksum of zero, which means that the sender computed none.
	checksumZero = survey.Check{Code: "sdr-checksum-zero", Severity: survey.Info,
		Advice: "damage in transfer cannot be ruled out; compare the number of points with the instrument"}
	// A transmission has no checksum, as is usual for files saved to a card.
	checksumAbsent = survey.Check{Code: "sdr-checksum-absent", Severity: survey.Info,
		Advice: "a lost ending cannot be ruled out; compare the last point with the instrument"}
	// A transmission starts with STX and never reaches its ETX.
	cutOff = survey.Check{Code: "sdr-cut-off", Severity: survey.Error,
		Advice: "the records so far are kept; download the job again for the rest"}
)

// The marks around a transmission, and how terminal programs spell them out.
const (
	stx, stxText = "\x02", "<STX>"
	etx, etxText = "\x03", "<ETX>"
	lineEnd      = "\r\n"
)

// ChecksumState is what a transmission's last line proves.
type ChecksumState string

// The states.
const (
	ChecksumValid    ChecksumState = "valid"
	ChecksumMismatch ChecksumState = "mismatch"
	ChecksumZero     ChecksumState = "zero"   // the sender computed none
	ChecksumAbsent   ChecksumState = "absent" // no ETX, or no digits after it
)

// Checksum is the outcome of checking one transmission.
type Checksum struct {
	State    ChecksumState
	Stated   int // 0 if absent
	Computed int
	CutOff   bool // it starts with STX and has no ETX
}

// Verify checks each transmission in the bytes of a transfer or a file. It
// returns none if they hold neither an STX nor a header.
func Verify(transfer []byte) ([]Checksum, error) {
	f := input.FromString("the transfer", string(transfer))
	f.Findings.Limit = 1
	s, err := split(f)
	if err != nil {
		return nil, err
	}
	if s.assumed != nil && !s.anyFramed {
		return nil, nil // the transfer's start is lost, so there is nothing to check
	}
	return s.checksums, nil
}

// sum adds up a record's bytes, modulo 65536.
type sum uint16

func (s *sum) add(raw string) {
	total := *s
	for i := range len(raw) {
		total += sum(raw[i])
	}
	*s = total
}

// compare checks the sum against the text after an ETX.
func (s sum) compare(stated string) Checksum {
	c := Checksum{State: ChecksumMismatch, Computed: int(s)}
	const mostDigits = 5
	switch {
	case stated == "":
		c.State = ChecksumAbsent
	case field.Digits(stated) && len(stated) <= mostDigits:
		if c.Stated, _ = strconv.Atoi(stated); c.Stated == c.Computed {
			c.State = ChecksumValid
		} else if c.Stated == 0 {
			c.State = ChecksumZero
		}
	}
	return c
}

// finding tells the user of c. The transmission ends on line, with stated
// after its ETX.
func (c Checksum) finding(line int, stated string) survey.Finding {
	switch {
	case c.CutOff:
		return cutOff.At(line, "the transfer is cut off: it starts with STX and stops here with no ETX or checksum")
	case c.State == ChecksumValid:
		return checksumValid.At(line, "the checksum %s is valid", stated)
	case c.State == ChecksumMismatch:
		return checksumMismatch.At(line, "the checksum is %q but the records add up to %05d", stated, c.Computed).
			In("checksum", 2, stated)
	case c.State == ChecksumZero:
		return checksumZero.At(line, "the checksum is zero, so the transfer could not be verified")
	}
	return checksumAbsent.At(line, "there is no checksum, so the transfer could not be verified")
}

// cutStart returns what follows the STX of a line that starts a transmission.
// Line noise may precede the mark, and the header may be glued to it.
func cutStart(text string) (rest string, ok bool) {
	if rest, ok = strings.CutPrefix(text, stxText); !ok {
		_, rest, ok = strings.Cut(text, stx)
		// In a record, the byte is damage and not a mark.
		ok = ok && (len(text) < 2 || !field.Digits(text[:2]))
	}
	if strings.Trim(rest, " \t") == "" {
		return "", ok
	}
	return rest, ok && isHeader(rest)
}

// cutEnd returns the checksum of a line that ends a transmission. Where files
// were joined and this line had no line end, the next one starts in rest.
func cutEnd(text string) (stated, rest string, ok bool) {
	if stated, ok = strings.CutPrefix(text, etx); !ok {
		if stated, ok = strings.CutPrefix(text, etxText); !ok {
			return "", "", false
		}
	}
	for _, mark := range []string{stx, stxText} {
		if at := strings.Index(stated, mark); at >= 0 {
			stated, rest = stated[:at], stated[at:]
		}
	}
	return strings.Trim(stated, " \t\x1A\uFEFF"), rest, true
}

// framer writes a transmission. Like the bufio.Writer within, it keeps the
// first error for flush.
type framer struct {
	w   *bufio.Writer
	sum sum
	// open is set while a header kept outside would govern the next line.
	open bool
	// unsaid is the outcome of the source's transfer, until a note tells of it.
	unsaid survey.Integrity
}

func newFramer(w io.Writer, source survey.Integrity) *framer {
	return &framer{w: bufio.NewWriter(w), unsaid: source}
}

func (f *framer) start() {
	f.open = false
	f.line(stx)
}

func (f *framer) record(raw string) {
	if noted := notedDamage(raw); noted != "" && worse(noted, f.unsaid) == noted {
		f.unsaid = ""
	}
	f.sum.add(raw)
	f.line(raw)
}

// end seals the transmission. A note of damage comes last, where it moves no other line.
func (f *framer) end() {
	if note := damageNote(f.unsaid); note != "" {
		f.record(note)
	}
	f.line(fmt.Sprintf("%s%05d", etx, f.sum))
}

// outside writes a line that is kept as text, which the checksum does not
// cover. An ETX parts a record from a header kept before it, or the two would
// be read as a job, though the record may be cut off.
func (f *framer) outside(text, raw string) {
	if isHeader(text) {
		_, f.open = cutHeader(input.Line{Text: text}, new(survey.Findings))
	} else if f.open && beginsJob(text) {
		f.open = false
		f.line(etx)
	}
	f.line(raw)
}

func (f *framer) line(raw string) {
	_, _ = f.w.WriteString(raw)
	_, _ = f.w.WriteString(lineEnd)
}

func (f *framer) flush() error {
	if err := f.w.Flush(); err != nil {
		return fmt.Errorf("write SDR: %w", err)
	}
	return nil
}
