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

// Profile is a surface as its depths below the water line, in metres, by the
// recorder's trace number.
type Profile struct {
	picks  *Picks
	depths map[int32]Number
}

// Profile indexes the picks. A depth that is not positive is no pick.
func (p *Picks) Profile() Profile {
	depths := make(map[int32]Number, len(p.Rows))
	for _, row := range p.Rows {
		if depth := row.Depth.Float(); depth > 0 {
			depths[row.RecordedNumber] = Known(depth * p.Unit.Metres())
		}
	}
	return Profile{p, depths}
}

// DepthM returns the depth at a trace as picked or, given a speed of sound, as
// that makes it. It is blank where nothing was picked, as in the zero Profile.
func (p Profile) DepthM(recordedNumber int32, soundSpeed Number) Number {
	depth := p.depths[recordedNumber]
	if depth.Blank() {
		return depth
	}
	return atSoundSpeed(depth, p.picks.DraftM, p.picks.SoundSpeed.Float(), soundSpeed)
}
