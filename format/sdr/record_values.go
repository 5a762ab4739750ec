package sdr

import (
	"cmp"
	"slices"
	"strings"

	"fieldbook/format/internal/field"
	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

// listedTypes are the records with fields that no typed row holds.
var listedTypes = []string{
	"01", "04", "05", "06", "10", "12", "14", "15", "19", "21", "38", "44", "45", "50",
	"60", "62", "63", "64", "65", "66", "97", "99",
}

// options spells out, by field, the options of section 3.5 that are numbered from 1.
var options = func() map[string][]string {
	all := map[string][]string{
		"mounting":              {"telescope", "standards", "not applicable"},
		"vertical_angle_option": {"zenith", "horizon"},
		"refraction_constant":   {"0.14", "0.20"},
		"point_id_type":         {"14 characters"},
		"order":                 {"123 321", "123 123"},
		"model":                 {"GSR", "manual", "Radian"},
		"receiver_mode":         {"base", "rover", "receiver", "SDR"},
		"bps_period":            {"0", "10", "30", "60", "120", "300"},
		"antenna_type":          {"user", "Geod2", "Geod3", "Marine3L1", "Marine3L1/L2", "Marine4"},
		"antenna_method":        {"slant", "vertical"},
		"method":                {"old position", "keyed", "point positioning", "DGPS", "float", "fixed", "static", "kinematic"},
		"projection":            {"plane"},
		"adjustment":            {"inclined plane"},
		"pivot":                 {"left", "centre", "right"},
		"left_grade_modifier":   {"vertically up", "vertically down", "percent", "ratio", "none"},
	}
	all["right_grade_modifier"] = all["left_grade_modifier"]
	for _, name := range []string{"record_elevation", "atmospheric_correction", "curvature_correction", "sea_level_correction",
		"bad_set", "return_sight", "store_observations"} {
		all[name] = []string{"no", "yes"}
	}
	return all
}()

// otherOptions are those that are not numbered from 1.
var otherOptions = map[string]map[string]string{
	"initial_setup":        {"0": "arbitrary", "1": "known"},
	"level_type":           {"A": "manual", "B": "NA2000/3000"},
	"left_grade_modifier":  {levelGrade: "level"},
	"right_grade_modifier": {levelGrade: "level"},
	"edm_type": {
		"1": "manual", "3": "SET5A", "4": "DT4/5/5A/20", "5": "DT5 RedMini", "6": "SDM3E", "7": "SDM3ER", "8": "SDM3F", "9": "SDM3FR",
		":": "SET", ";": "DT2/4", "<": "REDmini", ">": "NET2", "=": "SET, two-way",
		"N": "Wild T1000DI", "O": "Wild T2000DI", "P": "Wild T1600DI", "Q": "Wild T1000", "R": "Wild T2000", "S": "Wild T1600",
		"T": "Wild T1010", "U": "Wild T1010DI", "V": "Wild TC500/TC600",
		"D": "Topcon GTS3", "E": "Topcon GTS3/ET1/ET2", "I": "Topcon GTS300", "c": "Pentax II or III", "b": "Pentax PTS10",
		"v": "Nikon D50", "w": "Nikon A series", "g": "Geodimeter 400/500", "]": "Elta 3", "x": "Elta 46", "y": "Zeiss RL",
		"h": "ProSurvey 1000", "i": "Criterion 400",
	},
}

// spellOut returns an option's meaning, or the option as it is if it has none.
func spellOut(name, option string) string {
	if names := options[name]; len(option) == 1 && option[0] >= '1' && int(option[0]-'1') < len(names) {
		return names[option[0]-'1']
	}
	return cmp.Or(otherOptions[name][option], option)
}

// listValues makes the fields of a general record fit for reports.
func (r *reader) listValues(t *layout.Type, record survey.Record) {
	if !slices.Contains(listedTypes, t.Code) {
		return
	}
	for _, f := range t.Fields {
		text := record.Field(f.Name)
		if text == "" || f.Name == "point" {
			continue
		}
		v := survey.RecordValue{Line: record.Line, Record: t.Name, Point: record.Field("point"), Field: f.Name}
		switch number, _, ok := field.Decimal(text); {
		case f.Kind == layout.Option:
			v.Text = spellOut(f.Name, text)
		case ok && (f.Kind == layout.Integer || f.Kind.IsReal()):
			number, v.Unit = r.withUnit(f, number)
			v.Number = survey.Known(number)
		default:
			v.Text = text
		}
		r.job.RecordValues = append(r.job.RecordValues, v)
	}
}

// withUnit gives lengths in the job's unit, and all else in one unit whatever the header says.
func (r *reader) withUnit(f layout.Field, value float64) (float64, string) {
	switch {
	case strings.HasPrefix(f.Name, "slope_"): // ratios, which only change places as coordinates do
		return value, ""
	case f.Kind.IsLength():
		return r.lengthUnit.Convert(survey.Known(value), r.job.Unit).Float(), string(r.job.Unit)
	case f.Kind == layout.Angle:
		return value * r.angleUnit.Degrees(), string(survey.Degree)
	case f.Kind == layout.Latitude, f.Kind == layout.Longitude, f.Name == "elevation_mask":
		return value, string(survey.Degree)
	case f.Name == "pressure":
		return r.hectopascals(value), "hPa"
	case f.Name == "temperature":
		return r.celsius(value), "celsius"
	case strings.HasSuffix(f.Name, "_mm"):
		return value, "mm"
	case strings.HasSuffix(f.Name, "_grade"):
		return value, "percent"
	}
	return value, ""
}
