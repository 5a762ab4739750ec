// Package input gives readers a file's bytes and, for text, its decoded lines.
// All tolerance for the ways people save text lives here, so that every
// format has it.
package input

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"fieldbook/survey"
)

// headSize is how much of a file detection sees.
const headSize = 32 << 10

// File is a file being read.
type File struct {
	Name     string // for messages, and to name a job that has no name; never to detect the format
	Data     *io.SectionReader
	Head     []byte // the first bytes
	Hints    survey.Hints
	Limits   Limits
	Findings *survey.Findings

	// Encoding is the name of the text's encoding, once Lines has decided it.
	Encoding string

	headLines []string
}

// Limits bound the work one file can cause. Zero means no limit.
type Limits struct {
	TextBytes  int64 // size of a text file, which is read into memory
	LineLength int
	Records    int // lines in a text file
}

// Open reads the head of data.
func Open(name string, data *io.SectionReader, findings *survey.Findings) (*File, error) {
	head := make([]byte, min(data.Size(), headSize))
	if n, err := data.ReadAt(head, 0); n < len(head) {
		return nil, fmt.Errorf("read %s: %w", name, err)
	}
	return &File{Name: name, Data: data, Head: head, Findings: findings}, nil
}

// memory is data that is a string already.
type memory struct {
	*strings.Reader
	content string
}

// InMemory returns content as data that Lines need not copy.
func InMemory(content string) *io.SectionReader {
	return io.NewSectionReader(memory{strings.NewReader(content), content}, 0, int64(len(content)))
}

// content returns the whole file.
func (f *File) content() (string, error) {
	source, start, size := f.Data.Outer()
	if m, ok := source.(memory); ok {
		return m.content[start : start+size], nil
	}
	var content strings.Builder
	content.Grow(int(size))
	if _, err := io.CopyN(&content, io.NewSectionReader(source, start, size), size); err != nil {
		return "", fmt.Errorf("read %s: %w", f.Name, err)
	}
	return content.String(), nil
}

// FromString returns a file with that content and a collector of its own.
func FromString(name, content string) *File {
	return &File{
		Name:     name,
		Data:     InMemory(content),
		Head:     []byte(content[:min(len(content), headSize)]),
		Findings: &survey.Findings{},
	}
}

// ErrRefused ends a reading whose cause has been added to the findings. Any
// other error is a failure to read the bytes, which says nothing of the file.
var ErrRefused = errors.New("file refused")

// Refuse records why the file cannot be used at all, and returns ErrRefused.
func (f *File) Refuse(why survey.Finding) error {
	f.Findings.Add(why)
	return ErrRefused
}
