package export_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fieldbook/internal/officetest"
	"fieldbook/query"
)

func sample(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("../../../testdata/samples", name))
	officetest.Must(t, err)
	return string(content)
}

func TestNativeIsWrittenFromTheTablesAlone(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	tamper := func(sql string) {
		_, err := o.Store.Pool().Exec(t.Context(), "SET LOCAL session_replication_role = replica; "+sql)
		officetest.Must(t, err)
	}
	names := []string{"mill-creek-control.sdr", "mill-creek-topo.rw5", "mill-creek-rtk.rw5"}
	var jobs []query.Job
	for _, name := range names {
		jobs = append(jobs, o.Ingest("", sample(t, name)))
	}
	tamper("DELETE FROM archive.chunks")
	for i, name := range names {
		if exported(t, o, query.Export{Job: jobs[i], As: query.Native}).file != sample(t, name) {
			t.Errorf("%s is in our own layout, yet native differs", name)
		}
	}
	tamper("UPDATE survey.point_versions SET northing = 1085.5 WHERE job_id = 1 AND line = 10")
	edited := exported(t, o, query.Export{Job: jobs[0], As: query.Native}).file
	officetest.WantText(t, edited, "1085.5")
	valid, err := o.Findings(t.Context(), query.FindingFilter{Job: new(o.Ingest("", edited)), Code: "sdr-checksum-valid"}, query.Page{})
	if err != nil || len(valid) != 1 {
		t.Errorf("the checksum was not worked out again: %v", err)
	}
}

func TestOneJobOfSeveralIsAFileOfItsOwn(t *testing.T) {
	t.Parallel()
	o, road := officetest.New(t), sample(t, "quarry-road.sdr")
	file := o.Ingest("", road).File
	jobs, err := o.Jobs(t.Context(), query.JobFilter{File: file}, query.Page{})
	if err != nil || len(jobs) != 3 {
		t.Fatalf("got %v, %v", jobs, err)
	}
	for _, job := range jobs {
		alone, err := o.Jobs(t.Context(), query.JobFilter{File: o.Ingest("", exported(t, o, query.Export{Job: job, As: query.Original}).file).File}, query.Page{})
		if err != nil || len(alone) != 1 {
			t.Fatalf("job %d gives %+v, %v", job.ID, alone, err)
		}
		if got := alone[0]; got.Name != job.Name || got.Kind != job.Kind || got.Records != job.Records || got.Points != job.Points {
			t.Errorf("alone it is %+v, want %+v", got, job)
		}
	}
	var whole strings.Builder
	if officetest.Must(t, o.ExportFile(t.Context(), &whole, file)); whole.String() != road {
		t.Error("the whole file differs")
	}
}
