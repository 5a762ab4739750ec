package serial

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"fieldbook/ingest"
	"fieldbook/internal/corpus"
)

func TestSlowTransferWithPausesNoiseAndFlowControl(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{Preset: FieldBook}, false)
	var shown []string
	o.OnRecord = func(record string) { shown = append(shown, record) }
	o.start()
	o.awaitLog("listening at 1200 8N1")
	if baud := o.instrument.Baud(); baud != unix.B1200 {
		t.Errorf("the port has speed code %d", baud)
	}

	job := framed(records("SLOW", 3))
	o.instrument.Send("\xff\x00\x02\x03 modem chatter\r\n\x11")
	pauses := []int{1, 60, strings.Index(job, "\x03"), len(job) - 4}
	for i := range len(job) {
		if slices.Contains(pauses, i) {
			o.instrument.Send("\x13")
			time.Sleep(2 * timing.settle)
			o.instrument.Send("\x11")
		}
		o.instrument.Send(job[i : i+1])
		time.Sleep(time.Millisecond)
	}
	r := o.expect(Verified, job)
	o.finish()
	if r.Status != ingest.Ingested || len(r.Jobs) != 1 || !strings.HasSuffix(r.File, ".sdr") {
		t.Errorf("got %+v", r)
	}
	if len(shown) != 5 || shown[1] != "10NMSLOW            121111" {
		t.Errorf("showed %q", shown)
	}
}

func TestBackToBackTransfersAndABadChecksum(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{}, true)
	o.start()
	first, last := framed(records("FIRST", 400)), framed(records("LAST", 2))
	damaged := strings.Replace(framed(records("SECOND", 2)), "4000.000", "4000.001", 1)
	o.instrument.Send(first + damaged + last)
	o.expect(Verified, first)
	if r := o.expect(Damaged, damaged); r.Warnings+r.Errors == 0 {
		t.Errorf("no finding records the mismatch: %+v", r)
	}
	o.expect(Verified, last)
	o.awaitLog(fmt.Sprintf(`level=ERROR msg="received %d bytes; CHECKSUM MISMATCH`, len(damaged)))
	o.stop()
	o.finish()
}

func TestRealFiles(t *testing.T) {
	t.Parallel()
	for name, verdict := range map[string]Verdict{
		"sdr/ch4_sdr33.recomputed-checksum.sdr": Verified, "sdr/sokkia_sdr33.tops": Damaged,
		"sdr/focus6_1.sdr": Unverified, "sdr/20151125.sdr": Unverified, "rw5/Trav_19leg.rw5": Unverified,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			file := string(corpus.Read(t, name))
			o := newOffice(t, Settings{Idle: time.Second}, false)
			o.start()
			o.instrument.Send(file)
			if verdict == Damaged {
				file = strings.TrimSuffix(file, "\n") // a blank line follows its ETX line
			}
			o.expect(verdict, file)
			o.finish()
		})
	}
}

func TestEndsWithoutAWholeETXLine(t *testing.T) {
	t.Parallel()
	job := framed(records("ENDS", 2))
	for name, c := range map[string]struct {
		noise, data, incomplete string
		idle                    time.Duration
		verdict                 Verdict
	}{
		"RW5":           {noise: "\x00\xfe", data: rw5, idle: time.Second, verdict: Unverified},
		"no line end":   {data: strings.TrimSpace(job), verdict: Verified},
		"cut RW5":       {data: rw5[:150], idle: time.Second, incomplete: "the line fell silent in the middle of a record"},
		"pulled cable":  {data: job[:162], idle: time.Second, incomplete: "the line fell silent before the ETX line"},
		"late listener": {data: job[70:], incomplete: "listening began after the header was sent"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			o := newOffice(t, Settings{Idle: c.idle}, false)
			o.start()
			if o.instrument.Send(c.noise + c.data); c.incomplete != "" {
				o.expectIncomplete(c.data, c.incomplete)
			} else {
				o.expect(c.verdict, c.data)
			}
			o.finish()
		})
	}
}

func TestOperatorStartsAgain(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{}, false)
	o.start()
	job := framed(records("AGAIN", 4))
	o.instrument.Send(job[:200] + job)
	o.expectIncomplete(job[:200], "another transfer began before the ETX line")
	o.expect(Verified, job)
	o.finish()
}

