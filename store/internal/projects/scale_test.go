package projects_test

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"fieldbook/internal/crewtest"
	"fieldbook/store"
	"fieldbook/survey"
)

// loadChain loads a traverse due north from P-1 and P0, of a job for each leg of
// 10 m. Each job borrows its station and its backsight from the jobs before.
func (a *archive) loadChain(jobs int) {
	a.t.Helper()
	a.submit("site", crewtest.New("CONTROL", 1, survey.Metre).Store("P-1", spot{-10, 0, 5}).Store("P0", spot{0, 0, 5}))
	for i := range jobs {
		a.submit("site", crewtest.New(fmt.Sprint("LEG", i), 2, survey.Metre).Add("OC,OPP%d,N ,E ,EL,--", i).Add("LS,HI1.5,HR1.5").
			Add("BK,OPP%d,BPP%d,BS,BC0.0000", i, i-1).Add("SS,OPP%d,FPP%d,AR180.0000,ZE90.0000,SD10.0,--", i, i+1))
	}
}

// turnChain pins the first backsight so that the chain points north-east.
func (a *archive) turnChain() { a.pinAt("P-1", spot{-10, -10, 5}) }

func TestTurningAChainReducesEachJobAFewTimes(t *testing.T) {
	t.Parallel()
	const jobs = 30
	a := newArchive(t)
	a.loadChain(jobs)
	a.value(`
		CREATE SEQUENCE public.reductions;
		CREATE FUNCTION public.count_reduction() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM nextval('public.reductions'); RETURN NULL; END $$;
		CREATE TRIGGER counted AFTER DELETE ON survey.offers EXECUTE FUNCTION public.count_reduction()`)
	a.turnChain()
	far := 10 * jobs / math.Sqrt2
	a.wantSite(map[string]spot{"P30": {far, far, 5}}, "P30")
	if n, _ := strconv.Atoi(a.value(`SELECT last_value FROM reductions`)); n < jobs || n > 2*jobs {
		t.Errorf("%d jobs were reduced %d times, want at most once for each of their two loans", jobs, n)
	}
}

func TestADecisionHoldsUpOnlyItsProject(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	a.loadChain(2)
	// The pin is stopped in mid-chain, for as long as this transaction lasts.
	blocker, err := a.Pool().Begin(t.Context())
	a.must(err)
	defer func() { _ = blocker.Rollback(context.Background()) }()
	_, err = blocker.Exec(t.Context(), `SELECT FROM survey.loans FOR UPDATE`)
	a.must(err)
	pinned := make(chan error, 1)
	go func() {
		at := survey.Coordinates{Northing: survey.Known(-10), Easting: survey.Known(-10)}
		pinned <- a.Pin(t.Context(), store.Pin{Project: "site", Name: "P-1", At: at, Unit: survey.Metre}, byPat)
	}()
	for a.value(`SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`) == "0" && len(pinned) == 0 {
		time.Sleep(10 * time.Millisecond)
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // only a load that waits for the pin gets there
	defer cancel()
	for i, project := range []string{"other", ""} {
		_, err := a.send(ctx, project, "job.rw5", crewtest.New("JOB1", 1+i, survey.Metre).Store("1", spot{}).String(), survey.Hints{})
		a.must(err)
	}
	a.must(a.AddJobs(ctx, "other", []store.JobID{a.job(`project IS NULL`)}, byPat))
	if len(pinned) > 0 {
		t.Fatal("the pin was not stopped:", <-pinned)
	}
	a.must(blocker.Rollback(t.Context()))
	a.must(<-pinned)
}

// namesakes returns a file of jobs called JOB1 that differ only in their last
// record. There are that many kinds, and each also comes with a further record.
func namesakes(jobs, kinds int) string {
	var file strings.Builder
	for i := range jobs {
		records := []string{crewtest.SDRPosition("1", spot{float64(i / 2 % kinds), 2, 3}), crewtest.SDRPosition("2", spot{})}
		file.WriteString(crewtest.SDRJob("JOB1", 1, records[:1+i%2]...))
	}
	return file.String()
}

func TestNamesakesInOneFileAreSettledTogether(t *testing.T) {
	t.Parallel()
	const jobs, kinds = 200, 25
	a := newArchive(t)
	// The comparison of two jobs is made to count its calls.
	a.value(`
		CREATE SEQUENCE public.comparisons;
		ALTER FUNCTION survey.continued_by RENAME TO compared;
		CREATE FUNCTION survey.continued_by(short survey.trails, long survey.trails) RETURNS boolean LANGUAGE sql
		RETURN nextval('public.comparisons') > 0 AND survey.compared(short, long)`)
	a.submit("site", namesakes(jobs, kinds))
	a.wantValue(`SELECT count(*), min(point_count) FROM jobs WHERE superseded_by IS NULL`, fmt.Sprint(kinds, ",2"))
	a.wantValue(`
		SELECT count(*) FROM jobs j JOIN point_history own USING (job_id)
		JOIN points successor ON successor.job_id = j.superseded_by AND (successor.name, successor.northing) = ('1', own.northing)
		WHERE own.name = '1'`, fmt.Sprint(jobs-kinds))
	a.wantValue(fmt.Sprint(`SELECT last_value <= `, jobs, ` FROM comparisons`), "t")
}

// BenchmarkChain compares the load of a chain of jobs with a pin that turns it.
func BenchmarkChain(b *testing.B) {
	for _, jobs := range []int{120, 300} {
		b.Run(fmt.Sprint(jobs), func(b *testing.B) {
			for b.Loop() {
				a := newArchive(b)
				began := time.Now()
				a.loadChain(jobs)
				loaded := time.Now()
				a.turnChain()
				b.ReportMetric(loaded.Sub(began).Seconds(), "s/load")
				b.ReportMetric(time.Since(loaded).Seconds(), "s/pin")
			}
		})
	}
}

// BenchmarkNamesakes loads one file of many jobs of one name.
func BenchmarkNamesakes(b *testing.B) {
	for _, size := range [][2]int{{200, 100}, {2000, 1000}, {2000, 1}} {
		b.Run(fmt.Sprintf("%d-of-%d-kinds", size[0], size[1]), func(b *testing.B) {
			for b.Loop() {
				a := newArchive(b)
				began := time.Now()
				a.submit("site", namesakes(size[0], size[1]))
				b.ReportMetric(time.Since(began).Seconds(), "s/load")
			}
		})
	}
}
