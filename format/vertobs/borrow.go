package vertobs

import (
	"fmt"
	"slices"
	"strings"

	"fieldbook/survey"
)

// Borrowed is a record of the *20* series from another data set.
type Borrowed struct {
	survey.Record
	// Date is that of a stadia factor or a rod's calibration. Its century is written out, since in
	// another data set it might be inferred otherwise.
	Date survey.Date
}

// Borrow adds records to the equipment of a job's first line, and numbers the
// cards afresh. Each rod's calibrations must come after its *21* record.
func Borrow(job *survey.Job, borrowed []Borrowed) {
	if len(borrowed) == 0 {
		return
	}
	var levels, rods []survey.Record
	for _, b := range borrowed {
		switch {
		case b.Date == 0:
		case b.Kind == instrument:
			b.Record = with(b.Record, "date", strings.ReplaceAll(b.Date.String(), "-", ""))
		default:
			b.Record = with(b.Record, century.name, fmt.Sprint(b.Date.Year()/100%10))
		}
		if b.Kind == instrument {
			levels = append(levels, b.Record)
		} else {
			rods = append(rods, b.Record)
		}
	}
	// The codes rise through a line, and those of the first and last records sort after them.
	firstFrom := func(kind string) int {
		i := slices.IndexFunc(job.Records, func(r survey.Record) bool { return r.Kind >= kind && r.Kind != identification })
		if i < 0 {
			return len(job.Records)
		}
		return i
	}
	job.Records = slices.Insert(job.Records, firstFrom(fieldAbstract), rods...)
	job.Records = slices.Insert(job.Records, firstFrom(rod), levels...)
	renumber(job.Records)
}

// renumber counts in tens, or leaves the optional numbers out if they would not fit.
func renumber(records []survey.Record) {
	const step, most = 10, 999999
	for i, r := range records {
		number := fmt.Sprintf("%06d", (i+1)*step)
		if len(records)*step > most {
			number = ""
		}
		records[i] = with(r, sequence.name, number)
	}
}

func with(r survey.Record, name, value string) survey.Record {
	r.Fields = slices.DeleteFunc(slices.Clone(r.Fields), func(f survey.Field) bool { return f.Name == name })
	r.Fields = append(r.Fields, survey.Field{Name: name, Value: value})
	return r
}
