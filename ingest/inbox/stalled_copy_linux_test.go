package inbox

import (
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"fieldbook"
	"fieldbook/ingest"
)

var sourceDate = time.Date(2019, 5, 14, 16, 5, 0, 0, time.UTC)

// copying is a copy into the inbox that holds its file open, wherever that is moved.
type copying struct {
	t    *testing.T
	file *os.File
}

func (o *office) beginCopy(name string, preallocate int) copying {
	o.t.Helper()
	o.drop(name, strings.Repeat("\x00", preallocate))
	file, err := os.OpenFile(o.path(name), os.O_WRONLY, 0)
	must(o.t, err)
	o.t.Cleanup(func() { _ = file.Close() })
	return copying{o.t, file}
}

func (c copying) write(content string, from, to int) {
	c.t.Helper()
	_, err := c.file.WriteAt([]byte(content[from:to]), int64(from))
	must(c.t, err)
}

func (c copying) setSourceDate() {
	c.t.Helper()
	must(c.t, os.Chtimes(fmt.Sprintf("/proc/self/fd/%d", c.file.Fd()), sourceDate, sourceDate))
}

// pass takes what is there, whatever becomes of it.
func (o *office) pass() {
	o.t.Helper()
	must(o.t, o.Once(o.t.Context(), o.queue, quiet, func(ingest.Result) {}))
}

const (
	currentPoints = "SELECT string_agg(point_count::text, ' ') FROM report.jobs WHERE superseded_by IS NULL"
	currentFiles  = "SELECT string_agg(DISTINCT file_id::text, ' ') FROM report.jobs WHERE superseded_by IS NULL"
)

func TestStalledCopyThatSetsTheSourcesDate(t *testing.T) {
	t.Parallel()
	short, whole := job("A", "1"), job("A", "1", "2", "3")
	for _, keep := range []bool{false, true} {
		for _, preallocate := range []int{0, len(whole)} {
			t.Run(fmt.Sprintf("keep %t, preallocated %d", keep, preallocate), func(t *testing.T) {
				t.Parallel()
				o := newOffice(t)
				o.Keep = keep
				c := o.beginCopy("a.sdr", preallocate)
				c.write(whole, 0, len(short))
				c.setSourceDate()
				o.pass()
				c.write(whole, len(short), len(whole))
				c.setSourceDate()
				o.pass()
				o.wantValue(currentPoints, "3")
				o.once()
				o.wantValue(countArrivals, "2")
			})
		}
	}
}

func TestRunningWatcherSeesACopyFinishInDone(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.Rescan = 50 * time.Millisecond
	short, whole := job("A", "1"), job("A", "1", "2", "3")
	c := o.beginCopy("a.sdr", 0)
	c.write(whole, 0, len(short))
	o.watch()
	o.wantFiles("done/a.sdr+")
	c.write(whole, len(short), len(whole))
	c.setSourceDate()
	o.wantValue(currentPoints, "3")
}

// Each sample is taken when 40% and 70% of it have come, and then whole.
func TestOnlyTheWholeCopyStaysCurrentInEveryFormat(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"mill-creek-control.sdr", "mill-creek-topo.rw5", "cedar-fork-2000.hgz", "24051402.bin"} {
		sample, err := fs.ReadFile(fieldbook.Samples(), name)
		must(t, err)
		whole, n := string(sample), len(sample)
		for way, steps := range map[string][][2]int{
			"appended":       {{0, n * 4 / 10}, {n * 4 / 10, n * 7 / 10}, {n * 7 / 10, n}},
			"filled":         {{0, n * 4 / 10}, {n * 4 / 10, n * 7 / 10}, {n * 7 / 10, n}},
			"filled at will": {{0, n * 4 / 10}, {n * 7 / 10, n}, {n * 4 / 10, n * 7 / 10}},
		} {
			t.Run(name+" "+way, func(t *testing.T) {
				t.Parallel()
				o := newOffice(t)
				o.drop("done/P/"+name, "takes the name, so that the copy is renamed as well as moved")
				c := o.beginCopy("P/"+name, map[bool]int{true: n}[way != "appended"])
				for _, step := range steps {
					c.write(whole, step[0], step[1])
					o.pass()
				}
				o.wantValue("SELECT count(DISTINCT file_id) FROM report.jobs", "3")
				o.wantValue(currentFiles, "3")
			})
		}
	}
}

// Every record's header is there, so only the samples tell these copies apart.
func TestSonarCopyThatLacksOnlyItsLastSamples(t *testing.T) {
	t.Parallel()
	sample, err := fs.ReadFile(fieldbook.Samples(), "24051402.bin")
	must(t, err)
	o := newOffice(t)
	c := o.beginCopy("24051402.bin", len(sample))
	for i, lacking := range []int{300, 200, 100, 50, 0} {
		c.write(string(sample), 0, len(sample)-lacking)
		o.pass()
		o.wantValue(currentFiles, fmt.Sprint(i+1))
	}
}

func TestDoneIsTakenAgainByAnArchiveThatLacksIt(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.drop("P/a.sdr", job("A", "1"))
	o.once("ingested P/a.sdr")

	restored := newOffice(t) // from a backup made before the file came
	restored.Dir = o.Dir
	restored.once("ingested done/P/a.sdr")
	restored.wantValue("SELECT project FROM report.jobs", "P")
	restored.wantFiles("done/P/a.sdr+")
}

// opens reports whether a pass opens the file.
func (o *office) opens(name string) bool {
	o.t.Helper()
	watch, err := unix.InotifyInit1(unix.IN_NONBLOCK | unix.IN_CLOEXEC)
	must(o.t, err)
	defer unix.Close(watch)
	_, err = unix.InotifyAddWatch(watch, o.path(name), unix.IN_OPEN)
	must(o.t, err)
	o.pass()
	n, _ := unix.Read(watch, make([]byte, 4096))
	return n > 0
}

func TestUnchangedFilesAreNotReadAgain(t *testing.T) {
	t.Parallel()
	for keep, name := range map[bool]string{true: "a.sdr", false: "done/a.sdr"} {
		o := newOffice(t)
		o.Keep = keep
		o.drop("a.sdr", job("A", "1"))
		o.pass()
		if !eventually(func() bool { return !o.opens(name) }) {
			t.Errorf("%s is read at every pass", name)
		}
		// A new owner or mode costs one reading, and logs no arrival.
		must(t, os.Chmod(o.path(name), 0o600))
		if !o.opens(name) {
			t.Errorf("%s is not read after a change", name)
		}
		o.once()
		o.wantValue(countArrivals, "1")
	}
}

func TestDownloadsThatOnlyGrowNeedNoDecision(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	var download string
	for i := range 5 {
		download += job(fmt.Sprint("JOB", i), "1")
		o.drop("all.sdr", download)
		o.pass()
	}
	o.wantValue(currentPoints, "1 1 1 1 1")
	o.wantValue("SELECT count(*) FROM report.decisions", "0")
}
