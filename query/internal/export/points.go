package export

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"fieldbook/format/dxf"
	"fieldbook/format/landxml"
	"fieldbook/format/sheet"
	"fieldbook/internal/wording"
	"fieldbook/query/internal/blame"
	"fieldbook/survey"
)

// PointOptions guide the export of a job's or a project's points.
type PointOptions struct {
	// Filtered and Dated say that Reports leaves points out, or gives them as of a date.
	Filtered, Dated bool
	// Unit and EPSG are set if they were asked for.
	Unit survey.LengthUnit
	EPSG int
	// Renumber and Shorten fit names and descriptions to a control file.
	Renumber, Shorten bool
}

// check refuses options that the export would ignore.
func (o PointOptions) check(e Request) error {
	controls := namesOf(controlExporters())
	ofPoints := (e.Project != "" || e.Job.Kind == survey.SurveyJob) && slices.Contains(ProjectFormats(), e.As)
	switch {
	case !ofPoints && (o.Filtered || o.Unit != "" || o.EPSG != 0):
		return blame.Request("a unit, an EPSG code or a filter of points does not apply to this job as %s", e.As)
	case e.Project == "" && o.Dated:
		return blame.Request("only a project can be exported as of a date")
	case (o.Renumber || o.Shorten) && !slices.Contains(controls, e.As):
		return blame.Request("only a control file (%s) is renumbered or shortened", wording.List(controls))
	case o.Unit != "" && !slices.Contains([]survey.LengthUnit{survey.Metre, survey.Foot, survey.USFoot}, o.Unit):
		return blame.Request("unknown length unit %q: use m, ft or us-ft", o.Unit)
	}
	return nil
}

// pointExporters lists the exports that a survey job and a project both have.
func pointExporters() []exporter {
	return append([]exporter{
		pointExporter("csv", ".csv", writeCSV),
		pointExporter("pnezd", ".csv", writePNEZD),
		pointExporter("penzd", ".csv", writePENZD),
		pointExporter("dxf", ".dxf", writeDXF),
		pointExporter("landxml", ".xml", writeLandXML),
		{"geojson", ".geojson", ofKind(survey.SurveyJob), writePointsGeoJSON},
	}, controlExporters()...)
}

// PointList is the points of a job or a project, in one unit.
type PointList struct {
	Unit survey.LengthUnit
	// EPSG is the code of their grid, or 0.
	EPSG   int
	Points []survey.PointVersion
}

// pointSet is the points that are still to be written.
type pointSet struct {
	PointList
	request Request
}

func pointExporter(name Format, extension string, write func(io.Writer, *pointSet) error) exporter {
	return exporter{name, extension, ofKind(survey.SurveyJob), func(ctx context.Context, w io.Writer, e Request) error {
		set, err := readPoints(ctx, e)
		if err != nil {
			return err
		}
		return write(w, set)
	}}
}

func readPoints(ctx context.Context, e Request) (*pointSet, error) {
	list, err := e.Reports.Points(ctx)
	if err != nil {
		return nil, err
	}
	if len(list.Points) == 0 {
		e.Notify("there are no points to export")
	}
	return &pointSet{list, e}, nil
}

// leaveOut drops the points that lack something, and says which they are.
func (s *pointSet) leaveOut(lack string, lacks func(*survey.PointVersion) bool) {
	const mostNamed = 10
	var names []string
	s.Points = slices.DeleteFunc(s.Points, func(p survey.PointVersion) bool {
		if lacks(&p) {
			names = append(names, p.Name)
		}
		return lacks(&p)
	})
	if n := len(names); n > mostNamed {
		names = append(names[:mostNamed], fmt.Sprintf("and %d more", n-mostNamed))
	}
	if names != nil {
		s.request.Notify(fmt.Sprintf("left out, having no %s: %s", lack, strings.Join(names, ", ")))
	}
}

// onGrid drops the points that have no place on the grid, and returns the rest.
func (s *pointSet) onGrid() []survey.PointVersion {
	s.leaveOut("northing and easting", func(p *survey.PointVersion) bool { return !p.Planar() })
	return s.Points
}

func writeCSV(w io.Writer, s *pointSet) error {
	return writeRows(w, []string{"point", "northing", "easting", "elevation", "description"}, s.Points, false)
}

func writePNEZD(w io.Writer, s *pointSet) error { return writeRows(w, nil, s.onGrid(), false) }
func writePENZD(w io.Writer, s *pointSet) error { return writeRows(w, nil, s.onGrid(), true) }

func writeRows(w io.Writer, heading []string, points []survey.PointVersion, eastFirst bool) error {
	const decimals = 4
	csv := sheet.NewWriter(w)
	if heading != nil {
		_ = csv.Write(heading...) // Flush reports any error
	}
	for i := range points {
		p := &points[i]
		first, second := p.Northing, p.Easting
		if eastFirst {
			first, second = second, first
		}
		_ = csv.Write(p.Name, first.Fixed(decimals), second.Fixed(decimals), p.Elevation.Fixed(decimals), p.Description)
	}
	return csv.Flush()
}

func writeDXF(w io.Writer, s *pointSet) error { return dxf.Write(w, s.Unit, s.onGrid()) }

func writeLandXML(w io.Writer, s *pointSet) error {
	return landxml.Write(w, landxml.Document{Name: s.request.name(), Unit: s.Unit, EPSG: s.EPSG, Date: time.Now(), Points: s.onGrid()})
}
