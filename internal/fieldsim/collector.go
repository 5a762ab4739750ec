package fieldsim

import (
	"fmt"
	"strings"
)

// Collector is a kind of data collector: what it lets a crew do, and how it writes a job.
type Collector struct {
	Name      string
	Extension string
	// Geographic says that a GNSS shot is written with its latitude and longitude.
	Geographic bool
	// Write returns the job's file. Where collectors of one kind differ, the job's seed picks a habit.
	Write func(*Job) string

	keepsControl bool // a side shot to a control mark's own name does not replace it
	logsChecks   bool // a check on the backsight is written with what it should have read
	looseRounds  bool // rounds may be stored as plain shots
}

// Collectors returns every collector.
func Collectors() []Collector {
	return []Collector{
		{Name: "SDR33", Extension: ".sdr", Write: writeSDR33, keepsControl: true, looseRounds: true},
		{Name: "RW5", Extension: ".rw5", Write: writeRW5, Geographic: true, logsChecks: true},
	}
}

// lines gathers a text file.
type lines struct{ strings.Builder }

func (l *lines) add(format string, args ...any) { fmt.Fprintf(l, format+"\r\n", args...) }

func description(p *Pointing) string {
	if p.Checks != "" {
		return "CHK"
	}
	return "TOPO"
}
