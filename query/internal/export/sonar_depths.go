package export

import (
	"context"
	"fmt"
	"io"
	"math"
	"strconv"

	"fieldbook/format/geojson"
	"fieldbook/format/sheet"
	"fieldbook/format/xyz"
	"fieldbook/query/internal/blame"
	"fieldbook/survey"
)

func writeXYZ(ctx context.Context, w io.Writer, e Request) error {
	return e.Store.WithJob(ctx, e.Job.ID, func(job *survey.Job) error {
		line := job.Sonar
		columns := xyz.Columns{Grid: e.Sonar.Grid || line.Extent.West.Blank(), Elevation: !e.Sonar.WaterLevelM.Blank()}
		switch {
		case e.Sonar.Grid && line.Grid.West.Blank():
			return blame.Request("job %d has no grid positions", e.Job.ID)
		case columns.Grid && line.Grid.West.Blank():
			return blame.Request("job %d has no positions; csv gives its depths by time", e.Job.ID)
		}
		written, skipped, err := xyz.Write(w, line.Soundings(e.Sonar.SoundingOptions), columns)
		if err != nil {
			return err
		}
		e.Notify(fmt.Sprintf("soundings: %d, as %s", written, columns))
		noteSuspects(e, line)
		noteUnplaced(e, skipped)
		return nil
	})
}

func noteUnplaced(e Request, count int) {
	if count > 0 {
		e.Notify(fmt.Sprintf("soundings with no position are left out: the line has %d; csv gives them", count))
	}
}

// measure is a length that is given for each sounding, in metres.
type measure struct {
	name  string
	value func(survey.Sounding) survey.Number
}

// withMeasures gives use the line, and the lengths that its soundings have.
func withMeasures(ctx context.Context, e Request, use func(*survey.Sonar, []measure) error) error {
	surfaces, err := picksInUse(ctx, e)
	if err != nil {
		return err
	}
	profiles := map[survey.Surface]survey.Profile{}
	for _, picks := range surfaces {
		profiles[picks.Surface] = picks.Profile()
	}
	picked := func(surface survey.Surface) func(survey.Sounding) survey.Number {
		return func(s survey.Sounding) survey.Number {
			return profiles[surface].DepthM(s.RecordedNumber, e.Sonar.SoundSpeed)
		}
	}
	bottom, ground := picked(survey.PresentBottom), picked(survey.PreImpoundmentBottom)
	measures := []measure{
		{"depth_m", func(s survey.Sounding) survey.Number { return s.DepthM }},
		{"elevation_m", func(s survey.Sounding) survey.Number { return s.ElevationM }},
		{"bottom_pick_m", bottom},
		{"pre_impoundment_m", ground},
		{"sediment_m", func(s survey.Sounding) survey.Number { return survey.Known(ground(s).Float() - bottom(s).Float()) }},
	}
	return e.Store.WithJob(ctx, e.Job.ID, func(job *survey.Job) error {
		noteSuspects(e, job.Sonar)
		return use(job.Sonar, measures)
	})
}

// soundedAt returns a sounding's time. It claims no zone that nobody stated.
func soundedAt(line *survey.Sonar, s survey.Sounding) string {
	switch {
	case s.Time.IsZero():
		return ""
	case line.ZoneAssumed:
		return s.Time.Format("2006-01-02T15:04:05.00")
	}
	return s.Time.Format("2006-01-02T15:04:05.00Z07:00")
}

func writeSoundingsCSV(ctx context.Context, w io.Writer, e Request) error {
	return withMeasures(ctx, e, func(line *survey.Sonar, measures []measure) error {
		csv, row := sheet.NewWriter(w), []string{"trace", "recorded_at", "longitude", "latitude", "easting", "northing"}
		for _, m := range measures {
			row = append(row, m.name)
		}
		_ = csv.Write(row...) // Flush reports any error
		for s, err := range line.Soundings(e.Sonar.SoundingOptions) {
			if err != nil {
				return err
			}
			row = append(row[:0], strconv.Itoa(s.Trace), soundedAt(line, s),
				s.Longitude.Fixed(8), s.Latitude.Fixed(8), s.Easting.Fixed(3), s.Northing.Fixed(3))
			for _, m := range measures {
				row = append(row, m.value(s).Fixed(3))
			}
			if err := csv.Write(row...); err != nil {
				return err
			}
		}
		return csv.Flush()
	})
}

func writeSoundingsGeoJSON(ctx context.Context, w io.Writer, e Request) error {
	return withMeasures(ctx, e, func(line *survey.Sonar, measures []measure) error {
		if line.Extent.West.Blank() {
			return blame.Request("job %d has no longitude and latitude, which GeoJSON needs; csv gives what it has", e.Job.ID)
		}
		out, name := geojson.NewWriter(w), geojson.Text("line", e.Job.Name)
		if err := writeTrack(out, line, geojson.Text("kind", "track"), name); err != nil {
			return err
		}
		unplaced := 0
		for s, err := range line.Soundings(e.Sonar.SoundingOptions) {
			if err != nil {
				return err
			}
			if s.Latitude.Blank() {
				unplaced++
				continue
			}
			properties := []geojson.Property{geojson.Text("kind", "sounding"), name, geojson.Integer("trace", int64(s.Trace))}
			if !s.Time.IsZero() {
				properties = append(properties, geojson.Text("recorded_at", soundedAt(line, s)))
			}
			for _, m := range measures {
				// GDAL takes a property that is always null for text.
				if metres := survey.Known(math.Round(m.value(s).Float()*1000) / 1000); !metres.Blank() {
					properties = append(properties, geojson.Number(m.name, metres))
				}
			}
			if err := out.Point(geojson.Position{Longitude: s.Longitude.Float(), Latitude: s.Latitude.Float()}, properties...); err != nil {
				return err
			}
		}
		noteUnplaced(e, unplaced)
		return out.Close()
	})
}

// writeTrack writes the line through the fixes, in pieces if it is very long.
func writeTrack(out *geojson.Writer, line *survey.Sonar, properties ...geojson.Property) error {
	const longestPiece = 50_000
	var piece []geojson.Position
	for t, err := range line.Traces {
		if err != nil {
			return err
		}
		longitude, latitude := t.Position()
		at := geojson.Position{Longitude: longitude.Float(), Latitude: latitude.Float()}
		if t.Suspect || latitude.Blank() || len(piece) > 0 && at == piece[len(piece)-1] {
			continue
		}
		if piece = append(piece, at); len(piece) == longestPiece {
			if err := out.LineString(piece, properties...); err != nil {
				return err
			}
			piece = append(piece[:0], at)
		}
	}
	if len(piece) < 2 {
		return nil
	}
	return out.LineString(piece, properties...)
}
