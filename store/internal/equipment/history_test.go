package equipment_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fieldbook/ingest"
	"fieldbook/internal/officetest"
	"fieldbook/query"
	"fieldbook/store"
)

func TestEquipmentThatArrivesLater(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	// The backward running is 6 mm off, which shows only once its length is known.
	later := officetest.Sample(t, officetest.LaterLeveling, "MT6.48463", "MT6.48763", "MT-6.48422", "MT-6.48122").As("later.hgz")
	job := o.Take(later)
	const state = `SELECT count(length_m), count(scale_mm), max(warnings),
		(SELECT string_agg(code, ' ' ORDER BY code) FROM findings) FROM runnings JOIN jobs USING (job_id) WHERE name = 'CG'`
	o.WantValue(state, "0,0,2,unknown-equipment unknown-equipment")
	withEquipment := query.Export{Job: job, As: query.Native, WithEquipment: true}
	_, notices := o.Exported(withEquipment)
	officetest.WantText(t, notices, "may not stand alone")

	first := o.Take(officetest.Sample(t, officetest.FirstLeveling))
	o.WantValue(state, "6,6,2,new-minus-old section-misclosure")
	o.WantValue("SELECT height_difference_m FROM runnings WHERE from_ssn = 101", "6.48763")
	o.WantSound()

	alone := officetest.New(t)
	file, _ := o.Exported(withEquipment)
	alone.Take(officetest.File{Name: "alone.hgz", Content: file})
	alone.WantValue(state, "6,6,1,section-misclosure")
	const corrected = "SELECT corrected_m FROM runnings WHERE from_ssn > 100 ORDER BY line"
	alone.WantValue(corrected, o.Value(corrected))
	if file, _ := o.Exported(query.Export{Job: first, As: query.Native, WithEquipment: true}); file != officetest.Sample(t, officetest.FirstLeveling).Content {
		t.Error("a data set that stands alone is changed")
	}
}

func TestRodHistory(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	o.Take(officetest.Sample(t, officetest.FirstLeveling), officetest.Sample(t, officetest.LaterLeveling), officetest.Sample(t, officetest.LaterLeveling, "*CG*", "*CH*").As("again.hgz"))
	const history = "SELECT valid_from, valid_to, excess_mm_per_m, conflict FROM rod_history WHERE serial = '270312' ORDER BY 1"
	const spans = "1998-03-17,2000-01-04,0.018,f\n2000-01-04,2003-11-20,0.027,f\n2003-11-20,,0.031,"
	o.WantValue(history, spans+"f")
	o.WantValue("SELECT count(*) FROM calibrations WHERE dated = '2003-11-20'", "2")
	o.WantValue("SELECT valid_from, dated, stadia_factor FROM instrument_history WHERE serial = '71482'", "1997-06-01,1997-06,100")

	// A later data set disagrees, and keys another rod with a leading zero.
	o.Take(officetest.Sample(t, officetest.LaterLeveling, "*CG*", "*CI*", "20040503", "20050101", "A0.031", "A0.013", "270311  ", "0270311 ").As("other.hgz"))
	o.WantValue(history, spans+"t")
	o.WantValue("SELECT string_agg(name, ' ' ORDER BY name) FROM findings JOIN jobs USING (job_id) WHERE code = 'equipment-conflict'", "CG CH CI")
	o.WantValue("SELECT message FROM findings WHERE code = 'similar-serial'", "rod 316/0270311 may be the same as rod 316/270311 (cc 32-39)")
}

