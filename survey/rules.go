package survey

// Rules say how the collectors that write a format decide which coordinates of
// a repeated point hold. They are data, so that they are stored with a job and
// serve again when its project lends it a station.
type Rules struct {
	// Recomputes says that shots follow their station when it gets new coordinates.
	Recomputes bool `json:"recomputes,omitempty"`
}
