package query

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"fieldbook/format/dxf"
	"fieldbook/format/landxml"
	"fieldbook/format/sheet"
	"fieldbook/survey"
)

// PointOptions guide the export of a job's or a project's points.
type PointOptions struct {
	PointFilter
	// Unit is the job's or the project's own if it is empty.
	Unit survey.LengthUnit
	// AsOf gives a project's points as they stood at the end of a survey date.
	AsOf time.Time
	// Renumber gives a free number to each point whose name a control file
	// cannot hold, and Shorten trims such descriptions. Notify is told of each.
	Renumber, Shorten bool
	// EPSG is the code of the grid, in place of the project's.
	EPSG int
}

// check refuses options that the export would ignore.
func (o PointOptions) check(e Export) error {
	ofPoints := (e.Project.Name != "" || e.Job.Kind == survey.SurveyJob) && slices.Contains(ProjectExportFormats(), e.As)
	switch {
	case !ofPoints && (!o.empty() || o.Unit != "" || o.EPSG != 0):
		return badRequest("a unit, an EPSG code or a filter of points does not apply to this job as %s", e.As)
	case e.Project.Name == "" && !o.AsOf.IsZero():
		return badRequest("only a project can be exported as of a date")
	case (o.Renumber || o.Shorten) && !slices.Contains([]ExportFormat{"sdr33", "sdr2x", "rw5"}, e.As):
		return badRequest("only a control file (sdr33, sdr2x, rw5) is renumbered or shortened")
	case o.Unit != "" && !slices.Contains([]survey.LengthUnit{survey.Metre, survey.Foot, survey.USFoot}, o.Unit):
		return badRequest("unknown length unit %q: use m, ft or us-ft", o.Unit)
	}
	return nil
}

// pointFormats lists the exports that a survey job and a project both have.
var pointFormats = []exporter{
	pointExporter("csv", ".csv", writeCSV),
	pointExporter("pnezd", ".csv", writePNEZD),
	pointExporter("penzd", ".csv", writePENZD),
	pointExporter("dxf", ".dxf", writeDXF),
	pointExporter("landxml", ".xml", writeLandXML),
	{"geojson", ".geojson", ofKind(survey.SurveyJob), (*Archive).exportPointsGeoJSON},
	pointExporter("sdr33", ".sdr", sdr33Control.write),
	pointExporter("sdr2x", ".sdr", sdr2xControl.write),
	pointExporter("rw5", ".rw5", rw5Control.write),
}

// pointSet is the points that an export asks for, in its unit.
type pointSet struct {
	Export
	name   string
	unit   survey.LengthUnit
	epsg   int
	points []survey.PointVersion
}

func pointExporter(name ExportFormat, extension string, write func(io.Writer, *pointSet) error) exporter {
	return exporter{name, extension, ofKind(survey.SurveyJob), func(a *Archive, ctx context.Context, w io.Writer, e Export) error {
		set, err := a.pointSet(ctx, e)
		if err != nil {
			return err
		}
		return write(w, set)
	}}
}

func (a *Archive) pointSet(ctx context.Context, e Export) (*pointSet, error) {
	set := &pointSet{
		Export: e, name: cmp.Or(e.Project.Name, e.Job.Name),
		unit: cmp.Or(e.Points.Unit, e.Project.Unit, survey.LengthUnit(e.Job.Unit), survey.Metre),
	}
	var err error
	project := e.Project
	if project.Name != "" {
		err = a.addProjectPoints(ctx, set)
	} else if err = a.addJobPoints(ctx, set); err == nil && e.Job.Project != "" {
		project, err = a.Project(ctx, string(e.Job.Project))
	}
	if err != nil {
		return nil, err
	}
	if set.epsg = e.Points.EPSG; set.epsg == 0 && project.EPSG != nil {
		set.epsg = *project.EPSG
	}
	if len(set.points) == 0 {
		e.Notify("there are no points to export")
	}
	return set, nil
}

func (a *Archive) addProjectPoints(ctx context.Context, set *pointSet) error {
	project := set.Project
	project.Unit = set.unit
	points, err := a.ProjectPoints(ctx, project, set.Points.PointFilter, set.Points.AsOf, Page{})
	for _, p := range points {
		set.add(p.Name, p.Position)
	}
	return err
}

func (a *Archive) addJobPoints(ctx context.Context, set *pointSet) error {
	points, err := a.MatchingPoints(ctx, set.Job.ID, set.Points.PointFilter, Page{})
	for _, p := range points {
		set.add(p.Name, p.Position)
	}
	return err
}

func (s *pointSet) add(name string, p Position) {
	p.Convert(s.unit)
	s.points = append(s.points, survey.PointVersion{
		Name: name, Coordinates: p.coordinates(), Latitude: p.Latitude, Longitude: p.Longitude, Description: string(p.Description),
	})
}

// leaveOut drops the points that lack something, and says which they are.
func (s *pointSet) leaveOut(lack string, lacks func(*survey.PointVersion) bool) {
	const mostNamed = 10
	var names []string
	s.points = slices.DeleteFunc(s.points, func(p survey.PointVersion) bool {
		if lacks(&p) {
			names = append(names, p.Name)
		}
		return lacks(&p)
	})
	if n := len(names); n > mostNamed {
		names = append(names[:mostNamed], fmt.Sprintf("and %d more", n-mostNamed))
	}
	if names != nil {
		s.Notify(fmt.Sprintf("left out, having no %s: %s", lack, strings.Join(names, ", ")))
	}
}

// onGrid drops the points that have no place on the grid, and returns the rest.
func (s *pointSet) onGrid() []survey.PointVersion {
	s.leaveOut("northing and easting", func(p *survey.PointVersion) bool { return !p.Planar() })
	return s.points
}

func writeCSV(w io.Writer, s *pointSet) error {
	return writeRows(w, []string{"point", "northing", "easting", "elevation", "description"}, s.points, false)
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

func writeDXF(w io.Writer, s *pointSet) error { return dxf.Write(w, s.unit, s.onGrid()) }

func writeLandXML(w io.Writer, s *pointSet) error {
	return landxml.Write(w, landxml.Document{Name: s.name, Unit: s.unit, EPSG: s.epsg, Date: time.Now(), Points: s.onGrid()})
}
