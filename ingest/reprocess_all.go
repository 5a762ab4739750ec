package ingest

import (
	"cmp"
	"context"
	"slices"

	"fieldbook/store"
)

// Reprocessed is what reading archived files again came to.
type Reprocessed struct {
	Rebuild
	// Points lists the file's points that moved. The first changed file of a
	// project also lists those that moved in jobs that were not read again.
	Points []store.Move `json:"points"`
}

// ReprocessAll is Reprocess for many files, up to workers at once, and also
// lists the points that moved. What was finished before an error is returned with it.
func (p *Pipeline) ReprocessAll(ctx context.Context, files []store.StoredFile, workers int, rehearse bool) ([]Reprocessed, error) {
	groups, err := p.Store.Relate(ctx, files)
	if err != nil {
		return nil, err
	}
	reloading := p.Store
	if rehearse {
		// A rehearsal keeps its connection and its locks to the end of a project.
		if reloading, err = p.Store.Fork(ctx, 1); err != nil {
			return nil, err
		}
		defer reloading.Close()
		workers = 1
	}
	var (
		all   []Reprocessed
		slots = make(chan struct{}, max(workers, 1)) // shared by all groups
	)
	err = Batch(ctx, groups, workers, func(ctx context.Context, group store.RelatedFiles) ([]Reprocessed, error) {
		var done []Reprocessed
		moves, err := reloading.ReloadRelated(ctx, group, rehearse, func(reload store.Reloader) error {
			done = nil
			return Batch(ctx, group.Files, workers, func(ctx context.Context, id store.FileID) ([]Rebuild, error) {
				slots <- struct{}{}
				defer func() { <-slots }()
				// Somebody may have had it read with other hints since it was listed.
				latest, err := p.Store.Files(ctx, id)
				if err != nil || len(latest) == 0 {
					return nil, err
				}
				rebuild, err := p.reprocess(ctx, latest[0], rehearse, reload)
				if err != nil {
					return nil, err
				}
				return []Rebuild{rebuild}, nil
			}, func(r Rebuild) { done = append(done, Reprocessed{r, []store.Move{}}) })
		})
		shareOut(moves, done)
		return done, err
	}, func(r Reprocessed) { all = append(all, r) })
	slices.SortFunc(all, func(a, b Reprocessed) int { return cmp.Compare(a.FileID, b.FileID) })
	return all, err
}

// shareOut gives each move to its own file, or else to the first that changed.
func shareOut(moves []store.Move, files []Reprocessed) {
	place := map[store.FileID]int{}
	for i, f := range files {
		place[f.FileID] = i
	}
	cause := max(slices.IndexFunc(files, func(f Reprocessed) bool { return f.Status == Changed || f.Status == Ingested }), 0)
	for _, m := range moves {
		i, ok := place[m.File]
		if !ok {
			i = cause
		}
		if i < len(files) {
			files[i].Points = append(files[i].Points, m)
		}
	}
}
