package ingest

import (
	"context"

	"golang.org/x/sync/errgroup"
)

// Batch does work on each item, up to workers at once, and reports the results
// in the order of the items, from one goroutine. The first error ends it; what
// had been finished by then is still reported.
func Batch[Item, Outcome any](ctx context.Context, items []Item, workers int,
	work func(context.Context, Item) ([]Outcome, error), report func(Outcome),
) error {
	// How far workers may run ahead of a slow item, whose turn it is to report.
	const lookAhead = 256
	turns := make(chan chan []Outcome, lookAhead)
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(max(workers, 1))
	go func() {
		defer close(turns)
		for _, item := range items {
			if groupCtx.Err() != nil {
				return
			}
			turn := make(chan []Outcome, 1)
			turns <- turn
			group.Go(func() error {
				outcomes, err := work(groupCtx, item)
				turn <- outcomes
				return err
			})
		}
	}()
	for turn := range turns {
		for _, outcome := range <-turn {
			report(outcome)
		}
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return context.Cause(ctx)
}
