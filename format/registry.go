package format

import (
	"io"

	"fieldbook/format/internal/input"
	"fieldbook/format/rw5"
	"fieldbook/format/sdi"
	"fieldbook/format/sdr"
	"fieldbook/format/vertobs"
	"fieldbook/survey"
)

// codec is what a format's package provides.
type codec struct {
	format survey.Format
	work   survey.Work
	parser int // rises whenever the same bytes would give other rows
	detect func(*input.File) bool
	// read returns the jobs as the file states them, not yet reduced.
	read func(*input.File) ([]*survey.Job, error)
	// write gives a job back from its rows.
	write func(io.Writer, *survey.Job) error
	// excerpt writes the source lines of one job of several as a valid file.
	// It is nil for a format whose files hold one job.
	excerpt func(io.Writer, *input.File, *survey.Job) error
}

// codecs lists the formats in the order they are tried, surest detection first.
var codecs = []codec{
	{format: survey.SDI, work: survey.SonarWork, parser: sdi.Parser, detect: sdi.Detect, read: sdi.Read, write: sdi.Write},

	{format: survey.VertObs, work: survey.LevelingWork, parser: vertobs.Parser, detect: vertobs.Detect, read: vertobs.Read, write: vertobs.Write, excerpt: vertobs.Excerpt},

	{format: survey.SDR, work: survey.CollectorWork, parser: sdr.Parser, detect: sdr.Detect, read: sdr.Read, write: sdr.Write, excerpt: sdr.Excerpt},

	{format: survey.RW5, work: survey.CollectorWork, parser: rw5.Parser, detect: rw5.Detect, read: rw5.Read, write: rw5.Write, excerpt: rw5.Excerpt},
}
