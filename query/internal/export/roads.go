package export

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"fieldbook/format/landxml"
	"fieldbook/query/internal/blame"
	"fieldbook/survey"
)

// roadExporters lists the exports of a road.
var roadExporters = []exporter{{"landxml", ".xml", ofKind(survey.RoadJob), writeAlignment}}

func writeAlignment(ctx context.Context, w io.Writer, e Request) error {
	grid, err := rowsOf[struct {
		EPSG    int
		Warning string
	}](ctx, e, `
		SELECT coalesce(max(p.epsg), 0), coalesce(max(p.epsg_warning), '')
		FROM report.jobs j JOIN report.projects p USING (project) WHERE j.job_id = $1`)
	if err != nil {
		return err
	}
	return e.Store.WithJob(ctx, e.Job.ID, func(job *survey.Job) error {
		switch {
		case job.Road == nil:
			return blame.Request("road %q was read by an older reader and has no geometry; 'fieldbook reprocess --outdated' computes it", job.Name)
		case len(job.Road.Elements) == 0:
			return blame.Request("road %q has no centre line that could be computed", job.Name)
		}
		noteRoad(e, job.Road)
		if grid[0].Warning != "" {
			e.Notify(grid[0].Warning)
		}
		return landxml.Write(w, landxml.Document{Name: job.Name, Unit: job.Unit, EPSG: grid[0].EPSG, Date: time.Now(), Road: job.Road})
	})
}

// noteRoad says where an alignment is less than its reader would expect.
func noteRoad(e Request, road *survey.Road) {
	if road.Doubt != "" {
		e.Notify(fmt.Sprintf("the road is in doubt (%s); 'fieldbook findings %d' says why", road.Doubt, e.Job.ID))
	}
	if road.Scale.Or(1) != 1 {
		e.Notify(fmt.Sprintf("LandXML has no scale factor, so lengths, and stations after the first, are on the grid: %s times the design's", road.Scale))
	}
	switch {
	case len(road.Profile) < 2:
		e.Notify("the road has no profile, so only its plan is written")
	case !slices.ContainsFunc(road.Sections, func(p survey.SectionPoint) bool { return !p.Elevation.Blank() }):
		e.Notify("the road has no cross sections; those need its templates in the same file")
	}
}
