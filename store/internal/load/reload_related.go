package load

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"fieldbook/store/internal/originals"
	"fieldbook/store/internal/pg"
	"fieldbook/survey"
)

// Related is files that share projects, so that reading one again may move the points of another.
type Related struct {
	Files []pg.FileID

	projects []string
	unread   []pg.FileID // those that have no rows
}

// Relate sorts files into groups that cannot move each other's points.
func Relate(ctx context.Context, db pg.Querier, files []originals.StoredFile) ([]Related, error) {
	var (
		file       pg.FileID
		name       string
		projectsOf = map[pg.FileID][]string{}
	)
	rows, _ := db.Query(ctx, `
		SELECT DISTINCT j.file_id, p.name
		FROM archive.jobs j JOIN archive.memberships m ON m.job_id = j.id JOIN archive.projects p ON p.id = m.project_id`)
	_, err := pgx.ForEachRow(rows, []any{&file, &name}, func() error {
		projectsOf[file] = append(projectsOf[file], name)
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("find the projects of files: %w", err)
	}
	var (
		groups  []Related
		groupOf = map[string]int{}
	)
	for _, f := range files {
		own, names := len(groups), projectsOf[f.ID]
		if f.Project != "" {
			names = append(names, f.Project)
		}
		for _, name := range names {
			if other, ok := groupOf[name]; ok {
				own = min(own, other)
			}
		}
		if own == len(groups) {
			groups = append(groups, Related{})
		}
		g := &groups[own]
		for _, name := range names {
			if other, ok := groupOf[name]; !ok {
				g.projects, groupOf[name] = append(g.projects, name), own
			} else if other != own { // a file with jobs in two projects joins them
				for _, name := range groups[other].projects {
					groupOf[name] = own
				}
				g.absorb(&groups[other])
			}
		}
		if g.Files = append(g.Files, f.ID); f.Pending || f.Rejected {
			g.unread = append(g.unread, f.ID)
		}
	}
	return slices.DeleteFunc(groups, func(g Related) bool { return len(g.Files) == 0 }), nil
}

func (g *Related) absorb(other *Related) {
	g.Files, g.projects, g.unread = append(g.Files, other.Files...), append(g.projects, other.projects...), append(g.unread, other.unread...)
	*other = Related{}
}

// Reloader puts a new reading in place of a file's stored one, and says what that changes.
type Reloader func(ctx context.Context, file pg.FileID, reading *survey.Reading, project string) ([]Change, error)

// ReloadRelated lets work reload a group's files, and returns the points that
// differ afterwards: in those files, in other jobs, and among the winners.
//
// With rehearse, all the reloads share one transaction, so that each sees the
// others, and it is rolled back. Work must then make one at a time, and may be
// run again after a deadlock.
func ReloadRelated(ctx context.Context, pool *pgxpool.Pool, group Related, rehearse bool, work func(Reloader) error) (moved []Move, err error) {
	run := func(db pg.Querier) error {
		before, err := positions(ctx, db, group)
		if err != nil {
			return err
		}
		err = work(func(ctx context.Context, file pg.FileID, reading *survey.Reading, project string) ([]Change, error) {
			return Reload(ctx, db, file, reading, project, false)
		})
		if err != nil {
			return err
		}
		after, err := positions(ctx, db, group)
		moved = moves(before, after, group.unread)
		return err
	}
	if rehearse {
		err = attempt(ctx, pool, func(tx pgx.Tx) (bool, error) { return false, run(tx) })
	} else {
		err = run(pool)
	}
	return moved, err
}
