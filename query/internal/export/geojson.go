package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/jackc/pgx/v5"

	"fieldbook/format/geojson"
	"fieldbook/query/internal/doubt"
	"fieldbook/survey"
)

// ErrNoGeography is wrapped by the refusal of GeoJSON for points that cannot be placed on the earth.
var ErrNoGeography = errors.New("GeoJSON needs latitudes and longitudes")

var errNoPostGIS = errors.New("transforming them by the EPSG code needs PostGIS, which 'fieldbook db gis' sets up")

// keepOnEarth places all grid points by the grid's EPSG code, if it can.
// That keeps shots in their true relation to GNSS points, which a receiver's own
// positions, in whatever datum its corrections had, would not.
func keepOnEarth(ctx context.Context, set *pointSet) error {
	e := set.request
	why := errors.New("their coordinate system is not known: give --epsg, or 'fieldbook project set --epsg'")
	if set.EPSG != 0 {
		if why = transform(ctx, set); why != nil && !errors.Is(why, errNoPostGIS) {
			return why
		}
	}
	unplaced := func(p *survey.PointVersion) bool { return p.Latitude.Blank() || p.Longitude.Blank() }
	if why != nil && slices.ContainsFunc(set.Points, func(p survey.PointVersion) bool { return p.Planar() && unplaced(&p) }) {
		advice := fmt.Errorf("points of %s have only grid coordinates, and %w. The formats csv, dxf and landxml take grid coordinates as they are", e.name(), why)
		if !slices.ContainsFunc(set.Points, func(p survey.PointVersion) bool { return !unplaced(&p) }) {
			return fmt.Errorf("%w: the %w", ErrNoGeography, advice)
		}
		e.Notify("some " + advice.Error())
	}
	set.leaveOut("latitude and longitude", unplaced)
	return nil
}

func writeGeoJSON(w io.Writer, set *pointSet) error {
	out := geojson.NewWriter(w)
	for i := range set.Points {
		p := &set.Points[i]
		properties := []geojson.Property{
			geojson.Text("name", p.Name), geojson.Text("description", p.Description), geojson.Number("northing", p.Northing),
			geojson.Number("easting", p.Easting), geojson.Number("elevation", p.Elevation), geojson.Text("unit", string(set.Unit)),
		}
		if p.Doubt != "" {
			properties = append(properties, geojson.Text("doubt", string(p.Doubt)), geojson.Text("doubt_reason", doubt.InWords(p.Doubt)))
		}
		if err := out.Point(geojson.Position{Longitude: p.Longitude.Float(), Latitude: p.Latitude.Float()}, properties...); err != nil {
			return fmt.Errorf("point %q: %w", p.Name, err)
		}
	}
	return out.Close()
}

// transform sets the latitude and longitude of each grid point.
func transform(ctx context.Context, set *pointSet) error {
	var (
		installed bool
		unitM     survey.Number
	)
	pool := set.request.Store.Pool()
	err := pool.QueryRow(ctx, `SELECT to_regnamespace('gis') IS NOT NULL`).Scan(&installed)
	if err == nil && !installed {
		return errNoPostGIS
	}
	if err == nil {
		err = pool.QueryRow(ctx, `SELECT gis.metres_per_unit($1)`, set.EPSG).Scan(&unitM)
	}
	if err != nil {
		return fmt.Errorf("look up EPSG:%d: %w", set.EPSG, err)
	}
	if unitM.Blank() {
		return fmt.Errorf("%w: PostGIS knows no grid of eastings and northings as EPSG:%d", ErrNoGeography, set.EPSG)
	}
	northings, eastings := make([]float64, len(set.Points)), make([]float64, len(set.Points))
	for i := range set.Points {
		at := set.Points[i].Convert(set.Unit, survey.Metre)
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
		WHERE northing + easting <> 'NaN'`, set.EPSG, northings, eastings)
	_, err = pgx.ForEachRow(rows, []any{&place, &latitude, &longitude}, func() error {
		set.Points[place-1].Latitude, set.Points[place-1].Longitude = latitude, longitude
		return nil
	})
	if err != nil {
		return fmt.Errorf("transform from EPSG:%d: %w", set.EPSG, err)
	}
	return nil
}
