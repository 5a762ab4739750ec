package serial

import (
	"bytes"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	bugst "go.bug.st/serial"

	"fieldbook/internal/await"
)

// wired is a device with RTS and CTS, which a pseudo-terminal lacks.
type wired struct {
	rts, cts atomic.Bool

	mu      sync.Mutex
	in, out bytes.Buffer
}

func (w *wired) Read(p []byte) (int, error) {
	time.Sleep(time.Millisecond)
	w.mu.Lock()
	defer w.mu.Unlock()
	return copy(p, w.in.Next(len(p))), nil
}

func (w *wired) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.out.Write(p)
}

func (w *wired) written() string {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.out.String()
}

func (w *wired) Close() error         { return nil }
func (w *wired) Drain() error         { return nil }
func (w *wired) SetRTS(on bool) error { w.rts.Store(on); return nil }

func (w *wired) GetModemStatusBits() (*bugst.ModemStatusBits, error) {
	return &bugst.ModemStatusBits{CTS: w.cts.Load()}, nil
}

func linkTo(t *testing.T, w *wired, flow Flow) *link {
	t.Helper()
	w.rts.Store(true)
	s, err := Settings{Port: "wired", Baud: 115200, Flow: flow, Idle: minIdle}.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	l := newLink(w, s)
	t.Cleanup(l.close)
	return l
}

func TestBacklogHoldsTheSender(t *testing.T) {
	t.Parallel()
	for flow, held := range map[Flow]func(*wired) bool{
		XonXoff: func(w *wired) bool { return strings.HasSuffix(w.written(), "\x13") },
		RTSCTS:  func(w *wired) bool { return !w.rts.Load() },
	} {
		job, w := records("BACKLOG", 500), new(wired)
		w.in.WriteString(job)
		l := linkTo(t, w, flow)
		await.Until(t, "the sender to be held", func() bool { return held(w) })
		var got []byte
		await.Until(t, "the whole job", func() bool {
			got = append(got, l.take(fullWater)...)
			return string(got) == job
		})
		if held(w) {
			t.Errorf("%s: the sender was not released", flow)
		}
	}
}

func TestUploadWaitsForCTS(t *testing.T) {
	t.Parallel()
	w := new(wired)
	l := linkTo(t, w, RTSCTS)
	w.cts.Store(true)
	err := upload(t.Context(), l, &modem{link: l}, []byte(rw5), func(sent, _ int) { w.cts.Store(sent < 32) })
	wantError(t, err, "after 32 of "+strconv.Itoa(len(rw5))+" bytes: CTS stayed low")

	time.AfterFunc(10*time.Millisecond, func() { w.cts.Store(true) })
	l.Idle = time.Minute
	if err := upload(t.Context(), l, &modem{link: l}, []byte(rw5[32:]), func(int, int) {}); err != nil || w.written() != rw5 {
		t.Errorf("sent %q with error %v", w.written(), err)
	}
}

func TestSendRefusesBeforeOpening(t *testing.T) {
	t.Parallel()
	for file, want := range map[string]string{
		"ok\nbinary\x13\n": "line 2 holds the control character 0x13",
		"13NMBr\xfccke\n":  "line 1 holds a character outside ASCII",
	} {
		wantError(t, Send(t.Context(), Settings{Port: t.TempDir(), DataBits: 7}, []byte(file), nil), want)
	}
}
