package ingest

import (
	"context"
	"errors"
	"io"
	"strings"

	"fieldbook/format"
	"fieldbook/store"
	"fieldbook/survey"
)

// The file is over the size limit, and was neither archived nor read.
var tooLarge = survey.Check{Code: "too-large", Severity: survey.Error,
	Advice: "keep the file; if it is sound, raise limits.file_mb in the configuration and ingest it again"}

// Limits bound what one submission can cost. Zero means no limit.
type Limits struct {
	FileBytes    int64
	ZipEntries   int // in a zip, those of nested zips included
	ZipExpansion int // how many times its own size a large zip may unpack to
	ZipDepth     int // zips within zips; 1 allows none
}

// fetcher gets hold of the bytes of one submission, and of the files inside it.
type fetcher struct {
	*Pipeline
	handle   handler
	progress *meter

	// What its zips have used, and may use.
	entries            int
	unpacked, unpackTo uint64
}

// headSize is enough for any format to be recognised.
const headSize = 256 << 10

// skipError is a reason to pass over something that was met in a folder or a zip.
type skipError string

func (e skipError) Error() string { return string(e) }

const errNoSurveyFile skipError = "not a survey file"

func (ft *fetcher) take(ctx context.Context, sub Submission, depth int) ([]Result, error) {
	held, err := ft.fetch(ctx, sub)
	switch _, skipped := errors.AsType[skipError](err); {
	case ctx.Err() != nil && err != nil:
		return nil, context.Cause(ctx)
	case skipped:
		return []Result{bareResult(sub.Path, Skipped, err.Error())}, nil
	case errors.Is(err, ErrTooLarge):
		var reading survey.Reading
		reading.Findings.Add(tooLarge.At(0, "the file is larger than the limit of %d bytes, and was not archived", ft.Limits.FileBytes))
		return []Result{readResult(sub.Path, &reading)}, nil
	case err != nil:
		return []Result{bareResult(sub.Path, Failed, err.Error())}, nil
	}
	defer held.release()
	return ft.work(ctx, sub, held, depth)
}

// work handles a file whose bytes are in hand, or the entries of a zip.
func (ft *fetcher) work(ctx context.Context, sub Submission, held *workingCopy, depth int) ([]Result, error) {
	f := file{Submission: sub, content: store.Content{Data: ft.progress.watch(held.data), SHA256: held.sum}}
	if isZip(held.data) {
		return ft.unpack(ctx, f, depth+1)
	}
	result, err := ft.handle(ctx, f)
	if err != nil {
		return nil, err
	}
	return []Result{result}, nil
}

// fetch copies a submission, unless its start shows that it is not wanted.
func (ft *fetcher) fetch(ctx context.Context, sub Submission) (held *workingCopy, err error) {
	source, err := sub.Open()
	if err != nil {
		return nil, err
	}
	defer func() {
		// Closing is where a source reports that it changed while it was read.
		if closeErr := source.Close(); closeErr != nil && err == nil {
			held.release()
			held, err = nil, closeErr
		}
	}()
	var head strings.Builder
	if sub.Incidental {
		head.Grow(int(min(max(sub.Size, 0), headSize)))
		if _, err := io.Copy(&head, io.LimitReader(source, headSize)); err != nil {
			return nil, err
		}
		start := format.InMemory(head.String())
		if known, err := format.Detect(start, sub.Hints); err != nil {
			return nil, err
		} else if known == "" && !isZip(start) {
			return nil, errNoSurveyFile
		}
	}
	return newWorkingCopy(ctx, io.MultiReader(strings.NewReader(head.String()), source), sub.Size, ft.Limits.FileBytes, ft.progress)
}