func TestUnpluggedAdapterIsReopened(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{}, true)
	o.start()
	job := framed(records("UNPLUGGED", 4))
	o.sendPart(job[:300])
	o.instrument.Unplug()
	o.expectIncomplete(job[:300], "the port was disconnected before the ETX line")
	o.awaitLog("there is no such port")
	o.instrument.Plug()
	o.instrument.Send(job)
	o.expect(Verified, job)
	o.stop()
	o.finish()
}

func TestInterruptKeepsWhatCame(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{}, false)
	o.start()
	part := framed(records("STOPPED", 4))[:300]
	o.sendPart(part)
	o.stop()
	o.expectIncomplete(part, "the capture was stopped before the ETX line")
	o.finish()
}

func TestInterruptAfterAnUnframedFileIsThrough(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{}, false)
	o.start()
	o.sendPart(rw5)
	time.Sleep(timing.through)
	o.stop()
	o.expect(Unverified, rw5)
	o.finish()
}

func TestDatabaseComesBack(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{}, true)
	o.down.Store(true)
	o.start()
	first, second := framed(records("ONE", 2)), framed(records("TWO", 3))
	o.instrument.Send(first)
	o.awaitLog("connection refused")
	o.sendPart(second)
	o.down.Store(false)
	o.expect(Verified, first)
	o.expect(Verified, second)
	o.stop()
	o.finish()
}

func TestSpoolIsIngestedAtTheNextStart(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{}, false)
	o.down.Store(true)
	o.start()
	job, unlabelled := framed(records("WAITING", 3)), framed(records("UNLABELLED", 1))
	o.instrument.Send(job)
	wantError(t, receive(t, o.ended), "until they can be ingested: 1 (connection refused)")

	// This is all that a killed program leaves: files, and no lock.
	var crashed *spoolEntry
	for _, data := range []string{"", job[:250], unlabelled} {
		var err error
		if crashed, err = o.spool().begin(label{}); err != nil {
			t.Fatal(err)
		}
		if err := errors.Join(crashed.append([]byte(data)), crashed.file.Close(), crashed.release()); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Truncate(crashed.path+labelSuffix, 9); err != nil {
		t.Fatal(err)
	}

	o.down.Store(false)
	o.Sources = nil
	o.start()
	o.expect(Verified, job)
	o.expectIncomplete(job[:250], "fieldbook or the computer went down before the ETX line")
	o.expect(Verified, unlabelled)
	o.awaitLog("INCOMPLETE TRANSFER: fieldbook or the computer went down")
	o.finish()
}

func TestSecondProgramTakesNeitherPortNorTransfer(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{}, false)
	o.start()
	job := framed(records("SHARED", 3))
	o.sendPart(job[:200])
	wantError(t, o.Run(t.Context()), "another program is using it")
	o.instrument.Send(job[200:])
	o.expect(Verified, job)
	o.finish()
}

func TestGarbageIsDiagnosedAtOnce(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{}, false)
	o.start()
	garbage := strings.NewReplacer("\x11", "", "\x13", "").Replace(overWire(framed(records("SLOW", 2)), line{4800, 8, NoParity}, line{9600, 8, NoParity}))
	o.sendPart(garbage)
	o.awaitLog("slower than 9600 baud: try 4800")
	o.stop()
	if r := o.expect(Garbled, garbage); r.Status != ingest.Rejected {
		t.Errorf("got %+v", r)
	}
	o.finish()
}

func TestPortsThatCannotBeUsed(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{}, false)
	file := filepath.Join(t.TempDir(), "job.sdr")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for want, sources := range map[string][]Source{
		"no such port":         {{Settings: Settings{Port: file + "x"}}},
		"not a serial port":    {{Settings: Settings{Port: file}}},
		"no RTS and CTS lines": {{Settings: Settings{Port: o.instrument.Port, Flow: RTSCTS}}},
		"listed twice":         {{Settings: Settings{Port: file}}, {Settings: Settings{Port: file}}},
	} {
		o.Sources = sources
		wantError(t, o.Run(t.Context()), want)
	}
	o.Sources, o.Spool = []Source{{Settings: Settings{Port: o.instrument.Port}}}, file
	wantError(t, o.Run(t.Context()), "the spool")
}
