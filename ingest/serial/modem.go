package serial

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
)

// noCarrier is what a modem puts into the data when the call drops.
const noCarrier = "\r\nNO CARRIER\r\n"

var errHungUp = errors.New("the caller hung up")

// modem is a Hayes modem on a link.
type modem struct {
	link   *link
	online bool
	tail   []byte // the last bytes of the call, to recognise noCarrier
}

// arm sets the modem to answer on the first ring.
func (m *modem) arm(ctx context.Context) error {
	const autoAnswer = "ATE0Q0V1S0=1" // with no echo, and results in words
	err := m.command(ctx, autoAnswer)
	if errors.Is(err, errSilence) {
		// It may still be in the call of a program that was killed.
		m.online = true
		_ = m.hangUp(ctx) // the next command shows whether this helped
		err = m.command(ctx, autoAnswer)
	}
	return err
}

// awaitCall returns the modem's word that a call is connected.
func (m *modem) awaitCall(ctx context.Context) (result string, err error) {
	for !strings.HasPrefix(result, "CONNECT") {
		if result, err = m.line(ctx, time.Hour); err != nil && !errors.Is(err, errSilence) {
			return "", err
		}
	}
	m.online, m.tail = true, nil
	m.link.stopped.Store(false) // an XOFF lapses with its call
	return result, nil
}

// watch looks through received data, and gives errHungUp with the data up to
// the end of the call if the call has dropped.
func (m *modem) watch(received []byte) ([]byte, error) {
	if !m.online {
		return received, nil
	}
	seen := append(m.tail, received...) //nolint:gocritic // m.tail is set from it below
	if _, after, dropped := bytes.Cut(seen, []byte(noCarrier)); dropped {
		m.online = false
		m.link.putBack(after)
		return received[:len(received)-len(after)], errHungUp
	}
	m.tail = seen[max(0, len(seen)-len(noCarrier)):]
	return received, nil
}

// hangUp ends the call, if there is one.
func (m *modem) hangUp(ctx context.Context) error {
	if !m.online {
		return nil
	}
	m.online = false
	if err := m.link.pause(ctx, timing.guard); err != nil {
		return err
	}
	if err := m.link.write([]byte("+++")); err != nil {
		return err
	}
	// A modem that has just lost the call ignores the escape.
	if err := m.awaitOK(ctx, timing.guard+timing.reply); err != nil && !errors.Is(err, errSilence) {
		return err
	}
	return m.command(ctx, "ATH0")
}

// release hangs up and stops the modem answering calls that nobody would
// record. It does so even if ctx has ended, and gives up on a lost port.
func (m *modem) release(ctx context.Context) error {
	ctx = context.WithoutCancel(ctx)
	err := m.hangUp(ctx)
	if err == nil {
		err = m.command(ctx, "ATS0=0")
	}
	if errors.Is(err, errPortLost) {
		return nil
	}
	return err
}

func (m *modem) command(ctx context.Context, command string) error {
	m.link.take(fullWater) // an old OK must not pass for the answer
	err := m.link.write([]byte(command + "\r"))
	if err == nil {
		err = m.awaitOK(ctx, timing.reply)
	}
	if err != nil {
		return fmt.Errorf("the modem on %s did not accept %s: %w", m.link.Port, command, err)
	}
	return nil
}

func (m *modem) awaitOK(ctx context.Context, patience time.Duration) error {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
		switch result, err := m.line(ctx, time.Until(deadline)); {
		case err != nil:
			return err
		case result == "OK":
			return nil
		case result == "ERROR":
			return errors.New("it answered ERROR")
		}
	}
	return errSilence
}

// line reads one result, a byte at a time so that the data after it stays unread.
func (m *modem) line(ctx context.Context, patience time.Duration) (string, error) {
	const longest = 80
	var line []byte
	for len(line) < longest && !bytes.HasSuffix(line, []byte("\n")) {
		b, err := m.link.read(ctx, 1, patience)
		if err != nil {
			return "", err
		}
		line = append(line, b...)
	}
	return strings.TrimSpace(string(line)), nil
}
