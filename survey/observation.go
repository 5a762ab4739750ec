package survey

// Setup is a run of observations that share a station, an orientation and
// corrections. A change in any of them starts a new Setup.
type Setup struct {
	Line    int // of the station record
	Station string
	// At is the station's position as its record states it.
	At Coordinates
	// Unreadable marks a setup that rests on a record that could not be read.
	// Its shots stay unresolved instead of taking an earlier setup's values.
	Unreadable bool

	BacksightLine int // 0 if the setup has no orientation record
	Backsight     string
	// Azimuth is the direction to the backsight, clockwise from north. If it
	// is blank, the coordinates of the two points give it.
	Azimuth Number
	// Circle is the clockwise circle reading on the backsight.
	Circle Number
	// Check is how the collector itself fared on the backsight.
	Check BacksightCheck
	// Doubt is the code of a reader's finding that puts the setup's shots in doubt.
	Doubt Code

	Corrections
}

// BacksightCheck is a collector's comparison of a pointing on the backsight
// with the coordinates that it holds, which the file need not contain.
type BacksightCheck struct {
	Line int // 0 if there was no check
	// Circle is the reading that the collector expected.
	Circle Number
	// The misses are measured less expected: in degrees on the circle, and in
	// the job's unit in horizontal distance and in height.
	AngleMiss, DistanceMiss, HeightMiss Number
}

// Corrections are those that reduction has still to apply. Blank means none.
type Corrections struct {
	// The collimation errors are added on face 1 and subtracted on face 2.
	VerticalCollimation, HorizontalCollimation Number
	// PPM is the atmospheric correction to slope distances.
	PPM Number
	// Refraction is the coefficient k. It switches on the correction for
	// earth curvature and refraction.
	Refraction Number
	// Scale multiplies horizontal distances.
	Scale Number
	// SeaLevel reduces horizontal distances to elevation 0.
	SeaLevel bool
}

// ObservationKind says how far the collector had reduced an observation.
type ObservationKind uint8

const (
	// Raw is from instrument to target; heights and corrections are to be applied.
	Raw ObservationKind = iota
	// MarkToMark already allows for heights, orientation and curvature.
	MarkToMark
	// Reduced is an azimuth with horizontal and vertical distances; nothing
	// is left to apply.
	Reduced
)

func (k ObservationKind) String() string { return nameOf(k, "raw", "mark-to-mark", "reduced") }

// Role says why an observation was made.
type Role uint8

// The roles.
const (
	SideShot Role = iota
	BacksightShot
	ForesightShot // one pointing of a set
	IgnoredShot   // in a set marked bad, or otherwise not to be used
	CheckShot     // compared with its point, and never stored as the point
)

func (r Role) String() string {
	return nameOf(r, "shot", "backsight", "foresight", "ignored", "check")
}

// nameOf returns the name of a value, or "" if it has none. The kinds that
// every shot carries are bytes, not strings, to keep a large job small.
func nameOf[Kind ~uint8](value Kind, names ...string) string {
	if int(value) < len(names) {
		return names[value]
	}
	return ""
}

// Observation is one pointing from a station to a target. It has a direction
// (Horizontal or Azimuth), a vertical part (Zenith or VerticalDistance) and a
// distance (slope or horizontal); any of the three may be missing.
type Observation struct {
	Line            int
	Setup           int // position in Job.Setups, from 1; 0 if there is none
	Set             int // pointings to be meaned share a number, from 1; 0 outside sets
	Station, Target string
	Kind            ObservationKind
	Role            Role
	// Reversed says that the record calls the pointing face 2. It counts only
	// where there is no Zenith to tell, since some collectors mislabel the face.
	Reversed bool

	// Horizontal is the clockwise circle reading and Zenith the angle down
	// from the zenith, both as read: on face 2 the zenith is over 180.
	Horizontal, Zenith Number
	// Azimuth is set only where the record gives one. It bypasses the orientation.
	Azimuth                                             Number
	SlopeDistance, HorizontalDistance, VerticalDistance Number
	InstrumentHeight, TargetHeight                      Number
	// TargetElevation is set only where the record states it. It bypasses the heights.
	TargetElevation Number
	// Doubt is the code of a reader's finding that puts the shot in doubt.
	Doubt Code

	// ReducedAzimuth is the direction on the grid that reduction arrived at.
	ReducedAzimuth Number

	Description string
	Time        Moment
	Spelling    Spelling
}

// Depth is an echo sounder's reading at a point.
type Depth struct {
	Line                  int
	Name                  string
	Depth, WaterElevation Number
}

// EquipmentKind is a class of instrument.
type EquipmentKind string

// The kinds of equipment.
const (
	TotalStation EquipmentKind = "total station"
	Level        EquipmentKind = "level"
	Rod          EquipmentKind = "rod"
	Receiver     EquipmentKind = "gnss receiver"
	Antenna      EquipmentKind = "gnss antenna"
)

// Equipment is an instrument that a job names, listed at its first mention.
type Equipment struct {
	Line                           int
	Kind                           EquipmentKind
	Maker, Model, Serial, Firmware string
	Time                           Moment
}
