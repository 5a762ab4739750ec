package query_test

import (
	"fmt"
	"math"
	"testing"

	"fieldbook/internal/corpus"
	"fieldbook/internal/officetest"
	"fieldbook/query"
)

func TestLevelingAbstract(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	o.Pipeline.Strict = true
	first := o.Take(officetest.Sample(t, officetest.FirstLeveling))
	o.Pipeline.Strict = false
	later := o.Take(officetest.Sample(t, officetest.LaterLeveling))
	o.WantValue("SELECT name, code FROM findings JOIN jobs USING (job_id)", "CG,new-minus-old")

	// The re-run section: -11.56751 forward and 11.56603 back, without the rejected 11.57532.
	s := officetest.Got(o.Sections(t.Context(), first.ID, query.Page{}))(t)[1]
	officetest.WantClose(t, "mean", s.MeanM.Float(), -11.56677, 1e-9)
	officetest.WantClose(t, "misclosure", s.MisclosureMM.Float(), -1.48, 1e-6)
	officetest.WantClose(t, "tolerance", s.ToleranceMM.Float(), 4*math.Sqrt(1.1127), 1e-9)
	o.WantValue("SELECT line, rejected_by, outlier FROM runnings WHERE rejected", "30,field,t")

	// Stadia of 667.2 and 668.9 half intercepts; rods of 0.012 and 0.018 mm/m, 11.35 degrees too cold.
	r := officetest.Got(o.Runnings(t.Context(), first.ID, query.Page{}))(t)[0]
	officetest.WantClose(t, "length", r.LengthM.Float(), 1336.1, 1e-9)
	officetest.WantClose(t, "corrected", r.CorrectedM.Float(), 6.48645+(6.48645*(0.015-8e-4*11.35)-0.012*1.7+0.24)/1000, 1e-10)
	if got := r.StartedAt.UTC().Format("2006-01-02 15:04"); got != "1999-12-13 14:20" {
		t.Errorf("08:20 in zone S is %s UTC", got)
	}
	o.WantValue("SELECT ssns::text, misclosure_mm FROM level_loops ORDER BY line", "\"{2,3,6,7,8,9,10,2}\",0.96\n\"{10,11,12,10}\",3.048")
	o.WantValue("SELECT string_agg(ssn::text, ' ' ORDER BY line) FROM field_abstract WHERE spur", "4 5")
	o.WantValue("SELECT count(*) FROM bench_marks JOIN jobs USING (job_id) WHERE name = 'CF'", "12")

	// The later sample was made with M 214 sunk by 10.6 mm against L 214, and some noise.
	changes := officetest.Got(o.Changes(t.Context(), later.ID))(t)
	if len(changes) != 2 || changes[1].ToPID != "ZZ0103" || !*changes[0].WithinTolerance || *changes[1].WithinTolerance {
		t.Fatalf("changes %+v", changes)
	}
	officetest.WantClose(t, "new minus old", changes[1].ChangeMM.Float(), -10.6, 2)
	if got := officetest.Got(o.Changes(t.Context(), first.ID))(t); len(got) > 0 {
		t.Errorf("the first job is compared with a later one: %+v", got)
	}

	officetest.WantText(t, o.ExportedAs(first, "csv"), "L90301,1,2,L 214,ZZ0102,1336.1,1340.0,68.9049")
	if o.ExportedAs(first, query.Native) != officetest.Sample(t, officetest.FirstLeveling).Content {
		t.Error("native differs from the conforming original")
	}
}

func TestLevelingCorpus(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	for _, name := range []string{"vertobs/type3.dat", "vertobs/chapter6-examples.txt"} {
		file := officetest.Read(t, corpus.Path(t, name))
		result := o.Try(file)
		job := o.JobOf(result)
		if !result.Troubled() || result.Warnings == 0 || o.ExportedAs(job, query.Original) != file.Content {
			t.Errorf("%s: %+v, or its original differs", name, result)
		}
		officetest.Got(o.LevelLines(t.Context(), job.ID))(t)
		officetest.Got(o.Abstract(t.Context(), job.ID, query.Page{}))(t)
		officetest.Got(o.Sections(t.Context(), job.ID, query.Page{}))(t)
		officetest.Got(o.Runnings(t.Context(), job.ID, query.Page{}))(t)
		officetest.Got(o.Loops(t.Context(), job.ID, query.Page{}))(t)
		officetest.Got(o.Omissions(t.Context(), job.ID))(t)
		officetest.Got(o.Changes(t.Context(), job.ID))(t)
	}
	o.WantValue("SELECT count(*) FROM bench_marks JOIN jobs USING (job_id) WHERE name = 'ZZ'", "10")
	o.WantValue("SELECT length_m FROM runnings WHERE NOT crossing", "313.5")
}

func TestLevelRunsOfAnSDRJob(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	o.Take(officetest.LevelRun())
	o.WantValue("SELECT mean_m, misclosure_mm, length_m FROM sections", "0.999,2,80")
	o.WantValue("SELECT elevation, source FROM points WHERE name = '7'", "101,leveled")
}

func TestLevelRunsShowTheCrewsNames(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	numbers := officetest.Read(t, "../testdata/cases/level-point-numbers.sdr")
	o.Take(numbers, officetest.NamedLoop(numbers))

	const sections = "SELECT from_name, to_name, mean_m FROM sections JOIN jobs USING (job_id) WHERE name = '%s' ORDER BY position"
	o.WantValue(fmt.Sprintf(sections, "F07"), "3,1,1\n1,2,2")
	o.WantValue(fmt.Sprintf(sections, "F08"), "TBM,1,1\n1,2,2\n2,TBM,-3")
	o.WantValue("SELECT from_name, to_name FROM runnings WHERE height_difference_m < 0", "2,TBM")
	o.WantValue("SELECT names::text FROM level_loops", `"{TBM,1,2,TBM}"`)
}

func TestLevelingOfAScatteredSection(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	o.Take(officetest.Read(t, "../testdata/cases/scattered-runnings.hgz"))
	o.WantValue("SELECT from_name, to_name, misclosure_mm, within_tolerance FROM sections", "BM 1,BM 2,-10,f")
}
