package survey

import (
	"fmt"
	"math"
	"strings"
)

// EquipmentID is the key of a level or rod in the instrument and rod database.
// The zero EquipmentID names nothing.
type EquipmentID struct {
	Kind   EquipmentKind
	Code   int    // the NGS survey equipment code
	Serial string // as written
}

// String returns a form such as "rod 316/120900".
func (id EquipmentID) String() string { return fmt.Sprintf("%s %03d/%s", id.Kind, id.Code, id.Serial) }

// SerialKey returns a serial number without what people key in differing ways:
// letter case, blanks, hyphens and leading zeros. Serials that share a key are
// pointed out, never merged.
func SerialKey(serial string) string {
	return strings.TrimLeft(strings.ToUpper(serialNoise.Replace(serial)), "0")
}

var serialNoise = strings.NewReplacer(" ", "", "-", "")

// RodUnit is the unit in which a rod is graduated.
type RodUnit string

// The rod units.
const (
	Centifoot      RodUnit = "CF"
	Centimetre     RodUnit = "CM"
	Centiyard      RodUnit = "CY"
	HalfCentimetre RodUnit = "HC"
)

// Metres returns the length of one unit, or NaN for an unknown unit.
func (u RodUnit) Metres() float64 {
	switch u {
	case Centifoot:
		return 0.01 * Foot.Metres()
	case Centimetre:
		return 0.01
	case Centiyard:
		return 0.03 * Foot.Metres()
	case HalfCentimetre:
		return 0.005
	}
	return math.NaN()
}

// Device is a submission's description of a level or rod.
type Device struct {
	Line int
	EquipmentID
	Stated              Date // when the submission was made up
	Maker, Model, Owner string
	Unit                RodUnit // of a rod
	Graduation          string  // of a rod, such as "line, double scale"
}

// Calibration is a submission's statement of a level's stadia factor, or of a
// rod's standardization, as determined on one date.
type Calibration struct {
	Line, LastLine int // the records that state it
	EquipmentID
	Stated          Date // when the submission was made up
	Date            Date
	CenturyInferred bool

	StadiaFactor Number

	Laboratory       string
	TemperatureC     Number // at which the rod has its excess
	ExpansionPerC    Number
	ExpansionAssumed bool
	// ExcessMMPerM is actual less nominal length, over nominal length.
	ExcessMMPerM Number
	// IndexError, in rod units, is positive when the scale's zero lies below
	// the foot of the rod.
	IndexError Number
	// A calibration of every graduation adds these. They are never applied.
	ScaleConstant          Number // in rod units
	MicrometerErrorMicrons Number // at three sigma
	// Derived names the values that were fitted to the measured intervals
	// because the submission leaves them out, such as "excess, index error".
	Derived string
}

// RodInterval is a stretch of a rod as a laboratory measured it.
type RodInterval struct {
	Line, Position  int // a record holds several, counted from 1
	CalibrationLine int
	TemperatureC    Number
	From, To        int // in rod units
	LengthM         Number
}
