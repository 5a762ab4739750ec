package jobrows

import (
	"context"

	"github.com/cespare/xxhash/v2"
	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/pg"
	"fieldbook/survey"
)

// Each job has a Bloom filter of its point names, so that a name is found in
// the whole archive by reading one short row per job. An index on the names
// would do that too, but would cost every load a third of its speed.
const (
	bitsPerName = 10 // with three probes, about 2 jobs in 100 are looked into in vain
	// largestFilter keeps a row under the size at which PostgreSQL stores it
	// out of line. A job with more names is just looked into more often.
	largestFilter = 1900
)

// NameProbes returns the numbers that a job's row in survey.name_filters has
// bits set for, modulo its length in bits, if the job has a point of that name.
func NameProbes(name string) [3]int32 {
	const width = 21
	hash := xxhash.Sum64String(survey.PointKey(name))
	return [3]int32{int32(hash & (1<<width - 1)), int32(hash >> width & (1<<width - 1)), int32(hash >> (2 * width))}
}

// nameFilter covers the targets of shots too, which become points if the
// project supplies their station.
func nameFilter(job *survey.Job) []byte {
	bits := make([]byte, min(max(len(job.Points), len(job.Observations))*bitsPerName/8+8, largestFilter))
	add := func(name string) {
		for _, probe := range NameProbes(name) {
			bit := int(probe) % (8 * len(bits))
			bits[bit/8] |= 1 << (bit % 8) // as get_bit counts
		}
	}
	for i := range job.Points {
		add(job.Points[i].Name)
	}
	for i := range job.Observations {
		add(job.Observations[i].Target)
	}
	return bits
}

var nameFilterPart = part{
	write: func(ctx context.Context, tx pgx.Tx, id pg.JobID, job *survey.Job) error {
		if len(job.Points)+len(job.Observations) == 0 {
			return nil
		}
		return pg.ExecLater(ctx, tx, `INSERT INTO survey.name_filters (job_id, bits) VALUES ($1, $2)`, id, nameFilter(job))
	},
	read: func(context.Context, pgx.Tx, pg.JobID, *survey.Job) error { return nil },
}
