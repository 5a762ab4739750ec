package rw5

import "strings"

// note is the mark of a comment line, and the tag of a record's description.
const note = "--"

// form is how a field's value is written.
type form uint8

const (
	word     form = iota // text with no comma
	name                 // a word that may not be empty
	phrase               // text that runs over commas to the next known field
	plain                // a number in a unit of its own
	length               // in the unit of the mode in force
	distance             // a length that is not negative
	angle                // in the angle unit of the mode, within a turn either way
	zenith               // an angle that is not negative
	azimuth              // an angle from north or south, as the mode says
	quadrant             // a bearing such as N12.3000W
	latitude
	longitude
)

func (f form) numeric() bool { return f >= plain }

// column is one field of a record type. Tags mean different things by type.
type column struct {
	tag      string
	form     form
	required bool
	bare     bool // written without its tag, and known by its position
}

func must(tag string, f form) column { return column{tag: tag, form: f, required: true} }
func may(tag string, f form) column  { return column{tag: tag, form: f} }
func bare(tag string, f form) column { return column{tag: tag, form: f, bare: true} }

// layout describes a record type that fieldbook interprets.
type layout struct {
	columns []column
	// read makes typed rows of a sound record. It is nil for one that is only kept.
	read func(*reader)
	// lose withholds what rests on a record that could not be read.
	lose func(*reader)
	// sequel marks a record that adds to the shot before it.
	sequel bool
	// commented marks a record that is data even behind a comment mark. Other
	// commented records are the collector's notes, and must not be replayed.
	commented bool
	// open marks a type whose fields vary by writer, so that others are no sign of damage.
	open bool
}

func (l *layout) column(tag string) *column {
	if l == nil {
		return nil
	}
	for i := range l.columns {
		if l.columns[i].tag == tag {
			return &l.columns[i]
		}
	}
	return nil
}

var (
	sightColumns = []column{
		may("AR", angle), may("ZE", zenith), may("SD", distance),
		may("AZ", azimuth), may("BR", quadrant), may("AL", angle), may("DR", angle), may("DL", angle),
		may("VA", angle), may("CE", length), may("HD", distance), may("FE", length),
	}
	// FieldGenius names the target of a backsight reading with BP.
	shotColumns  = append([]column{may("OP", word), may("FP", word), may("BP", word)}, sightColumns...)
	pointColumns = []column{must("PN", name), must("N", length), must("E", length), may("EL", length)}
	shotLayout   = &layout{columns: shotColumns, read: (*reader).shot}
)

// layouts lists the record types that fieldbook interprets.
var layouts = map[string]*layout{
	"JB": {columns: []column{may("NM", phrase), may("DT", word), may("TM", word)}, read: (*reader).jobRecord},
	"MO": {columns: []column{may("AD", plain), may("UN", plain), may("SF", plain), may("EC", plain), may("EO", plain), may("AU", plain)},
		read: (*reader).modeRecord, lose: (*reader).loseMode},

	"OC": {columns: []column{must("OP", name), may("N", length), may("E", length), may("EL", length)},
		read: (*reader).occupy, lose: (*reader).loseStation},
	"NEZ": {columns: []column{must("OP", name), bare("N", length), bare("E", length), bare("EL", length)},
		read: (*reader).occupy, lose: (*reader).loseStation},
	"BK": {columns: []column{may("OP", word), may("BP", word), may("BS", azimuth), may("BC", angle)},
		read: (*reader).orient, lose: (*reader).loseBacksight},
	"LS": {columns: []column{may("HI", length), may("HR", length)}, read: (*reader).heights, lose: (*reader).loseHeights},

	"SS": shotLayout, "TR": shotLayout, "BD": shotLayout, "BR": shotLayout, "FD": shotLayout, "FR": shotLayout,
	// The shot that goes with an off-centre record already includes the offset.
	"OF": {columns: append([]column{may("OL", length), may("LR", length), may("VD", length)}, sightColumns...), sequel: true},

	"SP": {columns: pointColumns, read: (*reader).storedPoint},
	"AP": {columns: pointColumns, read: (*reader).storedPoint},
	"DP": {columns: []column{must("PN", name)}, read: (*reader).deletedPoint},
	"DZ": {columns: []column{must("PN", name), must("DZ", length), may("WE", length)}, read: (*reader).depth, sequel: true, commented: true},

	"GPS": {columns: []column{must("PN", name), must("LA", latitude), must("LN", longitude), may("EL", plain)}, read: (*reader).rover},
	"BP": {columns: []column{may("PN", word), must("LA", latitude), must("LN", longitude), may("EL", plain), may("ET", plain),
		may("HT", plain), may("AG", plain), may("PA", plain), may("AT", word), may("SR", word), may("SG", word)},
		read: (*reader).base, lose: (*reader).loseBase},
	// The grid position of a base with no name has none either.
	"GS": {columns: append([]column{must("PN", word)}, pointColumns[1:]...), read: (*reader).gridPosition, sequel: true, commented: true},
	"GT": {columns: []column{may("PN", word), must("SW", plain), must("ST", plain), may("EW", plain), may("ET", plain)},
		read: (*reader).gpsTime, sequel: true, commented: true},

	"G0": {columns: []column{bare("DT", word), bare("ID", phrase)}, read: (*reader).vectorTime, sequel: true, commented: true},
	"G1": {columns: []column{may("BP", word), must("PN", name), must("DX", plain), must("DY", plain), must("DZ", plain)},
		read: (*reader).vector, lose: (*reader).loseVector, sequel: true, commented: true},
	"G2": {columns: []column{must("VX", plain), must("VY", plain), must("VZ", plain)}, read: (*reader).variance, sequel: true, commented: true},
	"G3": {columns: []column{must("XY", plain), must("XZ", plain), must("YZ", plain)}, read: (*reader).covariance, sequel: true, commented: true},
	"G4": {columns: []column{may("BV", word), may("RV", word)}, sequel: true, commented: true},

	"AH": {columns: []column{may("DC", word), may("MA", length), may("ME", word), may("RA", length)},
		read: (*reader).antennaHeight, lose: (*reader).loseAntennaHeight, sequel: true},
	"EP": {columns: []column{may("TM", word), must("LA", latitude), must("LN", longitude), may("HT", plain),
		may("RH", plain), may("RN", plain), may("RE", plain), may("RV", plain), may("DH", plain), may("DV", plain), may("GM", plain), may("CL", word)},
		read: (*reader).epoch, lose: (*reader).loseEpoch, sequel: true},
	"HCRV": {columns: []column{may("HCTM", word), may("EPCH", plain), may("NALL", plain)}, read: (*reader).occupation, sequel: true, open: true},
	"BL": {columns: []column{may("DC", word), must("PN", name), must("DX", plain), must("DY", plain), must("DZ", plain),
		may("GM", word), may("CL", word), may("HP", word), may("VP", word)},
		read: (*reader).baseline, lose: (*reader).loseVector, sequel: true},
}

// The types of TDS and its relatives that are only kept.
const (
	// foreignKinds hold measurements or results, which the job's points then lack.
	foreignKinds = " OB RB RF RD MD RS SK DE CF SD OE SL SR DL RE SU GK GO GR EE AA BB BS BT BG HC VC LE LG LM LH LV "
	// settingKinds describe equipment, coordinate systems, attributes and quality, and move no point.
	settingKinds = " FC AT CV EQ RX CS ES DT DG PJ PE ST CG HA VA CT RP GP HCAT HCDP HCBS "
)

func listed(kinds, kind string) bool { return strings.Contains(kinds, " "+kind+" ") }
