package export

import (
	"io"
	"slices"

	"fieldbook/format/sheet"
	"fieldbook/survey"
)

// writeCSV adds a last column for doubts only where there are some, so that a
// file of sound points has the five that its readers know.
func writeCSV(w io.Writer, s *pointSet) error {
	heading, row := []string{"point", "northing", "easting", "elevation", "description"}, pnezd
	if slices.ContainsFunc(s.Points, func(p survey.PointVersion) bool { return p.Doubt != "" }) {
		heading = append(heading, "doubt")
		row = func(p *survey.PointVersion) []string { return append(pnezd(p), string(p.Doubt)) }
	}
	return writeRows(w, heading, s.Points, row)
}

// These have no place for a doubt: CAD programs count their columns, and draw by the description.
func writePNEZD(w io.Writer, s *pointSet) error { return writeRows(w, nil, s.Points, pnezd) }
func writePENZD(w io.Writer, s *pointSet) error { return writeRows(w, nil, s.Points, penzd) }

func pnezd(p *survey.PointVersion) []string {
	const decimals = 4
	return []string{p.Name, p.Northing.Fixed(decimals), p.Easting.Fixed(decimals), p.Elevation.Fixed(decimals), p.Description}
}

func penzd(p *survey.PointVersion) []string {
	row := pnezd(p)
	row[1], row[2] = row[2], row[1]
	return row
}

func writeRows(w io.Writer, heading []string, points []survey.PointVersion, row func(*survey.PointVersion) []string) error {
	csv := sheet.NewWriter(w)
	if heading != nil {
		_ = csv.Write(heading...) // Flush reports any error
	}
	for i := range points {
		_ = csv.Write(row(&points[i])...)
	}
	return csv.Flush()
}
