package inbox

import (
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func TestLinksAndPipesAreLeftAlone(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	outside := t.TempDir()
	must(t, os.WriteFile(filepath.Join(outside, "a.sdr"), []byte(job("OUTSIDE", "1")), 0o666))
	must(t, os.Symlink(filepath.Join(outside, "a.sdr"), o.path("file")))
	must(t, os.Symlink(outside, o.path("folder")))
	must(t, os.Symlink(".", o.path("loop")))
	must(t, syscall.Mkfifo(o.path("pipe"), 0o666))
	o.once()
	o.wantValue(countArrivals, "0")

	must(t, os.Symlink(outside, o.path("done")))
	o.drop("b.sdr", job("B", "1"))
	o.once("ingested b.sdr", "failed b.sdr")
	if entries, err := os.ReadDir(outside); err != nil || len(entries) != 1 {
		t.Errorf("outside the inbox: %v, %v", entries, err)
	}
}

func TestAwkwardNames(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	long := strings.Repeat("n", 251) + ".sdr"
	o.drop("Br\xfccke/h\xf6he.sdr", job("A", "1"))
	o.drop("two\nlines.sdr", job("B", "1"))
	o.drop(long, job("C", "1"))
	o.once("ingested Br\xfccke/h\uFFFDhe.sdr", "ingested two\nlines.sdr", "ingested "+long)
	o.wantFiles("done/Br\xfccke/h\xf6he.sdr+", "done/two\nlines.sdr+", "done/"+long[:190]+".sdr+")
	o.wantReceipt("done/two\nlines.sdr", "two\uFFFDlines.sdr: ACCEPTED")
}

func TestEveryOmissionIsLoggedOnce(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	omitted := []string{"Done", "Rejected", "~1998", ".old", "P/~a.sdr", "P/b.sdr.tmp", "done/by hand.sdr"}
	litter := []string{".DS_Store", "P/._a.sdr", "P/Thumbs.db", "$RECYCLE.BIN/a.sdr", "P/old.sdr.receipt.txt"}
	for _, name := range slices.Concat(omitted, litter) {
		if !strings.Contains(name[1:], ".") && name != ".DS_Store" {
			name += "/a.sdr"
		}
		o.drop(name, job("LEFT", "1"))
	}
	var log strings.Builder
	w, err := o.watcher(o.queue, slog.New(slog.NewTextHandler(&log, nil)))
	must(t, err)
	for range 2 {
		must(t, w.pass(t.Context()))
	}
	for _, name := range omitted {
		if n := strings.Count(log.String(), `"`+name+" is left alone: "); n != 1 {
			t.Errorf("%s is named %d times", name, n)
		}
	}
	if strings.Count(log.String(), "\n") != len(omitted) {
		t.Errorf("the log:\n%s", &log)
	}
	o.wantValue(countArrivals, "0")
}
