package web

import (
	"errors"
	"io"
	"net/http"
	"slices"
	"time"
)

// timedExchange is a request's body and its response, with time-outs that count
// only while the client is being waited for. The server's own run from the
// start of a request, and so would cut off a large transfer on a slow line.
//
// Failures to set a deadline are ignored: they mean that the connection is
// gone, which the read or write then reports.
type timedExchange struct {
	http.ResponseWriter
	control *http.ResponseController
	stall   time.Duration
	body    io.Reader
	// readErr is what ended the body: io.EOF if it came whole.
	readErr error
	// status is 0 until the response has begun.
	status int
}

func newTimedExchange(w http.ResponseWriter, r *http.Request, stall time.Duration) *timedExchange {
	e := &timedExchange{ResponseWriter: w, control: http.NewResponseController(w), stall: stall, body: r.Body}
	if r.ContentLength == 0 {
		e.readErr = io.EOF
	}
	_ = e.control.SetWriteDeadline(time.Time{})
	return e
}

// Read reads the body. Once that has ended, the server watches the connection
// with a read of its own, and a deadline would cancel the request.
func (e *timedExchange) Read(p []byte) (n int, err error) {
	if e.readErr != nil {
		return 0, e.readErr
	}
	_ = e.control.SetReadDeadline(time.Now().Add(e.stall))
	if n, e.readErr = e.body.Read(p); !e.broken() {
		_ = e.control.SetReadDeadline(time.Time{})
	}
	return n, e.readErr
}

// broken reports whether the body failed before its end.
func (e *timedExchange) broken() bool { return e.readErr != nil && !errors.Is(e.readErr, io.EOF) }

func (e *timedExchange) WriteHeader(status int) {
	if e.status = status; e.readErr == nil {
		// The server now waits for what is left of the body.
		_ = e.control.SetReadDeadline(time.Now().Add(e.stall))
	}
	e.ResponseWriter.WriteHeader(status)
}

func (e *timedExchange) Write(p []byte) (written int, err error) {
	if e.status == 0 {
		e.WriteHeader(http.StatusOK)
	}
	for piece := range slices.Chunk(p, 64<<10) {
		_ = e.control.SetWriteDeadline(time.Now().Add(e.stall))
		n, err := e.ResponseWriter.Write(piece)
		if written += n; err != nil {
			return written, err
		}
	}
	_ = e.control.SetWriteDeadline(time.Time{})
	return written, nil
}

// finish bounds the writing of what the server still has in its buffer.
func (e *timedExchange) finish() {
	_ = e.control.SetWriteDeadline(time.Now().Add(e.stall))
}
