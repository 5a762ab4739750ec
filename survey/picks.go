package survey

// Surface says which boundary was picked.
type Surface int

// The surfaces between which sediment lies. A file may number others.
const (
	PresentBottom        Surface = 1
	PreImpoundmentBottom Surface = 2
)

// PickPositions says what locates the picks of a file.
type PickPositions string

// The kinds of position.
const (
	GeographicPicks PickPositions = "geographic"
	GridPicks       PickPositions = "grid"
	DistancePicks   PickPositions = "distance" // along the line, in X alone
)

// Picks is one surface along one sonar line. The file does not name the line:
// the positions of its traces identify it.
type Picks struct {
	Surface   Surface
	Unit      DepthUnit
	Positions PickPositions
	// SoundSpeed, in metres per second, and DraftM turned time into depth.
	SoundSpeed, DraftM, TideM Number
	// LineName is the file's name up to its first dot. It identifies the line
	// only when there is no probe.
	LineName string
	// Extent bounds the probes, in the terms of Positions.
	Extent Extent
	Rows   []Pick
}

// Pick is the depth of a surface at one trace.
type Pick struct {
	Line           int
	RecordedNumber int32  // of the trace
	X, Y           Number // longitude and latitude, or see Picks.Positions
	Depth          Number // in Picks.Unit, below the water line
	// Probe marks one of a few picks, spread along the line, whose positions
	// are compared with a line's to see whether they belong together.
	Probe bool
	Text  string // the row as written, if it is not in the usual layout
}
