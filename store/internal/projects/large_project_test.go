package projects_test

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"fieldbook/ingest"
	"fieldbook/internal/crewtest"
	"fieldbook/internal/pgtest"
	"fieldbook/query"
	"fieldbook/store"
	"fieldbook/survey"
)

// BenchmarkLargeProject compares ingest into a project of 1,000 jobs, all named
// JOB1 and all with the same 200 point names, with ingest into an empty one.
func BenchmarkLargeProject(b *testing.B) {
	const jobs, timed, points = 1000, 100, 200
	for kind, start := range map[string]func(*crewtest.Crew){
		"independent": func(*crewtest.Crew) {},
		"borrowing": func(w *crewtest.Crew) {
			w.Occupy("BASE", spot{}).Shoot("BS", spot{50, 50, 1}).Occupy("OTHER", spot{}).Shoot("BASE", spot{1, 1, 1})
		},
	} {
		b.Run(kind, func(b *testing.B) {
			ctx := b.Context()
			s, err := store.Open(ctx, pgtest.URL(b))
			if err != nil {
				b.Fatal(err)
			}
			defer s.Close()
			pipeline, serial := &ingest.Pipeline{Store: s}, 0
			send := func(project string, w *crewtest.Crew) time.Duration {
				serial++
				content, began := w.Add("--file %d", serial).String(), time.Now()
				results, err := pipeline.Ingest(ctx, ingest.Submission{
					Arrival: store.Arrival{Channel: store.FromPath, Name: "job1.rw5", Project: project},
					Open:    func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil },
				})
				if err != nil || results[0].Status != ingest.Ingested {
					b.Fatal(results, err)
				}
				return time.Since(began)
			}
			job := func() *crewtest.Crew {
				w := crewtest.New("JOB1", 1+serial%28, survey.Metre)
				start(w)
				for i := range points {
					w.Store(fmt.Sprint(i), spot{float64(i) + float64(serial)/1e3, float64(i * i), 10})
				}
				return w
			}
			control := func() *crewtest.Crew {
				return crewtest.New("CONTROL", 1, survey.Metre).Store("BASE", spot{}).Store("OTHER", spot{})
			}
			send("large", control())
			for range jobs {
				send("large", job())
			}
			archive := query.New(s)
			for b.Loop() {
				// In turns, so that other work on the machine slows both alike.
				var empty, large, history time.Duration
				for range timed {
					fresh := fmt.Sprint("empty", serial)
					send(fresh, control())
					empty, large = empty+send(fresh, job()), large+send("large", job())
					began := time.Now()
					if _, err := archive.ProjectPointHistory(ctx, query.Project{Name: "large", Unit: survey.Metre}, "104", false, query.Page{}); err != nil {
						b.Fatal(err)
					}
					history += time.Since(began)
				}
				b.ReportMetric(100*empty.Seconds()/large.Seconds(), "%-of-empty")
				b.ReportMetric(1000*large.Seconds()/timed, "ms/file")
				b.ReportMetric(1000*history.Seconds()/timed, "ms/history")
				for _, view := range []string{"project_points", "point_conflicts"} {
					began := time.Now()
					if _, err := s.Pool().Exec(ctx, `SELECT * FROM report.`+view+` WHERE project = 'large'`); err != nil {
						b.Fatal(err)
					}
					b.ReportMetric(1000*time.Since(began).Seconds(), "ms/"+view)
				}
			}
		})
	}
}
