package main

import (
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
)

// progress is a bar on stderr. It shows only on a terminal, and only once the
// work has taken long enough for anyone to wonder. The bar is only a comfort,
// so its errors are not the command's.
type progress struct{ bar *progressbar.ProgressBar }

func (a *app) progress(label string, bytes int64) progress {
	const patience = 500 * time.Millisecond
	if !isTerminal(a.stderr) {
		return progress{}
	}
	return progress{progressbar.NewOptions64(max(bytes, 1),
		progressbar.OptionSetWriter(lateWriter{a.stderr, time.Now().Add(patience)}),
		progressbar.OptionSetDescription(label),
		progressbar.OptionShowBytes(true),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish(),
	)}
}

func (p progress) add(bytes int64) {
	if p.bar != nil {
		_ = p.bar.Add64(bytes)
	}
}

// addOf is add for work that learns its own size.
func (p progress) addOf(bytes, total int64) {
	if p.bar != nil && total != p.bar.GetMax64() && total > 0 {
		p.bar.ChangeMax64(total)
	}
	p.add(bytes)
}

func (p progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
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
