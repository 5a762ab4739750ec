package survey

// Integrity is what a file proves about the transfer that brought a job. It is
// empty where the file proves nothing, as in a format that has no checksum.
type Integrity string

// The outcomes of a transfer.
const (
	Verified Integrity = "verified" // the job passed its checksum
	Damaged  Integrity = "damaged"  // it failed, so any of its values may have changed
	CutOff   Integrity = "cut-off"  // the transfer stopped inside the job
)

// Fault says what went wrong with the transfer, or "" if nothing is known to have.
func (i Integrity) Fault() string {
	switch i {
	case Damaged:
		return "the transfer failed its checksum"
	case CutOff:
		return "the transfer was cut off"
	}
	return ""
}
