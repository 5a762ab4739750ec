// Package partialcopy retires the jobs of a file that an inbox took before its
// copy had finished.
//
// The rule for revisions covers a copy that merely ends early. One that has
// zeros where its content was still to come gives records that the whole file
// does not continue, so only the bytes can show what it was.
package partialcopy

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/jackc/pgx/v5"

	"fieldbook/store"
)

// Supersede compares a file that an inbox has just loaded with those that came
// to an inbox under the same name. Where one is an unfinished copy of the
// other, its jobs are superseded, by a decision that people can see and undo.
func Supersede(ctx context.Context, s *store.Store, arrival int64, file store.FileID, name string) error {
	// Both ways round, since workers finish in any order. Only the nearest are
	// compared, since a crew may call every job of a decade JOB1.
	rows, _ := s.Pool().Query(ctx, `
		SELECT DISTINCT file_id FROM (
			SELECT file_id FROM archive.arrivals WHERE channel = 'inbox' AND name = ANY ($1) AND file_id <> $2
			ORDER BY abs(id - $3) LIMIT 8) nearest
		ORDER BY file_id`, formerNames(name), file, arrival)
	namesakes, err := pgx.CollectRows(rows, pgx.RowTo[store.FileID])
	if err != nil {
		return fmt.Errorf("look for unfinished copies of %s: %w", name, err)
	}
	for _, other := range namesakes {
		if err := errors.Join(supersedeIfPart(ctx, s, other, file), supersedeIfPart(ctx, s, file, other)); err != nil {
			return fmt.Errorf("compare %s with file %d: %w", name, other, err)
		}
	}
	return nil
}

// ticketMark is what an inbox adds to a name that is taken in done/.
var ticketMark = regexp.MustCompile(` \(\d+(?:-\d+)?\)(\.[^.]*)?$`)

// formerNames returns a name, and those that the file had if it was renamed on being moved.
func formerNames(name string) []string {
	names := []string{name}
	for ticketMark.MatchString(name) {
		name = ticketMark.ReplaceAllString(name, "$1")
		names = append(names, name)
	}
	return names
}

func supersedeIfPart(ctx context.Context, s *store.Store, part, whole store.FileID) error {
	parts, err := jobsOf(ctx, s, part)
	if err != nil || !slices.ContainsFunc(parts, func(j job) bool { return j.SupersededBy == 0 }) {
		return err
	}
	like, err := compareOriginals(ctx, s, part, whole)
	if err != nil || like == unrelated {
		return err
	}
	wholes, err := jobsOf(ctx, s, whole)
	if err != nil || len(wholes) == 0 {
		return err
	}
	decision := store.Decision{By: "inbox", Reason: fmt.Sprintf("file %d is an unfinished copy of file %d", part, whole)}
	for i, j := range parts {
		successor := wholes[min(i, len(wholes)-1)]
		// Of two jobs with the same records, the rule for revisions may have kept this
		// one. That is wrong only if it has gaps: the rule does not look at sonar samples.
		twin := slices.IndexFunc(wholes, func(w job) bool { return w.SupersededBy == j.ID })
		switch {
		case j.SupersededBy != 0, twin >= 0 && like == cutOff:
			continue
		case twin >= 0:
			successor = wholes[twin]
		case successor.SupersededBy != 0:
			successor.ID = successor.SupersededBy
		}
		// It is refused if the jobs are in different projects, or the whole one is withdrawn.
		if err := s.Supersede(ctx, j.ID, successor.ID, decision); err != nil && !errors.Is(err, store.ErrRefused) {
			return err
		}
	}
	return nil
}

func compareOriginals(ctx context.Context, s *store.Store, part, whole store.FileID) (likeness, error) {
	partBytes, err := s.Original(ctx, part)
	if err != nil {
		return unrelated, err
	}
	wholeBytes, err := s.Original(ctx, whole)
	if err != nil || partBytes.Data.Size() > wholeBytes.Data.Size() {
		return unrelated, err
	}
	like, err := compare(partBytes.Data, wholeBytes.Data)
	if errors.Is(err, store.ErrDamaged) { // which is for verify to report, and no fault of the new file
		return unrelated, nil
	}
	return like, err
}

type job struct{ ID, SupersededBy store.JobID }

func jobsOf(ctx context.Context, s *store.Store, file store.FileID) ([]job, error) {
	rows, _ := s.Pool().Query(ctx, `SELECT id, coalesce(superseded_by, 0) FROM survey.jobs WHERE file_id = $1 ORDER BY id`, file)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[job])
}
