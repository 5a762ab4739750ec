// Package stakestest is an invented format, with which tests show that a format
// is one package and one line in the registry. It is also the shortest example
// of one. A file is a heading, then a stake on each line, in feet:
//
//	STAKES Orchard
//	7 1000.25 2000.5 10
package stakestest

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"fieldbook/format/internal/codec"
	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

// Codec is the format's entry in the registry.
var Codec = codec.Codec{
	Format: "stakes", Title: "Acme Stakes", Work: survey.CollectorWork, Rules: survey.Rules{ShotsReplace: true}, Parser: 1,
	Detect: detect, Read: read, Write: write,
	ControlFiles: []codec.ControlFile{{
		Name: "stakeout", Title: "Acme stake-out list", Extension: ".stk", About: "an Acme collector",
		FitName: fitWord, FitJobName: fitWord, FitDescription: func(string) error { return nil },
		Write: func(w io.Writer, job *survey.Job, _ time.Time) error { return write(w, job) },
	}},
}

const heading = "STAKES "

func detect(f *input.File) bool {
	lines := f.HeadLines()
	return len(lines) > 0 && strings.HasPrefix(lines[0], heading)
}

func read(f *input.File) ([]*survey.Job, error) {
	lines, _, err := f.Lines()
	if err != nil {
		return nil, err
	}
	job := &survey.Job{Kind: survey.SurveyJob, Unit: survey.Foot}
	for line := range lines {
		if name, isHeading := strings.CutPrefix(line.Text, heading); isHeading {
			job.Name = name
			continue
		}
		var northing, easting, elevation float64
		stake := survey.PointVersion{Line: line.Number, Source: survey.Stored}
		if _, err := fmt.Sscan(line.Text, &stake.Name, &northing, &easting, &elevation); err != nil {
			return nil, fmt.Errorf("line %d: %w", line.Number, err)
		}
		stake.Coordinates = survey.Coordinates{Northing: survey.Known(northing), Easting: survey.Known(easting), Elevation: survey.Known(elevation)}
		job.Points = append(job.Points, stake)
	}
	return []*survey.Job{job}, nil
}

func write(w io.Writer, job *survey.Job) error {
	var text strings.Builder
	fmt.Fprintln(&text, heading+job.Name)
	for _, stake := range job.Points {
		at := stake.Convert(job.Unit, survey.Foot)
		fmt.Fprintln(&text, stake.Name, at.Northing, at.Easting, at.Elevation)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func fitWord(name string) error {
	if len(strings.Fields(name)) != 1 {
		return errors.New("the name is not one word")
	}
	return nil
}
