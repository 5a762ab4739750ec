package serial

import (
	"testing"
	"time"

	"fieldbook/internal/ptytest"
)

// obey plays a modem that accepts a command, and checks that nothing else came before it.
func obey(t *testing.T, modem *ptytest.Instrument, command string) {
	t.Helper()
	if got := modem.Expect(command); got != command {
		t.Fatalf("the modem received %q, want %q", got, command)
	}
	modem.Send("\r\nOK\r\n")
}

const (
	autoAnswer = "ATE0Q0V1S0=1\r"
	call       = "\r\nRING\r\n\r\nCONNECT 2400\r\n"
)

func expectRelease(t *testing.T, modem *ptytest.Instrument) {
	t.Helper()
	for _, command := range []string{"+++", "ATH0\r", "ATS0=0\r"} {
		obey(t, modem, command)
	}
}

func TestModemAnswersAndHangsUp(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{Modem: true}, false)
	o.start()
	job := framed(records("BY PHONE", 3))
	obey(t, o.instrument, autoAnswer)
	o.instrument.Send(call + job)
	expectRelease(t, o.instrument)
	o.expect(Verified, job)
	o.finish()
}

func TestDroppedCallThenAnother(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{Modem: true, Idle: time.Second}, true)
	o.start()
	job := framed(records("DROPPED", 3))
	obey(t, o.instrument, autoAnswer)
	o.instrument.Send(call + job[:200] + "\r\nNO CAR")
	time.Sleep(2 * pollInterval)
	o.instrument.Send("RIER\r\n" + call + job)
	o.expectIncomplete(job[:200], "the caller hung up before the ETX line")
	o.expect(Verified, job)
	obey(t, o.instrument, "+++") // the caller has gone quiet
	obey(t, o.instrument, "ATH0\r")
	o.stop()
	o.instrument.Expect("ATS0=0\r")
	o.instrument.Send("\r\nOK\r\n")
	o.finish()
}

func TestModemLeftInACall(t *testing.T) {
	t.Parallel()
	modem := ptytest.New(t)
	sent := startSend(t, Settings{Port: modem.Port, Modem: true, Baud: 115200}, rw5)
	modem.Expect(autoAnswer)
	for _, command := range []string{"+++", "ATH0\r", autoAnswer} {
		obey(t, modem, command)
	}
	modem.Send(call)
	if got := modem.Expect(rw5); got != rw5 {
		t.Errorf("received %q", got)
	}
	expectRelease(t, modem)
	if err := receive(t, sent); err != nil {
		t.Error(err)
	}
}

func TestModemRefuses(t *testing.T) {
	t.Parallel()
	modem := ptytest.New(t)
	sent := startSend(t, Settings{Port: modem.Port, Modem: true}, rw5)
	modem.Expect(autoAnswer)
	modem.Send(autoAnswer + "\r\nERROR\r\n")
	wantError(t, receive(t, sent), "did not accept ATE0Q0V1S0=1: it answered ERROR")
}
