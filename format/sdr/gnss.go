package sdr

import (
	"cmp"
	"math"

	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

// RTK records were moved onto the job's grid by its last horizontal or vertical adjustment.
var rtkAdjusted = survey.Check{Code: "sdr-rtk-adjusted", Severity: survey.Info,
	Advice: "compare one point with the field book's own coordinates"}

// rtk follows a job's RTK records. They are on the receiver's own plane, and
// the job's last adjustments, wherever they stand, take all of them to the grid.
type rtk struct {
	base          int // position in Job.Setups, from 1
	baseLine      int // of the last base station
	baseAntenna   survey.Number
	antennaHeight survey.Number

	// Indexes of the rows that are still on the plane.
	points, setups, observations []int
	horizontal                   *similarity
	vertical                     *plane

	localDatum []survey.PointVersion // the lines and names of positions on the local datum
}

// similarity turns and scales about an origin, and then shifts.
type similarity struct {
	line                    int
	originNorth, originEast float64
	shiftNorth, shiftEast   float64
	rotation, scale         float64 // the rotation is counter-clockwise, in degrees
}

// plane is an inclined correction to heights.
type plane struct {
	line                            int
	originNorth, originEast         float64
	constant, slopeNorth, slopeEast float64
}

func (r *reader) readRTK(t *layout.Type) {
	g := &r.rtk
	switch t.Code {
	case "15":
		r.readBase()
		r.addFix(r.record.Text("point"), true, g.baseAntenna)
	case "16", "17":
		r.readBaseline(t)
		r.addFix(r.record.Text("target"), false, r.roverAntenna())
	case "18":
		g.points = append(g.points, len(r.job.Points))
		r.addFix(r.addPoint(survey.GNSS, r.coordinates()).Name, false, r.roverAntenna())
	case "21":
		g.vertical = &plane{r.line.Number, r.length("origin_northing").Or(0), r.length("origin_easting").Or(0),
			r.length("height_constant").Or(0), r.record.Number("slope_north").Or(0), r.record.Number("slope_east").Or(0)}
	case "50":
		g.horizontal = &similarity{r.line.Number, r.length("origin_northing").Or(0), r.length("origin_easting").Or(0),
			r.length("translation_north").Or(0), r.length("translation_east").Or(0),
			r.angle("rotation").Or(0), r.record.Number("scale_factor").Or(1)}
	case "57":
		g.antennaHeight = r.length("antenna_height")
	}
}

// roverAntenna returns the record's own antenna height, or else the one in force.
func (r *reader) roverAntenna() survey.Number {
	return cmp.Or(r.length("antenna_height"), r.rtk.antennaHeight)
}

// loseRTK lets an unreadable adjustment blank all that it would have moved.
func (r *reader) loseRTK(t *layout.Type) {
	switch g := &r.rtk; t.Code {
	case "15":
		r.setUpBase(survey.Setup{Unreadable: true}, survey.Number{})
		g.baseLine = 0
	case "21":
		g.vertical = &plane{constant: math.NaN()}
	case "50":
		g.horizontal = &similarity{rotation: math.NaN(), scale: math.NaN()}
	case "57":
		g.antennaHeight = survey.Number{}
	}
}

func (r *reader) setUpBase(s survey.Setup, antenna survey.Number) {
	g := &r.rtk
	s.Line = r.line.Number
	g.setups = append(g.setups, len(r.job.Setups))
	r.job.Setups = append(r.job.Setups, s)
	g.base, g.baseAntenna = len(r.job.Setups), antenna
}

func (r *reader) readBase() {
	at := r.coordinates()
	r.setUpBase(survey.Setup{Station: r.record.Text("point"), At: at}, r.length("antenna_height"))
	r.rtk.points = append(r.rtk.points, len(r.job.Points))
	r.addPoint(survey.Station, at)
	for _, name := range []string{"offset_distance", "offset_height"} {
		if r.record.Number(name).Or(0) != 0 {
			r.doubt(assumption, name, "the base antenna's %s was not applied: the specification does not define it", name)
		}
	}
}

// readBaseline gives an RTK observation as azimuth, distance and rise from
// mark to mark, the only form that can carry the adjustments.
func (r *reader) readBaseline(t *layout.Type) {
	g := &r.rtk
	g.observations = append(g.observations, len(r.job.Observations))
	o := r.addObservation(survey.Reduced, g.base)
	baseAntenna := survey.Number{}
	if g.base != 0 {
		base := &r.job.Setups[g.base-1]
		if base.Station == "" {
			base.Station = o.Station
		}
		if samePoint(base.Station, o.Station) {
			baseAntenna = g.baseAntenna
		}
	}
	if t.Code == "17" {
		o.Azimuth, o.HorizontalDistance, o.VerticalDistance = r.angle("azimuth"), r.length("horizontal_distance"), r.length("vertical_distance")
		return
	}
	o.InstrumentHeight, o.TargetHeight = baseAntenna, r.roverAntenna()
	o.SlopeDistance, o.Zenith, o.Azimuth = r.length("slope_distance"), r.angle("vertical"), r.angle("horizontal")
	sin, cos := sincos(o.Zenith.Float())
	o.HorizontalDistance = survey.Known(o.SlopeDistance.Float() * sin)
	o.VerticalDistance = survey.Known(o.SlopeDistance.Float()*cos + o.InstrumentHeight.Float() - o.TargetHeight.Float())
	if o.VerticalDistance.Blank() && !o.HorizontalDistance.Blank() {
		r.doubt(assumption, "antenna_height", "the antenna height of the base or the rover is unknown, so %s has no elevation", o.Target)
	}
}

func sincos(degrees float64) (sin, cos float64) { return math.Sincos(degrees * math.Pi / 180) }

func (r *reader) finishRTK() {
	g := &r.rtk
	for _, i := range g.points {
		r.job.Points[i].Coordinates = g.toGrid(r.job.Points[i].Coordinates)
	}
	for _, i := range g.setups {
		r.job.Setups[i].At = g.toGrid(r.job.Setups[i].At)
	}
	for _, i := range g.observations {
		g.turnToGrid(&r.job.Observations[i])
	}
	if h := g.horizontal; h != nil && h.line != 0 {
		r.findings.Add(rtkAdjusted.At(h.line, "the job's RTK records are turned by %.6f°, scaled by %g and shifted", h.rotation, h.scale))
	}
	if v := g.vertical; v != nil && v.line != 0 {
		r.findings.Add(rtkAdjusted.At(v.line, "the job's RTK heights are raised by %g and tilted", v.constant))
	}
}

func (g *rtk) toGrid(at survey.Coordinates) survey.Coordinates {
	north, east := at.Northing.Float(), at.Easting.Float()
	if v := g.vertical; v != nil {
		at.Elevation = survey.Known(at.Elevation.Float() + v.constant + v.slopeNorth*(north-v.originNorth) + v.slopeEast*(east-v.originEast))
	}
	if h := g.horizontal; h != nil {
		sin, cos := sincos(h.rotation)
		north, east = north-h.originNorth, east-h.originEast
		at.Northing = survey.Known(h.originNorth + h.shiftNorth + h.scale*(north*cos+east*sin))
		at.Easting = survey.Known(h.originEast + h.shiftEast + h.scale*(east*cos-north*sin))
	}
	return at
}

// turnToGrid does to a baseline what toGrid does to its two ends.
func (g *rtk) turnToGrid(o *survey.Observation) {
	distance := o.HorizontalDistance.Float()
	if v := g.vertical; v != nil {
		sin, cos := sincos(o.Azimuth.Float())
		o.VerticalDistance = survey.Known(o.VerticalDistance.Float() + distance*(v.slopeNorth*cos+v.slopeEast*sin))
	}
	if h := g.horizontal; h != nil {
		o.Azimuth, o.HorizontalDistance = onCircle(o.Azimuth.Float()-h.rotation), survey.Known(distance*h.scale)
	}
	if o.VerticalDistance.Blank() {
		o.Zenith = survey.Number{} // or reduction would make a rise of it, without the antennas
	}
}
