package survey

// Extent is a bounding box: in degrees of longitude and latitude, unless its
// holder says that it is on a grid. The zero Extent is empty.
type Extent struct {
	West  Number `json:"west"`
	South Number `json:"south"`
	East  Number `json:"east"`
	North Number `json:"north"`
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
