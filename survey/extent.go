package survey

// Extent is a bounding box: in degrees of longitude and latitude, unless its
// holder says that it is on a grid. The zero Extent is empty.
type Extent struct {
	West  Number
	South Number
	East  Number
	North Number
}

// Add widens e to hold a position, unless a part of it is blank.
func (e *Extent) Add(x, y Number) {
	if x.Blank() || y.Blank() {
		return
	}
	east, north := x.Float(), y.Float()
	e.West, e.East = Known(min(east, e.West.Or(east))), Known(max(east, e.East.Or(east)))
	e.South, e.North = Known(min(north, e.South.Or(north))), Known(max(north, e.North.Or(north)))
}

// Extent returns the bounds of a job's sonar or GNSS positions. Base stations
// do not count: one from a network may be a day's walk from the work.
func (j *Job) Extent() Extent {
	if j.Sonar != nil {
		return j.Sonar.Extent
	}
	var e Extent
	for i := range j.Fixes {
		if f := &j.Fixes[i]; !f.Base {
			e.Add(f.Longitude, f.Latitude)
		}
	}
	return e
}
