package web

import (
	"cmp"
	"slices"

	"fieldbook/query"
	"fieldbook/survey"
	"fieldbook/web/internal/chart"
)

// pointsAlongLine is about one for each pixel of a plot.
const pointsAlongLine = 1000

type sonarSummary struct {
	query.SonarLine
	Channels []query.SonarChannel `json:"channels"`
	Picks    []query.PickFile     `json:"picks"`
	Profile  []query.ProfilePoint `json:"profile"`
}

type sonarDetail struct {
	sonarSummary
	Track []query.TrackPoint `json:"track"`
}

func (c *call) pointsAlong() int { return cmp.Or(c.integer(mostParam), pointsAlongLine) }

func (c *call) sonarSummary() (s sonarSummary, err error) {
	if s.SonarLine, err = c.pages.SonarLine(c.ctx, c.job.ID); err != nil {
		return s, err
	}
	if s.Channels, err = c.pages.SonarChannels(c.ctx, c.job.ID); err != nil {
		return s, err
	}
	if s.Picks, err = c.pages.PickFiles(c.ctx, c.job); err != nil {
		return s, err
	}
	s.Profile, err = c.pages.SonarProfile(c.ctx, c.job.ID, c.pointsAlong())
	return s, err
}

func (c *call) sonarDetail() (d sonarDetail, err error) {
	if d.sonarSummary, err = c.sonarSummary(); err != nil {
		return d, err
	}
	d.Track, err = c.pages.SonarTrack(c.ctx, c.job.ID, c.pointsAlong())
	return d, err
}

type sonarView struct {
	sonarSummary
	Depths *chart.Drawing
}

func (c *call) sonarView() (*sonarView, error) {
	summary, err := c.sonarSummary()
	return &sonarView{summary, depthChart(summary.Profile)}, err
}

// depthChart draws the bottom and its picks along a line: by distance, or by
// trace if the boat had no fix or did not move.
func depthChart(profile []query.ProfilePoint) *chart.Drawing {
	moved := slices.ContainsFunc(profile, func(p query.ProfilePoint) bool { return p.DistanceM.Float() > 0 })
	series := []chart.Series{
		{Name: "Recorded depth", Style: chart.Primary, Line: true},
		{Name: "Bottom pick", Style: chart.Secondary, Line: true},
		{Name: "Pre-impoundment pick", Style: chart.Tertiary, Line: true},
	}
	for _, p := range profile {
		x := float64(p.Trace)
		if moved {
			x = p.DistanceM.Float()
		}
		for i, depth := range []survey.Number{p.DepthM, p.BottomPickM, p.PreImpoundmentM} {
			series[i].Points = append(series[i].Points, chart.Point{X: x, Y: depth.Float()})
		}
	}
	along := chart.Axis{Label: "Trace"}
	if moved {
		along.Label = "Distance along the track (m)"
	}
	return chart.Chart{Title: "Depth profile", X: along, Y: chart.Axis{Label: "Depth (m)", Zero: true, Reversed: true}, Series: series}.Draw()
}
