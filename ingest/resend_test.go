package ingest

import (
	"os"
	"strings"
	"testing"

	"fieldbook/internal/archivetest"
	"fieldbook/internal/pgtest"
	"fieldbook/store"
	"fieldbook/survey"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

// office is a pipeline into an archive of its own.
type office struct {
	*Pipeline
	t *testing.T
}

func newOffice(t *testing.T) office {
	t.Helper()
	s, err := store.Open(t.Context(), archivetest.URL(t))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return office{&Pipeline{Store: s}, t}
}

// send ingests a submission, whose first result must have this status and these words.
func (o office) send(sub Submission, status Status, message string) Result {
	o.t.Helper()
	results, err := o.Ingest(o.t.Context(), sub)
	if err != nil || results[0].Status != status || !strings.Contains(results[0].Message, message) {
		o.t.Fatalf("got %+v, %v; want %s %q", results, err, status, message)
	}
	return results[0]
}

func (o office) wantValue(sql, want string) {
	o.t.Helper()
	var got string
	if err := o.Store.Pool().QueryRow(o.t.Context(), "SELECT coalesce(("+sql+")::text, '')").Scan(&got); err != nil || got != want {
		o.t.Errorf("%s = %q, %v; want %q", sql, got, err, want)
	}
}

const (
	jobDate   = "SELECT surveyed_at::date FROM report.jobs"
	decisions = "SELECT string_agg(concat_ws(' ', decided_by, action), ', ' ORDER BY decision_id) FROM report.decisions"
)

// eitherDate returns a job of 4 March or 3 April.
func eitherDate(channel store.Channel, order survey.DateOrder) Submission {
	sub := submissionOf("a.rw5", "JB,NMA,DT03-04-2024,TM10:00:00\nMO,AD0,UN1,SF1.0,EC0,EO0.0,AU0\nSP,PN1,N 5.0,E 2.0,EL1.0,--\n")
	sub.Channel, sub.Hints.DateOrder = channel, order
	return sub
}

func TestReadingAgainIsLoggedOnEveryChannel(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.send(eitherDate(store.FromPath, ""), Ingested, "")
	o.send(eitherDate(store.FromInbox, survey.DayFirst), Ingested, "")
	o.send(eitherDate(store.FromStdin, survey.MonthFirst), Ingested, "")
	o.send(eitherDate(store.FromPath, survey.DayFirst), Ingested, "")
	o.send(eitherDate(store.FromUpload, survey.DayFirst), Duplicate, "")
	o.wantValue(jobDate, "2024-04-03")
	o.wantValue(decisions, "inbox reread, stdin reread, path reread")
	o.wantValue("SELECT detail FROM report.decisions WHERE decided_by = 'inbox'", "read again with date order dmy (was not given)")
}

func TestStandingSettingsDoNotUndoADecision(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	dropped := eitherDate(store.FromInbox, survey.MonthFirst)
	dropped.Project = "P"
	first := o.send(dropped, Ingested, "")
	corrected := eitherDate(store.FromPath, survey.DayFirst)
	corrected.Sender.By = "office"
	o.send(corrected, Ingested, "")

	o.send(dropped, Duplicate, "it stays as office had it read")
	o.send(eitherDate(store.FromSerial, survey.MonthFirst), Duplicate, "it stays as office had it read")
	o.Options.Hints.DateOrder = survey.MonthFirst
	o.send(eitherDate(store.FromPath, ""), Duplicate, "")
	o.wantValue(jobDate, "2024-04-03")

	if err := o.Store.RemoveJobs(t.Context(), "P", first.Jobs, store.Decision{By: "office"}); err != nil {
		t.Fatal(err)
	}
	dropped.Hints = survey.Hints{}
	o.send(dropped, Duplicate, "office took it out of its project")
	o.wantValue("SELECT project FROM report.jobs", "")
	o.wantValue(decisions, "office reread, office remove")
}

func TestSubmitOnlyOverrulesNeitherStrictnessNorACutTransfer(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	edited := submissionOf("edited.sdr", strings.Replace(soundJob(t), "FENCE COR", "FENCE CNR", 1))
	o.Strict = true
	o.send(edited, Rejected, "strict")
	o.Strict, edited.Sender.SubmitOnly = false, true
	o.send(edited, Rejected, "strict")

	cut := eitherDate(store.FromSerial, "")
	cut.Incomplete = "the port was disconnected"
	o.send(cut, Ingested, "")
	again := eitherDate(store.FromUpload, "")
	again.Sender.SubmitOnly = true
	o.send(again, Duplicate, "")
	o.wantValue("SELECT count(*) FROM report.findings WHERE code = 'transfer-incomplete'", "1")
}
