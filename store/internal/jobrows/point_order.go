package jobrows

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/pg"
	"fieldbook/survey"
)

var pointsPart = part{
	write: writePoints,
	read:  slicePart(pointVersions, func(j *survey.Job) *[]survey.PointVersion { return &j.Points }).read,
}

// writePoints writes a job's points in the order of their index. PostgreSQL
// then appends to the index without searching it.
func writePoints(ctx context.Context, tx pgx.Tx, id pg.JobID, job *survey.Job) error {
	order := keyOrder(job.Points)
	return pointVersions.WriteEach(ctx, tx, id, len(order), func(i int) *survey.PointVersion { return &job.Points[order[i].position] })
}

// keyedPoint is a point's position, and enough of its key to settle most
// comparisons without a trip to memory for the name.
type keyedPoint struct {
	start    [8]byte
	position int32
}

// keyOrder sorts points by key, and then as they were.
func keyOrder(points []survey.PointVersion) []keyedPoint {
	key := func(position int32) string { return survey.PointKey(points[position].Name) }
	order := make([]keyedPoint, len(points))
	for i := range int32(len(order)) {
		order[i].position = i
		copy(order[i].start[:], key(i))
	}
	slices.SortFunc(order, func(a, b keyedPoint) int {
		if a.start != b.start {
			return cmp.Compare(binary.BigEndian.Uint64(a.start[:]), binary.BigEndian.Uint64(b.start[:]))
		}
		return cmp.Or(strings.Compare(key(a.position), key(b.position)), cmp.Compare(a.position, b.position))
	})
	return order
}
