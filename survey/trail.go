package survey

import (
	"encoding/binary"
	"slices"

	"github.com/cespare/xxhash/v2"
)

// Trail holds, for each record of a job, a hash of the job up to that record.
// One job's records are a prefix of another's when its trail is.
//
// Readers add each record without what differs between two downloads of one
// job: framing, the download date, blank lines and trailing blanks.
type Trail []byte

const trailStep = 8 // bytes per record

// Grow makes room for that many more records.
func (t *Trail) Grow(records int) { *t = slices.Grow(*t, records*trailStep) }

// Add appends a record.
func (t *Trail) Add(record string) {
	var hash xxhash.Digest
	var seed uint64
	if n := len(*t); n > 0 {
		seed = binary.BigEndian.Uint64((*t)[n-trailStep:])
	}
	hash.ResetWithSeed(seed)
	_, _ = hash.WriteString(record) // a hash never fails
	*t = binary.BigEndian.AppendUint64(*t, hash.Sum64())
}

// Len returns the number of records.
func (t Trail) Len() int { return len(t) / trailStep }

// MarkSize is the number of bytes that each sample takes in Marks.
const MarkSize = 4

// Marks returns samples of the trail at ever wider intervals, few enough for
// an index. If one job's records are a prefix of another's, so are its marks;
// jobs whose marks agree share at least about four fifths of the shorter one.
// The last record is left out, since it may have been cut off.
func (t Trail) Marks() []byte {
	var marks []byte
	for i := 0; i < min(t.Len(), max(t.Len()-1, 1)); i += 1 + i/4 {
		marks = append(marks, t[i*trailStep:][:MarkSize]...)
	}
	return marks
}
