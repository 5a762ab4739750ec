package inbox

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldbook/ingest"
	"fieldbook/ingest/queue"
)

func TestOnceFilesEachWithAReceipt(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.Project = "General"
	o.drop("loose.sdr", job("A", "1"))
	o.drop("Mill Creek/week 2/b.sdr", job("B", "1"))
	o.drop("Mill Creek/list.txt", "eggs\nmilk\n")
	o.drop("torn.sdr", job("C", "1")+"08KI               2north\r\n")
	untouched := []string{".hidden", ".sync/a.sdr", "~$lock.sdr", "a.sdr.PART", "b.tmp", "c.sdr~", "Thumbs.db", "old.sdr.receipt.txt"}
	for _, name := range untouched {
		o.drop(name, job("IGNORED", "1"))
	}

	o.once("ingested loose.sdr", "ingested Mill Creek/week 2/b.sdr", "rejected Mill Creek/list.txt", "ingested torn.sdr")
	o.wantFiles(append(untouched, "done/loose.sdr+", "done/Mill Creek/week 2/b.sdr+", "rejected/Mill Creek/list.txt+", "done/torn.sdr+")...)
	o.wantValue("SELECT string_agg(name || ' ' || project, ', ' ORDER BY name) FROM report.jobs", "A General, B Mill Creek, C General")
	o.wantValue("SELECT DISTINCT channel FROM report.arrivals", "inbox")
	o.wantReceipt("done/loose.sdr", "loose.sdr: ACCEPTED", "Project:   General\r\n", "Records: 3.")
	o.wantReceipt("done/torn.sdr", "ACCEPTED WITH ERRORS", "Line 4, error: ")
	o.wantReceipt("rejected/Mill Creek/list.txt", "REJECTED", "not a format", "Advice: export the job ")
	o.once()
}

func TestNeverMovesOverAnotherFile(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.drop("done/a.sdr", "put here by hand")
	o.drop("done/a (1).sdr.receipt.txt", "a receipt whose file is gone")
	// A collector with no clock gives different jobs the same name, size and date.
	for _, name := range []string{"FIRST", "OTHER", "OTHER"} {
		o.drop("a.sdr", job(name, "1"))
		must(t, os.Chtimes(o.path("a.sdr"), time.Time{}, time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)))
		must(t, o.Once(t.Context(), o.queue, quiet, func(ingest.Result) {}))
	}
	o.wantFiles("done/a.sdr", "done/a (1).sdr.receipt.txt", "done/a (1-2).sdr+", "done/a (2).sdr+", "done/a (3).sdr+")
	if o.read("done/a.sdr") != "put here by hand" || o.read("done/a (1-2).sdr") != job("FIRST", "1") {
		t.Error("a file was overwritten")
	}
	o.wantValue("SELECT count(*) FROM report.jobs", "2")
	o.wantReceipt("done/a (3).sdr", "ALREADY RECEIVED")
}

func TestCrashBetweenCommitAndMove(t *testing.T) {
	t.Parallel()
	o := newIdleOffice(t, queue.Options{})
	o.drop("a.sdr", job("A", "1"))
	stop := o.watch()
	o.wantValue(countArrivals, "1")
	stop()
	o.wantFiles("a.sdr")
	o.background(o.queue.Work)
	o.wantValue("SELECT status FROM queue.tickets", "ingested")

	o.once("ingested a.sdr")
	o.wantFiles("done/a.sdr+")
	o.wantValue(countArrivals, "1")
}

func TestNothingMovesUntilItIsArchived(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.pipeline.Limits.FileBytes = 100
	o.drop("a.sdr", job("A", "1"))
	o.once("rejected a.sdr")
	o.wantFiles("a.sdr+")
	o.wantReceipt("a.sdr", "NOT TAKEN", "limit of 100 bytes")

	o.pipeline.Limits.FileBytes = 0
	o.exec("ALTER TABLE archive.arrivals ADD CONSTRAINT broken CHECK (false)")
	if err := o.Once(t.Context(), o.queue, quiet, nil); err == nil {
		t.Error("no error from a database that refuses")
	}
	o.wantFiles("a.sdr+")

	o.exec("ALTER TABLE archive.arrivals DROP CONSTRAINT broken")
	o.once("ingested a.sdr")
	o.wantFiles("done/a.sdr+")
}

