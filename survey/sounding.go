package survey

import (
	"iter"
	"math"
	"time"
)

// Sounding is one measured depth.
type Sounding struct {
	Trace               int
	RecordedNumber      int32     // of the trace, to find its picks
	Time                time.Time // zero if unknown
	Longitude, Latitude Number
	Easting, Northing   Number
	DepthM              Number // below the water line
	ElevationM          Number // of the bottom, if the water level is known
}

// SoundingOptions are the corrections that turn recorded depths into
// soundings. The zero value applies none.
type SoundingOptions struct {
	// WaterLevelM is the elevation of the water line. It overrides RTK and the tide.
	WaterLevelM Number
	// SoundSpeed, in metres per second, replaces the recorder's.
	SoundSpeed Number
	// Interpolate places each sounding between the fixes before and after it,
	// by time. The recorder repeats a fix until the next arrives.
	Interpolate bool
}

// Soundings yields each measured depth once, in file order.
func (s *Sonar) Soundings(opts SoundingOptions) iter.Seq2[Sounding, error] {
	return func(yield func(Sounding, error) bool) {
		between := interpolator{yield: yield}
		for t, err := range s.Traces {
			switch {
			case err != nil:
				yield(Sounding{}, err)
				return
			case t.Suspect:
			case opts.Interpolate:
				if !between.add(opts.sounding(t), t.Sounding) {
					return
				}
			case t.Sounding && !yield(opts.sounding(t), nil):
				return
			}
		}
		between.flush()
	}
}

func (opts SoundingOptions) sounding(t *Trace) Sounding {
	s := Sounding{Trace: t.Number, RecordedNumber: t.RecordedNumber, Time: t.Time}
	s.DepthM = atSoundSpeed(t.BottomM(), t.DraftM, t.SoundSpeed(), opts.SoundSpeed)
	s.Longitude, s.Latitude = t.Position()
	s.Easting, s.Northing = t.GridPosition()
	s.ElevationM = Known(opts.WaterLevelM.Or(t.WaterLevelM().Float()) - s.DepthM.Float())
	return s
}

// atSoundSpeed returns a depth that was measured with one speed of sound as
// another makes it, if that is not blank. Sound does not travel the draft.
func atSoundSpeed(depthM, draftM Number, used float64, speed Number) Number {
	if speed.Blank() {
		return depthM
	}
	return Known(draftM.Float() + (depthM.Float()-draftM.Float())*speed.Float()/used)
}

const (
	// longestOutage is the widest gap between fixes over which a boat is
	// taken to have run straight.
	longestOutage = 10 * time.Second
	// mostWaiting bounds memory when a clock stands still.
	mostWaiting = 4096
)

// interpolator holds soundings back until the next fix arrives.
type interpolator struct {
	fix     Sounding // the first trace, of any channel, with the latest position
	waiting []Sounding
	yield   func(Sounding, error) bool
}

func (in *interpolator) add(s Sounding, wanted bool) bool {
	arrived := !s.Latitude.Blank() && (s.Longitude != in.fix.Longitude || s.Latitude != in.fix.Latitude) ||
		!s.Northing.Blank() && (s.Easting != in.fix.Easting || s.Northing != in.fix.Northing)
	if arrived {
		in.spread(s)
		in.fix = s
	}
	if (arrived || len(in.waiting) == mostWaiting) && !in.flush() {
		return false
	}
	if wanted {
		in.waiting = append(in.waiting, s)
	}
	return true
}

// spread moves the waiting soundings onto the way from the last fix to next.
func (in *interpolator) spread(next Sounding) {
	from, span := in.fix, next.Time.Sub(in.fix.Time)
	if from.Time.IsZero() || span <= 0 || span > longestOutage {
		return
	}
	for i := range in.waiting {
		s := &in.waiting[i]
		part := min(max(float64(s.Time.Sub(from.Time))/float64(span), 0), 1)
		along := func(a, b Number) float64 { return a.Float() + part*(b.Float()-a.Float()) }
		// The short way round, for a line that crosses 180 degrees.
		turn := math.Remainder(next.Longitude.Float()-from.Longitude.Float(), 360)
		if longitude := Known(math.Remainder(from.Longitude.Float()+part*turn, 360)); !longitude.Blank() {
			s.Longitude, s.Latitude = longitude, Known(along(from.Latitude, next.Latitude))
		}
		if easting := Known(along(from.Easting, next.Easting)); !easting.Blank() {
			s.Easting, s.Northing = easting, Known(along(from.Northing, next.Northing))
		}
	}
}

func (in *interpolator) flush() bool {
	for _, s := range in.waiting {
		if !in.yield(s, nil) {
			return false
		}
	}
	in.waiting = in.waiting[:0]
	return true
}

// earthRadiusM is the mean radius.
const earthRadiusM = 6371008.8

// GroundDistanceM returns the distance between two nearby positions, given in
// degrees. It is good to half a percent, which suits checks and plot axes.
func GroundDistanceM(longitude1, latitude1, longitude2, latitude2 float64) float64 {
	const radian = math.Pi / 180
	east := math.Remainder(longitude2-longitude1, 360) * math.Cos((latitude1+latitude2)/2*radian)
	return math.Hypot(east, latitude2-latitude1) * radian * earthRadiusM
}
