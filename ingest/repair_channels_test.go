package ingest

import (
	"testing"

	"fieldbook/internal/archivetest"
	"fieldbook/store"
	"fieldbook/survey"
)

func TestAGoodCopyIsReportedAsARepair(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	job := soundJob(t)
	file := o.send(submissionOf("a.sdr", job), Ingested, "").FileID
	for _, channel := range []store.Channel{store.FromPath, store.FromStdin, store.FromSerial, store.FromUpload} {
		for _, content := range []string{job, zipOf(t, "a.sdr", job)} {
			sub := submissionOf("again", content)
			sub.Channel, sub.Sender.SubmitOnly = channel, channel == store.FromUpload
			archivetest.Damage(t, o.Store, file)
			o.send(sub, Repaired, "repaired the damaged original")
			o.send(sub, Duplicate, "")
		}
	}

	files, err := o.Store.Files(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	zipFile := files[1].ID
	archivetest.Damage(t, o.Store, zipFile)
	results, err := o.Ingest(t.Context(), submissionOf("z", zipOf(t, "a.sdr", job)))
	if err != nil || len(results) != 2 || results[1].Status != Repaired || results[1].FileID != zipFile {
		t.Errorf("the zip itself: %+v, %v", results, err)
	}
}

// A restore from a backup that had no sound copy of a file leaves it so.
func TestARepairGivesAFileItsJobsBack(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	first := o.send(eitherDate(store.FromPath, survey.DayFirst), Ingested, "")
	archivetest.Damage(t, o.Store, first.FileID)
	if _, err := o.Store.Pool().Exec(t.Context(), "DELETE FROM survey.jobs"); err != nil {
		t.Fatal(err)
	}
	o.send(eitherDate(store.FromPath, ""), Repaired, "")
	o.wantValue("SELECT job_id || ' ' || surveyed_at::date FROM report.jobs", "1 2024-04-03")
}