func (o *office) exec(sql string) {
	o.t.Helper()
	_, err := o.pipeline.Store.Pool().Exec(o.t.Context(), sql)
	must(o.t, err)
}

const breakLoads = `
	CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full USING MESSAGE = 'no space'; END $$;
	CREATE TRIGGER full_disk BEFORE INSERT ON survey.readings EXECUTE FUNCTION full_disk()`

func TestFaultAtTheOfficeIsNotBlamedOnTheCrew(t *testing.T) {
	t.Parallel()
	o := newIdleOffice(t, queue.Options{Attempts: 1})
	o.background(o.queue.Work)
	o.exec(breakLoads)
	o.drop("a.sdr", job("A", "1"))
	o.once("failed a.sdr")
	o.wantReceipt("rejected/a.sdr", "NOT LOADED", "no space", "fieldbook queue retry 1")
}

func TestOnceDoesNotWaitHoursForAFault(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.exec(breakLoads)
	o.drop("a.sdr", job("A", "1"))
	o.once("failed a.sdr")
	o.wantFiles("a.sdr")
}

func TestFileThatCannotBeMovedArrivesOnce(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.drop("done/P", "a file where a folder is needed")
	o.drop("P/a.sdr", job("A", "1"))
	o.once("ingested P/a.sdr", "failed P/a.sdr")
	must(t, os.Remove(o.path("done/P")))
	o.once("ingested P/a.sdr")
	o.wantFiles("done/P/a.sdr+")
	o.wantValue(countArrivals, "1")
}

func TestEventsFindFilesInNewFolders(t *testing.T) {
	t.Parallel()
	o := newOffice(t) // which rescans only hourly
	o.watch()
	o.drop("P/a.sdr", job("A", "1"))
	o.wantFiles("done/P/a.sdr+")
	o.drop("P/b.sdr.part", job("B", "1"))
	must(t, os.Rename(o.path("P/b.sdr.part"), o.path("P/b.sdr")))
	o.wantFiles("done/P/a.sdr+", "done/P/b.sdr+")
}

func TestRescansFindAFolderThatSendsNoEvents(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.Dir, o.Rescan = o.path("share"), 50*time.Millisecond
	o.watch()
	time.Sleep(3 * o.Rescan) // not mounted yet
	o.drop("a.sdr", job("A", "1"))
	o.wantFiles("done/a.sdr+")
}

func TestFileIsNotTakenWhileItChanges(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.Settle = time.Hour
	w, err := o.watcher(o.queue, quiet)
	must(t, err)
	// Each step looks at the folder after the time to settle has passed.
	step := func() {
		for _, f := range w.files {
			f.due = time.Time{}
		}
		must(t, w.inFolder(func() error { return w.admit(t.Context()) }))
	}
	for _, points := range [][]string{{}, {"1"}, {"1", "2"}} {
		o.drop("a.sdr", job("A", points...))
		must(t, os.Chtimes(o.path("a.sdr"), time.Time{}, time.Unix(1e9, 0))) // as a copy that keeps its date
		step()
	}
	must(t, w.inFolder(func() error { return w.admit(t.Context()) }))
	o.wantValue(countArrivals, "0")
	step()
	o.wantValue("SELECT count(*) FROM report.points", "2")

	// It grows between being archived and being moved.
	o.drop("a.sdr", job("A", "1", "2", "3"))
	w.report = func(ingest.Result) {}
	must(t, w.inFolder(func() error { return w.drain(t.Context()) }))
	o.wantFiles("a.sdr")
}

