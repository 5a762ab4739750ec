package export

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/jackc/pgx/v5"

	"fieldbook/survey"
)

var (
	errNoPostGIS  = errors.New("transforming them by the EPSG code needs PostGIS, which 'fieldbook db gis' sets up")
	errNoSuchGrid = errors.New("PostGIS knows no grid of eastings and northings")
)

// checkGrid tells of an EPSG code that may be wrong. A project's own code comes
// with its warning; one given for this export is tried on the GNSS shots in it.
func checkGrid(ctx context.Context, s *pointSet) error {
	// The shift between two datums stays well short of this, and that between two zones far exceeds it.
	const farM = 1000
	notify := s.request.Notify
	if s.request.Points.EPSG == 0 {
		if s.EPSGWarning != "" {
			notify(s.EPSGWarning)
		}
		return nil
	}
	received := s.gnssSample()
	placed := slices.Clone(received)
	switch err := s.transform(ctx, placed); {
	case errors.Is(err, errNoPostGIS):
		notify(fmt.Sprintf("EPSG:%d is not checked, which needs 'fieldbook db gis'", s.EPSG))
	case errors.Is(err, errNoSuchGrid):
		notify(err.Error())
	case err != nil:
		return err
	case len(received) > 0:
		if off := medianDistanceM(received, placed); math.IsInf(off, 1) {
			notify(fmt.Sprintf("EPSG:%d is probably wrong: the GNSS shots lie outside that grid", s.EPSG))
		} else if off > farM {
			notify(fmt.Sprintf("EPSG:%d is probably wrong: it puts the GNSS shots about %.0f km from their own latitude and longitude", s.EPSG, off/1000))
		}
	}
	return nil
}

// gnssSample returns the first few points that have both kinds of coordinates.
func (s *pointSet) gnssSample() []survey.PointVersion {
	const enough = 100
	var sample []survey.PointVersion
	for i := 0; i < len(s.Points) && len(sample) < enough; i++ {
		if p := &s.Points[i]; p.Planar() && !p.Latitude.Blank() && !p.Longitude.Blank() {
			sample = append(sample, *p)
		}
	}
	return sample
}

// medianDistanceM compares two lists of the same points. One that the second
// could not place is infinitely far.
func medianDistanceM(received, placed []survey.PointVersion) float64 {
	distances := make([]float64, len(received))
	for i := range received {
		from, to := &received[i], &placed[i]
		distance := survey.GroundDistanceM(from.Longitude.Float(), from.Latitude.Float(), to.Longitude.Float(), to.Latitude.Float())
		distances[i] = survey.Known(distance).Or(math.Inf(1))
	}
	slices.Sort(distances)
	return distances[len(distances)/2]
}

// transform sets the latitude and longitude of each of points that is on the grid.
func (s *pointSet) transform(ctx context.Context, points []survey.PointVersion) error {
	var (
		installed bool
		unitM     survey.Number
	)
	pool := s.request.Store.Pool()
	err := pool.QueryRow(ctx, `SELECT to_regnamespace('gis') IS NOT NULL`).Scan(&installed)
	if err == nil && !installed {
		return errNoPostGIS
	}
	if err == nil {
		err = pool.QueryRow(ctx, `SELECT gis.metres_per_unit($1)`, s.EPSG).Scan(&unitM)
	}
	if err != nil {
		return fmt.Errorf("look up EPSG:%d: %w", s.EPSG, err)
	}
	if unitM.Blank() {
		return fmt.Errorf("%w as EPSG:%d", errNoSuchGrid, s.EPSG)
	}
	northings, eastings := make([]float64, len(points)), make([]float64, len(points))
	for i := range points {
		at := points[i].Convert(s.Unit, survey.Metre)
		northings[i], eastings[i] = at.Northing.Float(), at.Easting.Float()
	}
	var (
		place               int
		latitude, longitude survey.Number
	)
	rows, _ := pool.Query(ctx, `
		SELECT place, degrees[1], degrees[0]
		FROM unnest($2::float8[], $3::float8[]) WITH ORDINALITY given (northing, easting, place),
		     gis.degrees($1, northing, easting) degrees
		WHERE northing + easting <> 'NaN'`, s.EPSG, northings, eastings)
	_, err = pgx.ForEachRow(rows, []any{&place, &latitude, &longitude}, func() error {
		points[place-1].Latitude, points[place-1].Longitude = latitude, longitude
		return nil
	})
	if err != nil {
		return fmt.Errorf("transform from EPSG:%d: %w", s.EPSG, err)
	}
	return nil
}
