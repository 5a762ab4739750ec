package query

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"fieldbook/format"
	"fieldbook/format/vertobs"
	"fieldbook/store"
	"fieldbook/survey"
)

// ExportFormat names a way to write a job out.
type ExportFormat string

// The formats that every job has.
const (
	// Original is the bytes received, checked against their hash.
	Original ExportFormat = "original"
	// Native is the job's own format, written from the tables.
	Native ExportFormat = "native"
)

// Export is a request to write out a job, or the points of a project.
type Export struct {
	Job Job
	// Project, if it has a name, is written instead of a job.
	Project Project
	As      ExportFormat
	// Points guides the export of points.
	Points PointOptions
	// Sonar guides the export of a sonar line.
	Sonar SonarOptions
	// WithEquipment adds to a Native VERT OBS data set the equipment records
	// that it relies on from other submissions.
	WithEquipment bool
	// Datum says how a Gama network is held.
	Datum Datum
	// Notify, if set, is told what the reader of the export should know.
	Notify func(message string)
}

// exporter writes the jobs it applies to in one format. Several may share a
// name, each for jobs of another kind.
type exporter struct {
	name      ExportFormat
	extension string // "" keeps that of the job's file
	applies   func(Job) bool
	write     func(*Archive, context.Context, io.Writer, Export) error
}

// exporters lists the formats in the order they are offered.
var exporters = slices.Concat([]exporter{
	{Original, "", anyJob, (*Archive).exportOriginal},
	{Native, "", anyJob, (*Archive).exportNative},
}, pointFormats, []exporter{
	// Leveling.
	{"csv", ".csv", ofKind(survey.LevelingJob), (*Archive).exportAbstractCSV},
	{Gama, ".gkf", ofKind(survey.LevelingJob), (*Archive).exportGama},

	// Sonar.
	{"png", ".png", ofKind(survey.SonarJob), (*Archive).exportEchogram},
	{"xyz", ".xyz", ofKind(survey.SonarJob), (*Archive).exportXYZ},
	{"csv", ".csv", ofKind(survey.SonarJob), (*Archive).exportSoundingsCSV},
	{"geojson", ".geojson", ofKind(survey.SonarJob), (*Archive).exportSoundingsGeoJSON},
	{"segy", ".sgy", ofKind(survey.SonarJob), (*Archive).exportSEGY},
})

func anyJob(Job) bool { return true }

func ofKind(kind survey.JobKind) func(Job) bool {
	return func(job Job) bool { return job.Kind == kind }
}

// ExportFormats returns the formats in which a job can be written.
func ExportFormats(job Job) []ExportFormat {
	var names []ExportFormat
	for _, e := range exporters {
		if e.applies(job) {
			names = append(names, e.name)
		}
	}
	return names
}

// ProjectExportFormats returns the formats in which a project's points can be written.
func ProjectExportFormats() []ExportFormat {
	var names []ExportFormat
	for _, p := range pointFormats {
		names = append(names, p.name)
	}
	return names
}

func (e Export) exporter() (exporter, error) {
	if e.As == Gama { // a project or an SDR job may hold leveling too
		e.Job.Kind = survey.LevelingJob
	} else if e.Project.Name != "" {
		if formats := ProjectExportFormats(); !slices.Contains(formats, e.As) {
			offered := strings.Trim(fmt.Sprint(formats), "[]")
			return exporter{}, badRequest("a project cannot be exported as %q; it can be: %s", e.As, strings.ReplaceAll(offered, " ", ", "))
		}
		e.Job.Kind = survey.SurveyJob
	}
	i := slices.IndexFunc(exporters, func(x exporter) bool { return x.name == e.As && x.applies(e.Job) })
	if i < 0 {
		offered := strings.Trim(fmt.Sprint(ExportFormats(e.Job)), "[]")
		return exporter{}, badRequest("job %d cannot be exported as %q; a %s job can be: %s",
			e.Job.ID, e.As, e.Job.Kind, strings.ReplaceAll(offered, " ", ", "))
	}
	return exporters[i], nil
}

// FileName suggests a name for the export. It is a user's text, not a safe path.
func (e Export) FileName() string {
	x, err := e.exporter()
	if err != nil || x.extension == "" {
		return e.Job.FileName
	}
	return cmp.Or(e.Project.Name, e.Job.Name) + x.extension
}

// Export writes a job out. After an error, what was written must be discarded.
func (a *Archive) Export(ctx context.Context, w io.Writer, e Export) error {
	x, err := e.exporter()
	if err != nil {
		return err
	}
	if err := cmp.Or(e.Points.check(e), e.Sonar.check(e), e.checkLevelingOptions()); err != nil {
		return err
	}
	if e.Notify == nil {
		e.Notify = func(string) {}
	}
	buffered := bufio.NewWriterSize(w, 64<<10)
	if err := x.write(a, ctx, buffered, e); err != nil {
		return err
	}
	return buffered.Flush()
}

// ExportFile writes the bytes of an archived file, which need not have jobs.
func (a *Archive) ExportFile(ctx context.Context, w io.Writer, file store.FileID) error {
	original, err := a.store.Original(ctx, file)
	if err != nil {
		return err
	}
	_, err = original.WriteTo(w)
	return err
}

func (a *Archive) exportOriginal(ctx context.Context, w io.Writer, e Export) error {
	outcome, err := a.store.Outcome(ctx, e.Job.File)
	if err != nil {
		return err
	}
	if len(outcome.Jobs) == 1 {
		return a.ExportFile(ctx, w, e.Job.File)
	}
	if err := a.ExportFile(ctx, io.Discard, e.Job.File); err != nil { // proves the hash
		return err
	}
	job, err := a.store.JobHeading(ctx, e.Job.ID)
	if err != nil {
		return err
	}
	original, err := a.store.Original(ctx, e.Job.File)
	if err != nil {
		return err
	}
	e.Notify(fmt.Sprintf("this is one of %d jobs in %s; 'fieldbook export --file %d' gives the whole file",
		len(outcome.Jobs), e.Job.FileName, e.Job.File))
	return format.Excerpt(w, original.Data, job)
}

func (a *Archive) exportNative(ctx context.Context, w io.Writer, e Export) error {
	var borrowed []vertobs.Borrowed
	if e.WithEquipment {
		var err error
		if borrowed, err = a.borrowedEquipment(ctx, e); err != nil {
			return err
		}
	}
	return a.store.WithJob(ctx, e.Job.ID, func(job *survey.Job) error {
		vertobs.Borrow(job, borrowed)
		noteUnread(e, job.Sonar)
		return format.Write(w, job)
	})
}