func TestWriterThatOnlyPausedGivesARevision(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.drop("P/a.sdr", "")
	writer, err := os.OpenFile(o.path("P/a.sdr"), os.O_WRONLY, 0)
	must(t, err)
	defer writer.Close()
	o.once("rejected P/a.sdr")

	short, long := job("A", "1"), job("A", "1", "2")
	_, err = writer.WriteString(short)
	must(t, err)
	o.once("ingested rejected/P/a.sdr")
	_, err = writer.WriteString(long[len(short):])
	must(t, err)
	o.once("ingested done/P/a.sdr")

	o.wantFiles("done/P/a.sdr+")
	o.wantReceipt("done/P/a.sdr", fmt.Sprint(len(long), " bytes"), "Records: 4.")
	o.wantValue("SELECT string_agg(project || record_count, ' ' ORDER BY job_id) FROM report.jobs", "P3 P4")
	o.wantValue("SELECT record_count FROM report.jobs WHERE superseded_by IS NULL", "4")
	o.once()
}

func TestKeepReadsOnlyWhatChanged(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.Keep = true
	o.drop("a.sdr", job("A", "1"))
	o.drop("done/b.sdr", job("B", "1"))
	o.drop("list.txt", "eggs")
	o.once("ingested a.sdr", "ingested done/b.sdr", "rejected list.txt")

	o.once()
	o.drop("a.sdr", job("A", "1", "2"))
	o.once("ingested a.sdr")
	o.wantValue(countArrivals, "4")
	o.wantFiles("a.sdr", "done/b.sdr", "list.txt")
}

func TestTwoWatchersOnOneFolder(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	for i := range 30 {
		name := fmt.Sprintf("%02d.sdr", i)
		o.drop(name, job(name, "1"))
	}
	stops := []func(){o.watch(), o.watch()}
	eventually(func() bool {
		return !slices.ContainsFunc(o.listing(), func(name string) bool { return !strings.HasPrefix(name, "done/") })
	})
	for _, stop := range stops {
		stop()
	}
	// Which watcher's name a file ends up under is a race; that it has one, with a receipt, is not.
	names := o.listing()
	for _, name := range names {
		if !strings.HasSuffix(name, receiptEnding) {
			o.wantReceipt(name, "Job numbers: ")
		}
	}
	if len(names) != 2*30 {
		t.Errorf("the inbox holds %q", names)
	}
	o.wantValue("SELECT count(*) FROM report.jobs", "30")
}

// when is a schedule that a test steers.
type when func(time.Time) time.Time

func (w when) Next(t time.Time) time.Time { return w(t) }

func TestScheduleTakesFilesOnlyAtItsTimes(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.drop("a.sdr", job("A", "1"))
	o.Schedule = fmt.Sprintf("0 %d * * *", (time.Now().Hour()+12)%24)
	stop := o.watch()
	time.Sleep(500 * time.Millisecond)
	stop()
	o.wantValue(countArrivals, "0")

	o.Schedule = "@every 1s"
	o.watch()
	o.wantFiles("done/a.sdr+")
}

func TestFailedPassIsNotPutOffUntilTheNextDay(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.Dir, o.Rescan = o.path("share"), 50*time.Millisecond
	w, err := o.watcher(o.queue, quiet)
	must(t, err)
	w.report = func(ingest.Result) {}
	next := time.Now()
	daily := when(func(time.Time) time.Time { defer func() { next = next.AddDate(0, 0, 1) }(); return next })
	o.background(func(ctx context.Context) error { w.onSchedule(ctx, daily); return nil })
	time.Sleep(3 * o.Rescan)
	prepared := *o
	prepared.Dir = o.Dir + ".unmounted"
	prepared.drop("a.sdr", job("A", "1"))
	must(t, os.Rename(prepared.Dir, o.Dir))
	o.wantFiles("done/a.sdr+")
}

func TestCheckNamesABadSchedule(t *testing.T) {
	t.Parallel()
	for schedule, sound := range map[string]bool{
		"30 18 * * MON-FRI": true, "@hourly": true, "CRON_TZ=America/Chicago 0 2 * * *": true,
		"nightly": false, "61 * * * *": false, "0 0 30 2 *": false, "CRON_TZ=UTC": false,
	} {
		err := Inbox{Dir: "in", Schedule: schedule, Settle: 1, Rescan: 1}.Check()
		if sound != (err == nil) || !sound && !strings.Contains(err.Error(), schedule) {
			t.Errorf("%q: %v", schedule, err)
		}
	}
}
