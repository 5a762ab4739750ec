package reduce_test

import (
	"fmt"
	"strconv"
	"testing"

	"fieldbook/survey"
	"fieldbook/survey/reduce"
)

// The time and memory for a shot should not grow with the size of the job.
func BenchmarkJob(b *testing.B) {
	for _, format := range []survey.Format{survey.SDR, survey.RW5} {
		for _, work := range []string{"topo", "sets", "misses"} {
			for _, shots := range []int{100_000, 1_000_000} {
				b.Run(fmt.Sprint(format, "/", work, "/", shots), func(b *testing.B) {
					job := largeJob(format, work, shots)
					b.ReportAllocs()
					for b.Loop() {
						reduce.Job(job, reduce.Options{}, &survey.Findings{Limit: 100})
					}
					b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*shots), "ns/shot")
				})
			}
		}
	}
}

// largeJob is one traverse north, with 100 shots at each station: to new points,
// in two rounds of a set, or to a few names that miss each time.
func largeJob(format survey.Format, work string, shots int) *survey.Job {
	b := newBook(format)
	b.Observations = make([]survey.Observation, 0, shots)
	for station := range shots / 100 {
		b.occupy("T"+strconv.Itoa(station), at(float64(100*station), 0, 10))
		b.orient("T"+strconv.Itoa(station-1), 180, 180)
		for i := range 99 {
			name := strconv.Itoa(station*100 + i)
			switch work {
			case "sets":
				b.set, i, name = station+1, i%50, strconv.Itoa(station*100+i%50)
			case "misses":
				name = strconv.Itoa(i)
			}
			b.shoot(name, 20+float64(i), 90, 3*float64(i))
		}
		b.shoot("T"+strconv.Itoa(station+1), 100, 90, 0)
	}
	return &b.Job
}
