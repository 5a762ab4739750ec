package export

import (
	"context"
	"fmt"
	"io"

	"fieldbook/format"
	"fieldbook/store"
	"fieldbook/survey"
)

// File writes the bytes of an archived file, which need not have jobs.
func File(ctx context.Context, w io.Writer, s *store.Store, file store.FileID) error {
	original, err := s.Original(ctx, file)
	if err != nil {
		return err
	}
	_, err = original.WriteTo(w)
	return err
}

func writeOriginal(ctx context.Context, w io.Writer, e Request) error {
	if err := warnOfJob(ctx, e); err != nil {
		return err
	}
	outcome, err := e.Store.Outcome(ctx, e.Job.File)
	if err != nil {
		return err
	}
	if len(outcome.Jobs) == 1 {
		return File(ctx, w, e.Store, e.Job.File)
	}
	if err := File(ctx, io.Discard, e.Store, e.Job.File); err != nil { // proves the hash
		return err
	}
	job, err := e.Store.JobHeading(ctx, e.Job.ID)
	if err != nil {
		return err
	}
	original, err := e.Store.Original(ctx, e.Job.File)
	if err != nil {
		return err
	}
	e.Notify(fmt.Sprintf("this is one of %d jobs in %s; 'fieldbook export --file %d' gives the whole file",
		len(outcome.Jobs), e.Job.FileName, e.Job.File))
	return format.Excerpt(w, original.Data, job)
}

func writeNative(ctx context.Context, w io.Writer, e Request) error {
	if err := warnOfJob(ctx, e); err != nil {
		return err
	}
	var borrowed []format.Borrowed
	if e.Leveling.WithEquipment {
		var err error
		if borrowed, err = borrowedEquipment(ctx, e); err != nil {
			return err
		}
	}
	return e.Store.WithJob(ctx, e.Job.ID, func(job *survey.Job) error {
		if len(borrowed) > 0 {
			if err := format.Borrow(job, borrowed); err != nil {
				return err
			}
		}
		noteUnread(e, job.Sonar)
		return format.Write(w, job)
	})
}
