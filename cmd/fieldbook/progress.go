package main

import (
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
)

// progress is a bar on stderr. It shows only on a terminal, and only once the
// work has taken long enough for anyone to wonder.
type progress struct{ bar *progressbar.ProgressBar }

func (a *app) progress(label string, bytes int64) *progress {
	const patience = 500 * time.Millisecond
	out := io.Discard
	if isTerminal(a.stderr) {
		out = a.stderr
	}
	return &progress{progressbar.NewOptions64(max(bytes, 1),
		progressbar.OptionSetWriter(lateWriter{out, time.Now().Add(patience)}),
		progressbar.OptionSetDescription(label),
		progressbar.OptionShowBytes(true),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish(),
	)}
}

// The bar is only a comfort, so its errors are not the command's.
func (p *progress) add(bytes int64) { _ = p.bar.Add64(bytes) }
func (p *progress) clear()          { _ = p.bar.Clear() }

// addOf is add for work that learns its own size.
func (p *progress) addOf(bytes, total int64) {
	if total != p.bar.GetMax64() && total > 0 {
		p.bar.ChangeMax64(total)
	}
	p.add(bytes)
}

type lateWriter struct {
	io.Writer
	after time.Time
}

func (w lateWriter) Write(p []byte) (int, error) {
	if time.Now().Before(w.after) {
		return len(p), nil
	}
	return w.Writer.Write(p)
}
