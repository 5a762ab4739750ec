package survey

// Fix is a position from a GNSS receiver, with what is known of its quality.
// The grid coordinates that the collector made of it are a PointVersion.
type Fix struct {
	Line int
	Name string
	Base bool // a base station's position, not a shot
	// BaseLine is the line of the base in use, which identifies it: base
	// names repeat. It is 0 if no base is known.
	BaseLine int

	Latitude, Longitude Number
	EllipsoidHeightM    Number // as recorded: usually at the antenna's phase centre
	AntennaHeightM      Number // from the mark to where EllipsoidHeightM refers

	Solution                     Solution
	HorizontalRMSM, VerticalRMSM Number
	Satellites                   Number
	PDOP, HDOP, VDOP             Number
	CorrectionAgeS               Number
	Readings                     Number // how many were averaged
	// Some collectors give no RMS, but a class from 1, the best, that bounds the total RMS.
	QualityClass               Number
	TotalRMSMinM, TotalRMSMaxM Number
	// Method is the collector's own word for the Solution, where that is finer.
	Method string

	Description string
	Time        Moment
	Spelling    Spelling
}

// Solution is the kind of GNSS solution, whatever the collector's language.
// It is empty if the file does not say.
type Solution string

// The solutions.
const (
	FixedSolution        Solution = "fixed"
	FloatSolution        Solution = "float"
	DifferentialSolution Solution = "differential"
	AutonomousSolution   Solution = "autonomous"
	OtherSolution        Solution = "other"
)

// Vector is a GNSS baseline from base to rover: earth-centred, earth-fixed,
// in metres, with its covariance in square metres.
type Vector struct {
	Line                   int
	Name, Base             string
	BaseLine               int
	DX, DY, DZ             Number
	XX, YY, ZZ, XY, XZ, YZ Number
	Time                   Moment
}
