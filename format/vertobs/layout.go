// Package vertobs reads and writes the VERT OBS data set of NGS leveling, as
// chapter 6 of the Bluebook defines it.
//
// Every card becomes a survey.Record with its fields as keyed, from which the
// job is written again. The typed rows of survey.Leveling are derived.
package vertobs

import "slices"

// CardWidth is the length of every record.
const CardWidth = 80

// The kinds of record. The first and last carry the job code where the others
// have these numbers.
const (
	identification  = "first"
	lineInformation = "10"
	firstTitle      = "11"
	lastTitle       = "14"
	comment         = "15"
	instrument      = "20"
	rod             = "21"
	standardization = "22"
	rodCalibration  = "23"
	fieldAbstract   = "30"
	equipmentSet    = "40"
	running         = "41"
	crossing        = "42"
	correction      = "43"
	termination     = "last"
)

// fieldType is one of the chapter's six.
type fieldType int

const (
	alpha fieldType = iota
	blank
	constant // a decimal or a fraction, with no implied point
	floating // a decimal whose point may be implied
	integer
	specific // one of a few given strings
)

// column is a field's place and rules.
type column struct {
	name        string
	first, last int
	kind        fieldType
	required    bool
	decimals    int      // implied, in a floating field
	partial     bool     // an integer field that holds a date, whose end may be blank
	choices     []string // in a specific field
	low, high   float64  // the plausible range of a number, if they differ
}

func (c *column) width() int { return c.last - c.first + 1 }

func at(first, last int, name string, kind fieldType) column {
	return column{name: name, first: first, last: last, kind: kind}
}

func reserved(first, last int, name string) column { return at(first, last, name, blank) }

func oneOf(first, last int, name string, choices ...string) column {
	return column{name: name, first: first, last: last, kind: specific, choices: choices}
}

func dateAt(first, last int, name string) column {
	return column{name: name, first: first, last: last, kind: integer, partial: true, required: true}
}

func implied(first, last int, name string, decimals int) column {
	return column{name: name, first: first, last: last, kind: floating, decimals: decimals}
}

func (c column) must() column { c.required = true; return c }

func (c column) within(low, high float64) column { c.low, c.high = low, high; return c }

func ssnAt(first int, name string) column {
	return at(first, first+3, name, integer).must().within(1, 9999)
}

func levelCodeAt(first int, name string) column {
	return at(first, first+2, name, integer).must().within(200, 299)
}

func rodCodeAt(first int, name string) column {
	return at(first, first+2, name, integer).must().within(300, 399)
}

func zoneAt(first int) column {
	return oneOf(first, first, "zone", "A", "B", "C", "D", "E", "F", "G", "H", "I", "K", "L", "M",
		"N", "O", "P", "Q", "R", "S", "T", "U", "V", "W", "X", "Y", "Z")
}

func scaleAt(first int) column { return oneOf(first, first, "temperature_scale", "C", "F") }

func lengthUnitAt(first int, name string) column {
	return oneOf(first, first+1, name, "MT", "FT", "YD", "KM", "KF", "SM")
}

func heightUnitAt(first int, name string) column {
	return oneOf(first, first+1, name, "MT", "FT", "YD")
}

// Columns that several records share.
var (
	sequence = at(1, 6, "sequence", integer)
	jobCode  = at(8, 9, "job_code", alpha)
	serial   = at(14, 21, "serial", alpha).must()
	century  = oneOf(80, 80, "century", "8", "9", "0")
	freeText = []column{at(11, 80, "text", alpha)}

	laboratory = []column{
		rodCodeAt(11, "code"), serial, at(22, 27, "laboratory", alpha).must(), dateAt(28, 33, "date"),
		scaleAt(34), at(35, 38, "temperature", constant).must(),
	}
	ends    = []column{dateAt(11, 16, "date"), ssnAt(17, "from"), ssnAt(21, "to")}
	clock   = []column{zoneAt(25), at(26, 29, "start", integer).must(), at(30, 33, "end", integer).must()}
	outcome = []column{heightUnitAt(66, "difference_unit"), at(68, 77, "difference", constant).must()}
)

