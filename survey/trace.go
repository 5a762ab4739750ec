package survey

import (
	"math"
	"time"
)

// Trace is one ping on one channel: its header as recorded, damage included,
// and where its samples lie. A field that the file's version lacks holds that
// version's default, or is blank if there is none.
type Trace struct {
	// What the reader made of the record.
	Number     int       // position among the file's traces, from 1
	ByteOffset int64     // of the record in the file
	Time       time.Time // zero if the date or the clock is unusable
	Suspect    bool      // the header is damaged
	// Sounding marks the one trace of a cycle that measured its depth. The
	// other channels repeat that depth.
	Sounding bool
	// StandsIn marks a trace that leads its cycle because the line's first
	// channel is off at the time.
	StandsIn bool
	// Tidal says that TideM is a water level, and not a field left at 0.
	Tidal bool
	// DepthDatumM is how far below the water line lies the level that Depth is
	// measured from, such as the geoid. It is blank for the water line itself.
	DepthDatumM Number

	DataOffset     uint16 // from the end of this two-byte field to the samples
	RecordedNumber int32
	Unit           DepthUnit // of the fields in tenths and hundredths
	SpeedUnit      DepthUnit
	Speed          int16 // of sound, in SpeedUnit per second

	WindowTop10, WindowBottom10, Range10 int16
	Draft100, Tide100                    int16
	HeaveCM                              int16
	Depth                                Number // metres; see BottomM

	// Indexes into the samples.
	WindowFirst, WindowLength             Number
	BlankingIndex, DepthIndex, RangeIndex int16
	SampleCount                           int16

	Ticks                           int32 // of the PC's timer since midnight
	Hour, Minute, Second, Hundredth uint8

	Rate  int32 // samples per second
	KHz   Number
	Event []byte // a mark or comment, in no stated encoding

	Longitude, Latitude Number // see Position
	X, Y                Number // see GridPosition
	Transducer          uint8
	Options             TraceOptions
	Delay               uint8 // samples missed after the start of the pulse

	Cycles, Volts, Power, Gain Number // as the recorder's codes
	PreviousSize               Number // of the record before, in bytes

	AntennaElevationM, AntennaHeightM Number
	DraftM, TideM                     Number
	GPSMode, HDOP                     Number // -1 if not received

	// Surplus is what lies between the known fields and the samples.
	Surplus []byte
	// Verbatim is the whole header, kept only if it holds a NaN or an
	// infinity, which no Number gives back.
	Verbatim []byte
}

// DepthUnit is a sounder's code for a unit of length.
type DepthUnit uint8

// The codes.
const (
	DepthInFeet DepthUnit = iota
	DepthInMetres
	DepthInFathoms
)

// Metres returns the length of one unit, or NaN for an unknown code.
func (u DepthUnit) Metres() float64 {
	switch u {
	case DepthInFeet:
		return Foot.Metres()
	case DepthInMetres:
		return 1
	case DepthInFathoms:
		return 6 * Foot.Metres()
	}
	return math.NaN()
}

// TraceOptions is a set of flags.
type TraceOptions uint8

// The flags.
const (
	Bipolar     TraceOptions = 1 << iota // the samples swing about 32768
	GridInPlace                          // before version 3.3: X and Y are in the place of longitude and latitude
	RTKMode                              // the antenna fields give the water level
)

// samplesAt returns the place of the first sample in the file.
func (t *Trace) samplesAt() int64 { return t.ByteOffset + 2 + int64(t.DataOffset) }

// Size returns the length of the record in bytes.
func (t *Trace) Size() int64 { return 2 + int64(t.DataOffset) + 2*int64(t.SampleCount) }

// SoundSpeed returns the speed that the recorder used, in metres per second.
func (t *Trace) SoundSpeed() float64 { return float64(t.Speed) * t.SpeedUnit.Metres() }

// SpacingM returns the depth between two samples.
func (t *Trace) SpacingM() float64 { return t.SoundSpeed() / (2 * float64(t.Rate)) }

// SampleDepthM returns the depth below the water line of a sample, from 0.
func (t *Trace) SampleDepthM(index int) float64 {
	return t.DraftM.Float() + float64(index+int(t.Delay))*t.SpacingM()
}

// BottomM returns the depth below the water line, or a blank if no bottom was found.
func (t *Trace) BottomM() Number {
	if depth := t.Depth.Float() + t.DepthDatumM.Or(0); depth > 0 {
		return Known(depth)
	}
	return Number{}
}

// Position returns longitude and latitude, or blanks if there was no fix. The
// recorder then writes a latitude of 100, and some receivers two zeros.
func (t *Trace) Position() (longitude, latitude Number) {
	x, y := t.Longitude.Float(), t.Latitude.Float()
	if math.Abs(x) <= 180 && math.Abs(y) <= 90 && (x != 0 || y != 0) {
		return t.Longitude, t.Latitude
	}
	return Number{}, Number{}
}

// GridPosition returns easting and northing, or blanks if there are none. They
// come from the navigation program; the file names neither grid nor unit.
func (t *Trace) GridPosition() (easting, northing Number) {
	if t.X.Blank() || t.Y.Blank() || t.X.Float() == 0 && t.Y.Float() == 0 {
		return Number{}, Number{}
	}
	return t.X, t.Y
}

// WaterLevelM returns the elevation of the water line, by RTK or else by the
// tide. It is blank if the recorder had neither.
func (t *Trace) WaterLevelM() Number {
	if level := Known(t.AntennaElevationM.Float() - t.AntennaHeightM.Float()); t.Options&RTKMode != 0 && !level.Blank() {
		return level
	}
	if t.Tidal {
		return t.TideM
	}
	return Number{}
}
