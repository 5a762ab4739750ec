package serial

import (
	"strings"
	"testing"
	"time"

	"fieldbook/internal/ptytest"
)

func startSend(t *testing.T, s Settings, file string) <-chan error {
	t.Helper()
	sent := make(chan error, 1)
	go func() { sent <- Send(t.Context(), s, []byte(file), func(int, int) {}) }()
	return sent
}

func TestSendObeysXOFF(t *testing.T) {
	t.Parallel()
	instrument := ptytest.New(t)
	job := framed(records("CONTROL", 20))
	sent := startSend(t, Settings{Port: instrument.Port}, strings.ReplaceAll(job, "\r\n", "\n"))
	got := instrument.Expect("CONTROL")
	instrument.Send("\x13")
	if got += instrument.Collect(500 * time.Millisecond); len(got) > len(job)/2 {
		t.Fatalf("%d of %d bytes came despite an early XOFF", len(got), len(job))
	}
	instrument.Send("\x11")
	if got += instrument.Expect(job[len(job)-8:]); got != job {
		t.Errorf("received %q", got)
	}
	if err := receive(t, sent); err != nil {
		t.Error(err)
	}
}

func TestSendDelaysEachCharacter(t *testing.T) {
	t.Parallel()
	const delay = 3 * time.Millisecond
	instrument, start := ptytest.New(t), time.Now()
	sent := startSend(t, Settings{Port: instrument.Port, Baud: 115200, CharDelay: delay}, rw5)
	instrument.Expect(rw5)
	if took, least := time.Since(start), time.Duration(len(rw5)-1)*delay; took < least {
		t.Errorf("took %v, want at least %v", took, least)
	}
	if err := receive(t, sent); err != nil {
		t.Error(err)
	}
}

func TestSendSaysHowFarItGot(t *testing.T) {
	t.Parallel()
	for want, mishap := range map[string]func(*ptytest.Instrument){
		"bytes: the instrument sent XOFF and no XON": func(in *ptytest.Instrument) { in.Send("\x13") },
		"bytes: the port was disconnected":           (*ptytest.Instrument).Unplug,
	} {
		instrument := ptytest.New(t)
		sent := startSend(t, Settings{Port: instrument.Port, Idle: minIdle}, framed(records("STUCK", 100)))
		instrument.Expect("STUCK")
		mishap(instrument)
		wantError(t, receive(t, sent), want)
	}
}
