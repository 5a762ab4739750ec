package ingest

import "context"

// Current returns a result with the findings and counts that stand now. Those
// of a Provisional one may have been cleared, or added to, by a later file that
// supplied a station or described leveling equipment.
func (p *Pipeline) Current(ctx context.Context, r Result) (Result, error) {
	if len(r.Jobs) == 0 {
		return r, nil
	}
	outcome, err := p.Store.Outcome(ctx, r.FileID)
	if err != nil {
		return r, err
	}
	if r.Status == Ingested {
		findings, err := p.Store.CurrentFindings(ctx, r.FileID)
		if err != nil {
			return r, err
		}
		r.Findings = findings
	}
	r.Errors, r.Warnings = outcome.Errors, outcome.Warnings
	return r, nil
}

// makeCurrent applies Current to the provisional results of a zip's entries.
func (p *Pipeline) makeCurrent(ctx context.Context, results []Result) (err error) {
	for i, r := range results {
		if r.Provisional {
			if results[i], err = p.Current(ctx, r); err != nil {
				return err
			}
		}
	}
	return nil
}