// layouts holds each record's columns from 11 to 80, without gap or overlap.
// A unit is not marked as required: it is, wherever its value is given.
var layouts = map[string][]column{
	identification: {
		oneOf(11, 14, "data_class", "VERT").must(), oneOf(15, 18, "data_type", "OBS").must(),
		at(19, 24, "agency", alpha).must(), at(25, 66, "agency_name", alpha),
		oneOf(67, 68, "datum", "29", "88", "LT", "PR"), reserved(69, 72, "reserved_69"), dateAt(73, 80, "created"),
	},
	lineInformation: {
		at(11, 18, "accession", alpha).must(), at(19, 22, "part", alpha), oneOf(23, 23, "releveling", "R"),
		dateAt(24, 31, "began"), dateAt(32, 39, "ended"),
		oneOf(40, 41, "tolerance_unit", "MM", "FT"), at(42, 45, "tolerance", constant).must().within(0.001, 999),
		oneOf(46, 47, "order_class", "10", "11", "12", "20", "21", "22", "30", "40").must(),
		at(48, 49, "state1", alpha).must(), at(50, 51, "state2", alpha), at(52, 53, "state3", alpha),
		at(54, 56, "chief", alpha), at(57, 76, "agency", alpha).must(), reserved(77, 77, "reserved_77"),
		oneOf(78, 78, "run_code", "1", "2").must(), oneOf(79, 79, "rejection_method", "A", "B"), oneOf(80, 80, "position_code", "1"),
	},
	firstTitle: freeText, "12": freeText, "13": freeText, lastTitle: freeText, comment: freeText,
	instrument: {
		levelCodeAt(11, "code"), serial,
		at(22, 37, "maker", alpha).must(), at(38, 49, "model", alpha).must(), at(50, 69, "owner", alpha).must(),
		dateAt(70, 77, "date"), at(78, 80, "stadia_factor", integer).must().within(1, 999),
	},
	rod: {
		rodCodeAt(11, "code"), serial,
		at(22, 37, "maker", alpha), at(38, 49, "model", alpha), at(50, 69, "owner", alpha),
		oneOf(70, 71, "rod_unit", "CF", "CM", "CY", "HC").must(), oneOf(72, 72, "graduation", "1", "2", "3", "4").must(),
		reserved(73, 80, "reserved_73"),
	},
	standardization: slices.Concat(laboratory, []column{
		at(39, 44, "expansion", constant), oneOf(45, 45, "assumed", "A"),
		at(46, 51, "excess", constant), reserved(52, 52, "reserved_52"),
		at(53, 58, "index_error", constant), reserved(59, 59, "reserved_59"),
		at(60, 65, "scale_constant", constant), reserved(66, 66, "reserved_66"),
		implied(67, 70, "micrometer_error", 1), reserved(71, 79, "reserved_71"), century,
	}),
	rodCalibration: slices.Concat(laboratory, []column{
		heightUnitAt(39, "length_unit"),
		at(41, 43, "from1", integer).must(), at(44, 46, "to1", integer).must(), implied(47, 53, "length1", 6).must(),
		at(54, 56, "from2", integer), at(57, 59, "to2", integer), implied(60, 66, "length2", 6),
		at(67, 69, "from3", integer), at(70, 72, "to3", integer), implied(73, 79, "length3", 6), century,
	}),
	fieldAbstract: {
		ssnAt(11, "ssn"), at(15, 39, "designation", alpha).must(),
		lengthUnitAt(40, "distance_unit"), at(42, 49, "distance", constant).must(),
		heightUnitAt(50, "elevation_unit"), at(52, 61, "elevation", constant).must(),
		at(62, 67, "pid", alpha), at(68, 73, "latitude", integer), at(74, 80, "longitude", integer),
	},
	equipmentSet: {
		dateAt(11, 16, "date"), levelCodeAt(17, "level_code"), at(20, 27, "level_serial", alpha).must(), oneOf(28, 28, "micrometer", "M"),
		rodCodeAt(29, "rod1_code"), at(32, 39, "rod1_serial", alpha).must(),
		rodCodeAt(40, "rod2_code"), at(43, 50, "rod2_serial", alpha).must(),
		at(51, 53, "instrument_height", integer).must(),
		at(54, 56, "upper_probe", integer), at(57, 59, "lower_probe", integer), at(60, 62, "middle_probe", integer),
		reserved(63, 64, "reserved_63"), at(65, 69, "collimation", constant),
		zoneAt(70), at(71, 74, "collimation_time", integer), reserved(75, 80, "reserved_75"),
	},
	running: slices.Concat(ends, clock, []column{
		scaleAt(34), at(35, 38, "start_temperature", constant).must(), at(39, 42, "end_temperature", constant).must(),
		at(43, 43, "wind", integer).must().within(0, 2), at(44, 44, "sun", integer).must().within(0, 2),
		at(45, 47, "setups", integer).must().within(1, 999), oneOf(48, 48, "stadia_code", "F", "H"),
		implied(49, 53, "back_stadia", 1).within(0, 99999), implied(54, 58, "fore_stadia", 1).within(0, 99999),
		lengthUnitAt(59, "length_unit"), at(61, 65, "length", constant).within(0, 99999),
	}, outcome, []column{at(78, 80, "observer", alpha)}),
	crossing: slices.Concat(ends, clock, []column{
		reserved(34, 58, "reserved_34"), lengthUnitAt(59, "length_unit"), at(61, 65, "length", constant).must().within(0, 99999),
	}, outcome, []column{reserved(78, 80, "reserved_78")}),
	correction: slices.Concat(ends, []column{
		at(25, 28, "start", integer).must(), at(29, 35, "refraction", constant), oneOf(36, 36, "rejected", "F", "O"),
		at(37, 43, "rod_correction", constant), scaleAt(44),
		at(45, 49, "upper_temperature", constant), at(50, 54, "lower_temperature", constant), at(55, 59, "middle_temperature", constant),
		oneOf(60, 60, "temperature_code", "O", "P"), reserved(61, 71, "reserved_61"), at(72, 80, "partial_refraction", constant),
	}),
	termination: {reserved(11, 80, "reserved_11")},
}

// columnsOf holds all the columns of each record but its asterisks and data code.
var columnsOf = func() map[string][]column {
	all := map[string][]column{}
	for kind, columns := range layouts {
		all[kind] = slices.Concat([]column{sequence}, columns)
		if kind == identification || kind == termination {
			all[kind] = slices.Insert(all[kind], 1, jobCode)
		}
	}
	return all
}()

// Fields of a record that are not columns of its layout.
const (
	// overflowField holds what a line has beyond column 80.
	overflowField = "overflow"
	// lineEndField, on the first record, says how the cards were separated. It
	// is absent for a line feed.
	lineEndField = "line_end"
	// unendedField, on the last record, says that no line end followed it.
	unendedField = "unended"
)

var lineEnds = map[string]string{"": "\n", "crlf": "\r\n", "cr": "\r", "none": ""}