func TestJobsSetAsideLeaveTheHistories(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	first, later := o.Take(officetest.Sample(t, officetest.FirstLeveling)), o.Take(officetest.Sample(t, officetest.LaterLeveling))
	const state = `SELECT (SELECT count(*) FROM rod_history), count(length_m), max(warnings) FROM runnings JOIN jobs USING (job_id) WHERE name = 'CG'`
	o.WantValue(state, "5,6,1")
	officetest.Must(t, o.Store.Withdraw(t.Context(), first.ID, officetest.Decision))
	o.WantValue(state, "1,0,2")
	o.WantValue("SELECT DISTINCT job_name FROM equipment_use", "CG")
	if got := officetest.Got(o.Changes(t.Context(), later.ID))(t); len(got) > 0 {
		t.Errorf("compared with a withdrawn job: %+v", got)
	}
	o.WantSound()
	o.Reprocess()
	o.WantValue(state, "1,0,2")
	officetest.Must(t, o.Store.Reinstate(t.Context(), first.ID, officetest.Decision))
	o.WantValue(state, "5,6,1")

	// The first line, sent on its own before the rest, is superseded.
	cards := strings.SplitAfter(officetest.Sample(t, officetest.FirstLeveling).Content, "\n")
	o.Take(officetest.File{Name: "part.hgz", Content: strings.Join(cards[:52], "") + cards[86]})
	o.WantValue("SELECT count(*) FROM calibrations WHERE serial = '71482'", "1")
	o.WantValue(state, "5,6,1")

	restored, bag := officetest.New(t), filepath.Join(t.TempDir(), "bag")
	officetest.Got(o.Store.Backup(t.Context(), bag, store.BackupOptions{}))(t)
	if lost := officetest.Got(restored.Store.Restore(t.Context(), bag, func(_, _ int64) {}))(t); len(lost) > 0 {
		t.Errorf("not restored: %+v", lost)
	}
	restored.Reprocess()
	restored.WantValue(state, "5,6,1")
}

func TestLevelingIgnoresOrderOfArrival(t *testing.T) {
	t.Parallel()
	files := []officetest.File{
		officetest.Sample(t, officetest.FirstLeveling), officetest.Sample(t, officetest.LaterLeveling),
		officetest.Sample(t, officetest.LaterLeveling, "*CG*", "*CH*", "A0.031", "A0.013"), // a conflict that no date decides
		officetest.Sample(t, officetest.LaterLeveling, "*CG*", "*CI*", "6.69429", "6.72429", "6.69568", "6.72568", // a fall that fails new minus old
			"031120", "991214", "                      0", "                      9"),
		officetest.Sample(t, officetest.LaterLeveling, "*CG*", "*CJ*", "270312  ", "0270312 ", "CFLD                HC", "PARISH              CM"),
		officetest.Sample(t, officetest.FirstLeveling, "*CF*", "*CK*", "20000218", "20010101", "199706  100", "200401  333", "CFLD                HC", "STATE               HC"),
	}
	reports := func(workers int, order []int) map[string]string {
		o := officetest.New(t)
		var subs []ingest.Submission
		for _, i := range order {
			subs = append(subs, files[i].As(fmt.Sprint(i, ".hgz")).Submission())
		}
		officetest.Must(t, ingest.Batch(t.Context(), subs, workers, o.Pipeline.Ingest, func(r ingest.Result) {
			if r.Troubled() {
				t.Errorf("%+v", r)
			}
		}))
		o.WantSound()
		found := map[string]string{}
		for _, view := range []string{"rod_history", "instrument_history", "equipment"} {
			found[view] = o.Value("SELECT v::text FROM " + view + " v ORDER BY 1")
		}
		for _, view := range []string{"runnings", "sections", "field_abstract", "level_loops", "findings", "calibrations", "equipment_use"} {
			found[view] = o.Value("SELECT j.name, j.warnings, (to_jsonb(v) - 'job_id' - 'file_id')::text FROM " + view + " v JOIN jobs j USING (job_id) ORDER BY 1, 3")
		}
		return found
	}
	want := reports(1, []int{0, 1, 2, 3, 4, 5})
	officetest.WantText(t, want["findings"], "equipment-conflict", "similar-serial", "distance-mismatch", "new-minus-old")
	random := rand.New(rand.NewPCG(1999, 2000))
	for i, order := range [][]int{{5, 4, 3, 2, 1, 0}, random.Perm(6), random.Perm(6), random.Perm(6)} {
		if diff := cmp.Diff(want, reports([]int{1, 6}[i%2], order)); diff != "" {
			t.Errorf("order %v:\n%s", order, diff)
		}
	}
}
