// Package sdi reads and writes the .bin files of Specialty Devices echo
// sounders, as the maker's "SdiDepth and SmartSurvey .Bin file format" of 2006
// describes them, and the .pic and .pre picks that DepthPic makes from them.
package sdi

import (
	"fmt"
	"io"

	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

// Parser rises whenever the same bytes would give other rows.
const Parser = 2

// Detect reports whether f is a sonar line or a file of picks.
func Detect(f *input.File) bool { return isLine(f.Head) || isPicks(f) }

// Read returns the one job of f. A line's traces are read from f.Data again
// each time they are ranged over.
func Read(f *input.File) ([]*survey.Job, error) {
	read := readPicks
	if isLine(f.Head) {
		read = readLine
	}
	job, err := read(f)
	if err != nil {
		return nil, err
	}
	return []*survey.Job{job}, nil
}

// Write writes a line or its picks.
func Write(w io.Writer, job *survey.Job) error {
	switch {
	case job.Sonar != nil:
		return writeLine(w, job.Sonar)
	case job.Picks != nil:
		return writePicks(w, job)
	}
	return fmt.Errorf("job %s holds neither traces nor picks", job.Name)
}
