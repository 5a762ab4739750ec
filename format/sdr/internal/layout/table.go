package layout

// definition is a record type in both layouts. Fields follow each other with
// no gap, so their widths fix their columns.
type definition struct {
	code, name string
	columns    []column
	sdr33Only  bool
}

// column is a field with its width in each layout, 0 where the layout lacks it.
type column struct {
	name         string
	kind         Kind
	sdr2x, sdr33 int
}

// maxFields is the most fields that a record has.
const maxFields = 12

// omitted names, for the types whose stated byte count is one real short of
// their field table, the real that older firmware is taken to leave out.
var omitted = map[string]string{"16": "antenna_height", "64": "offset"}

// definitions follows section 3.6 of "Interfacing with the SOKKIA SDR
// Electronic Field Book" (1999). A North column is always followed by its East.
func definitions() []definition {
	sized := func(kind Kind, sdr2x, sdr33 int) func(string) column {
		return func(name string) column { return column{name, kind, sdr2x, sdr33} }
	}
	var (
		point, optionalPoint = sized(Point, 4, 16), sized(OptionalPoint, 4, 16)
		number, longNumber   = sized(Real, 10, 16), sized(Real, 16, 16)
		length, span         = sized(Length, 10, 16), sized(Span, 10, 16)
		north, east          = sized(North, 10, 16), sized(East, 10, 16)
		angle                = sized(Angle, 10, 16)
		option, sdr33Option  = sized(Option, 1, 1), sized(Option, 0, 1)
		label                = sized(Text, 16, 16)

		text    = func(name string, width int) column { return column{name, Text, width, width} }
		integer = func(name string, width int) column { return column{name, Integer, width, width} }
		both    = func(code, name string, columns ...column) definition { return definition{code, name, columns, false} }
		sdr33   = func(code, name string, columns ...column) definition { return definition{code, name, columns, true} }

		id, source, target           = point("point"), point("source"), point("target")
		northing, easting, elevation = north("northing"), east("easting"), length("elevation")
		originNorth, originEast      = north("origin_northing"), east("origin_easting")
		latitude, longitude          = column{"latitude", Latitude, 16, 16}, column{"longitude", Longitude, 16, 16}
		description, height          = label("description"), length("height")
		quality, method              = option("quality"), option("method")
		station, offset              = length("station"), length("offset")
		// Serial numbers are integers on paper only: instruments send letters and dashes.
		serial = text("serial", 6)
	)
	return []definition{
		both("00", "header", label("version"), text("serial", 4), label("date"), option("angle_unit"), option("distance_unit"),
			option("pressure_unit"), option("temperature_unit"), option("coordinate_order"), option("angle_direction")),
		both("01", "instrument", option("edm_type"), label("edm_description"), text("edm_serial", 6),
			label("theodolite_description"), text("theodolite_serial", 6), option("mounting"), option("vertical_angle_option"),
			length("edm_offset"), length("reflector_offset"), number("prism_constant_mm")),
		both("02", "station", id, northing, easting, elevation, length("instrument_height"), description),
		both("03", "target height", length("target_height")),
		both("04", "collimation", angle("vertical_collimation"), angle("horizontal_collimation")),
		both("05", "atmosphere", number("pressure"), number("temperature")),
		both("06", "scale", number("scale_factor")),
		both("07", "back bearing", source, optionalPoint("target"), angle("azimuth"), angle("horizontal")),
		both("08", "position", id, northing, easting, elevation, description),
		both("09", "observation", source, target, span("slope_distance"), angle("vertical"), angle("horizontal"), description),
		both("10", "job", label("name"), sdr33Option("point_id_type"), sdr33Option("record_elevation"),
			sdr33Option("atmospheric_correction"), sdr33Option("curvature_correction"),
			sdr33Option("refraction_constant"), sdr33Option("sea_level_correction")),
		both("11", "reduced observation", source, target, angle("azimuth"), span("horizontal_distance"),
			length("vertical_distance"), description),
		both("12", "set", source, integer("count", 3), column{"set_number", Integer, 0, 3},
			sdr33Option("bad_set"), sdr33Option("return_sight"), sdr33Option("order")),
		both("13", "note", text("note", 60)),

		both("14", "RTK instrument", option("model"), description, serial, option("receiver_mode"), option("bps_period"),
			integer("dben_period", 3), integer("elevation_mask", 2), option("antenna_type"), option("antenna_method"),
			integer("vertical_offset_mm", 3), integer("radius_mm", 3), option("store_observations")),
		both("15", "RTK station", id, northing, easting, elevation, span("offset_distance"), angle("offset_angle"),
			length("offset_height"), length("antenna_height"), description, quality, method),
		both("16", "RTK observation", source, target, span("slope_distance"), angle("vertical"), angle("horizontal"),
			length("antenna_height"), description, quality, method),
		// The specification has this vertical distance as never negative, which no downhill shot could obey.
		both("17", "RTK reduced observation", source, target, angle("azimuth"), span("horizontal_distance"),
			length("vertical_distance"), description, quality, method),
		both("18", "RTK position", id, northing, easting, elevation, description, quality, method),
		both("19", "RTK projection", option("projection"), latitude, longitude, height, originNorth, originEast,
			length("origin_elevation"), number("scale_factor"), number("orientation_1"), number("orientation_2")),
		both("21", "RTK vertical adjustment", option("adjustment"), originNorth, originEast, length("height_constant"),
			column{"slope_north", North, 16, 16}, column{"slope_east", East, 16, 16}),
		both("24", "GPS position", id, latitude, longitude, elevation, description),

		both("25", "road station", id, northing, easting, elevation, length("instrument_height"), description,
			station, offset, label("road")),
		both("26", "road position", id, northing, easting, elevation, description, station, offset),
		both("27", "road check", id, station, offset, elevation, length("delta_station"), length("delta_offset"),
			length("delta_elevation"), description),
		both("28", "road", label("name"), sdr33Option("point_id_type")),
		both("29", "horizontal alignment", station, angle("azimuth"), northing, easting),
		both("30", "horizontal point", northing, easting),
		both("31", "horizontal straight", angle("azimuth"), span("distance")),
		both("32", "horizontal arc", span("distance"), length("radius")),
		both("33", "horizontal spiral", span("distance"), length("radius")),
		both("34", "vertical alignment", station, elevation),
		both("35", "circular vertical curve", station, elevation, span("radius")),
		both("36", "parabolic vertical curve", station, elevation, span("length")),
		both("37", "vertical point", station, elevation),
		both("38", "cross section", station, label("left_template"), label("right_template")),

		both("39", "template", label("name"), sdr33Option("point_id_type")),
		both("40", "template offset", span("offset"), length("height_difference")),
		both("41", "template grade", number("grade"), span("horizontal_distance")),
		both("42", "template side slope", number("cut_grade"), number("fill_grade")),
		// A 17-column grade is a modifier and a number.
		sdr33("44", "apply superelevation", station, option("left_grade_modifier"), number("left_grade"),
			option("right_grade_modifier"), number("right_grade"), span("left_widening"), span("right_widening"), option("pivot")),
		sdr33("45", "define superelevation", length("start_station"), length("end_station")),
		sdr33("46", "template element", option("grade_modifier"), number("grade"), span("horizontal_distance"),
			length("vertical_distance"), span("offset"), length("height_difference"),
			option("apply_superelevation"), option("apply_widening"), description),
		sdr33("47", "template side slope", option("cut_grade_modifier"), number("cut_grade"),
			option("fill_grade_modifier"), number("fill_grade")),

		both("50", "RTK horizontal adjustment", originNorth, originEast, north("translation_north"), east("translation_east"),
			column{"rotation", Angle, 16, 16}, longNumber("scale_factor")),
		both("57", "antenna height", length("antenna_height")),

		both("60", "level instrument", option("level_type"), description, serial, number("stadia")),
		both("61", "level elevation", id, description, elevation),
		both("62", "level station", integer("station_number", 5), optionalPoint("backsight"), integer("turning_point_count", 5)),
		both("63", "one-wire level observation", optionalPoint("point"), length("distance"), length("middle_wire"), description,
			integer("station_number", 5), integer("is_backsight", 5), integer("is_turning_point", 5), offset),
		both("64", "three-wire level observation", optionalPoint("point"), length("distance"), length("middle_wire"), description,
			integer("station_number", 5), integer("is_backsight", 5), integer("is_turning_point", 5), offset,
			length("top_wire"), length("low_wire")),
		both("65", "level offset", offset),

		both("66", "GPS raw observation", id, description, text("begin_time", 8), text("end_time", 8),
			integer("epoch_count", 8), integer("epoch_rate", 5), latitude, longitude, height, method),
		both("96", "latitude and longitude station", id, latitude, longitude, height, length("antenna_height"),
			description, quality, method),
		both("97", "transformation", text("file_name", 20), text("description", 20), text("datum", 20), option("initial_setup")),
		both("98", "WGS84 position", id, latitude, longitude, height, description, quality, method),
		both("99", "local datum position", id, latitude, longitude, height, description, quality, method),
	}
}
