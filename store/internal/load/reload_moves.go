package load

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/pg"
	"fieldbook/survey"
)

// Move is what reading files again did to a point.
type Move struct {
	Project string
	Job     pg.JobID // that now gives it, or that last did
	JobName string
	Name    string
	// Winner is set for the version that holds in the project, and unset for a job's own.
	Winner bool
	// Change lists what happened: moved, gained, lost, doubted, and the like.
	Change string
	// Plan is how far it moved, and Height how far it rose, in metres.
	Plan   survey.Number
	Height survey.Number
	// Doubt is the code of the finding that says why it may be wrong.
	Doubt survey.Code
	File  pg.FileID
}

// leastMove, in metres, is below what an instrument records and above what rounding does.
const leastMove = 0.00005

// pointKey tells a point of a job, or with job 0, the winner of a project.
type pointKey struct {
	project string
	job     pg.JobID
	name    string
}

// position is where a point stands, in metres and degrees.
type position struct {
	Project, Name                                     string
	Winner                                            bool
	Job                                               pg.JobID
	JobName                                           string
	File                                              pg.FileID
	Northing, Easting, Elevation, Latitude, Longitude *float64
	Doubt                                             survey.Code
}

// positions returns the points of files' jobs, and all the points of their projects.
func positions(ctx context.Context, db pg.Querier, group Related) (map[pointKey]position, error) {
	const columns = `coalesce(p.job_id, 0), coalesce(j.name, ''), coalesce(j.file_id, 0),
		p.northing_m, p.easting_m, p.elevation_m, p.latitude, p.longitude, coalesce(p.doubt, '')`
	points := map[pointKey]position{}
	collect := func(sql string, args ...any) error {
		rows, _ := db.Query(ctx, sql, args...)
		found, err := pgx.CollectRows(rows, pgx.RowToStructByPos[position])
		if err != nil {
			return fmt.Errorf("list the points: %w", err)
		}
		for _, p := range found {
			key := pointKey{p.Project, p.Job, p.Name}
			if p.Winner {
				key.job = 0
			}
			points[key] = p
		}
		return nil
	}
	for _, project := range group.projects {
		err := collect(`SELECT p.project, p.name, true, `+columns+`
			FROM report.project_points p LEFT JOIN survey.jobs j ON j.id = p.job_id WHERE p.project = $1`, project)
		if err != nil {
			return nil, err
		}
	}
	return points, collect(`
		SELECT coalesce(project.name, ''), p.name, false, `+columns+`
		FROM report.point_history p JOIN survey.jobs j ON j.id = p.job_id
		LEFT JOIN archive.memberships m ON m.job_id = j.id LEFT JOIN archive.projects project ON project.id = m.project_id
		WHERE p.is_current AND p.job_id = ANY (ARRAY(
			SELECT id FROM archive.jobs WHERE file_id = ANY ($1)
			UNION SELECT job_id FROM archive.memberships JOIN archive.projects ON id = project_id WHERE name = ANY ($2)))`,
		group.Files, group.projects)
}

// moves compares points. Those of a file that had no rows before are left out,
// since all of them are new, unless they win in a project.
func moves(before, after map[pointKey]position, unread []pg.FileID) []Move {
	all := maps.Clone(before)
	maps.Copy(all, after)
	var found []Move
	for key, p := range all {
		m := Move{Project: p.Project, Job: p.Job, JobName: p.JobName, Name: p.Name, Winner: p.Winner, Doubt: p.Doubt, File: p.File}
		old, had := before[key]
		switch _, has := after[key]; {
		case !has:
			m.Change, m.Doubt = "lost", ""
		case had:
			m.measure(old, p)
		case p.Winner || !slices.Contains(unread, p.File):
			m.Change = "gained"
		}
		if m.Change != "" {
			found = append(found, m)
		}
	}
	rank := map[bool]int{true: 1}
	slices.SortFunc(found, func(a, b Move) int {
		return cmp.Or(cmp.Compare(a.Project, b.Project), rank[a.Winner]-rank[b.Winner], cmp.Compare(a.Job, b.Job),
			len(a.Name)-len(b.Name), cmp.Compare(a.Name, b.Name))
	})
	return found
}

// measure says how a point that was there before and after differs.
func (m *Move) measure(was, is position) {
	var (
		changes []string
		moved   bool
	)
	// known reports whether there is a value on both sides, and notes one that came or went.
	known := func(what string, was, is *float64) bool {
		switch {
		case was == nil && is != nil:
			changes = append(changes, what+" gained")
		case was != nil && is == nil:
			changes = append(changes, what+" lost")
		}
		return was != nil && is != nil
	}
	if known("position", both(was.Northing, was.Easting), both(is.Northing, is.Easting)) {
		plan := math.Hypot(*is.Northing-*was.Northing, *is.Easting-*was.Easting)
		m.Plan, moved = survey.Known(plan), plan >= leastMove
	}
	if known("elevation", was.Elevation, is.Elevation) {
		rise := *is.Elevation - *was.Elevation
		m.Height, moved = survey.Known(rise), moved || math.Abs(rise) >= leastMove
	}
	if moved {
		changes = slices.Insert(changes, 0, "moved")
	}
	const leastDegrees = leastMove / 111_000
	if known("latitude and longitude", both(was.Latitude, was.Longitude), both(is.Latitude, is.Longitude)) && !moved &&
		math.Hypot(*is.Latitude-*was.Latitude, *is.Longitude-*was.Longitude) >= leastDegrees {
		changes = append(changes, "latitude and longitude changed")
	}
	switch is.Doubt {
	case was.Doubt:
	case "":
		changes = append(changes, "doubt lifted")
	default:
		changes = append(changes, "doubted")
	}
	m.Change = strings.Join(changes, ", ")
}

// both returns a, unless b is blank.
func both(a, b *float64) *float64 {
	if b == nil {
		return nil
	}
	return a
}
