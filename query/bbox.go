package query

import (
	"math"
	"strconv"
	"strings"
)

// BBox is an area in degrees. If West is greater than East, it spans longitude 180.
type BBox struct{ West, South, East, North float64 }

// ParseBBox reads "west,south,east,north", the order of GeoJSON and GDAL.
func ParseBBox(text string) (*BBox, error) {
	var b BBox
	parts, edges := strings.Split(text, ","), []*float64{&b.West, &b.South, &b.East, &b.North}
	if len(parts) != len(edges) {
		return nil, badRequest("write the box as WEST,SOUTH,EAST,NORTH in degrees, such as -97.8,30.2,-97.6,30.4")
	}
	for i, part := range parts {
		var err error
		if *edges[i], err = strconv.ParseFloat(strings.TrimSpace(part), 64); err != nil {
			return nil, badRequest("%q is not a number of degrees", part)
		}
	}
	// Each comparison is false for NaN.
	if math.Abs(b.West) <= 180 && math.Abs(b.East) <= 180 && -90 <= b.South && b.South <= b.North && b.North <= 90 {
		return &b, nil
	}
	return nil, badRequest("the order is WEST,SOUTH,EAST,NORTH: longitudes within 180, latitudes within 90, south first")
}

// narrow keeps the jobs whose extent meets the box.
func (b BBox) narrow(jobs *selection) {
	spans := [][2]float64{{b.West, b.East}}
	if b.West > b.East {
		spans = [][2]float64{{b.West, 180}, {-180, b.East}}
	}
	var meets []string
	var corners []any
	for _, span := range spans {
		meets = append(meets, "area && box(point(?, ?), point(?, ?))")
		corners = append(corners, span[0], b.South, span[1], b.North)
	}
	jobs.where("job_id IN (SELECT job_id FROM survey.extents WHERE "+strings.Join(meets, " OR ")+")", corners...)
}
