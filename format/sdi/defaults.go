package sdi

import (
	"math"

	"fieldbook/survey"
)

// transducerKHz holds the nominal frequencies of transducers 1 to 5.
var transducerKHz = [...]float64{200, 50, 24, 12, 3.5}

// complete gives t what its version does not record, as the maker's own
// readers do.
func (l *layout) complete(t *trace) {
	if l.version < withRate {
		t.Rate, t.KHz = 25000, survey.Known(transducerKHz[0])
		if l.resolutionCM > 0 {
			const halfSoundSpeedCM = 75000
			t.Rate = int32(math.Round(halfSoundSpeedCM / float64(l.resolutionCM)))
		}
	}
	if l.version < withTransducer {
		t.Transducer = nearestTransducer(t.KHz.Float())
		if l.version >= withRate {
			t.Options = survey.Bipolar
		}
	}
	if l.version < withGrid && holdsGrid(t) {
		t.X, t.Y, t.Longitude, t.Latitude = t.Longitude, t.Latitude, survey.Number{}, survey.Number{}
	}
	if l.version < withAntenna {
		// In single precision, as later versions store them.
		metres := func(hundredths int16) survey.Number {
			return survey.Known(float64(float32(float64(hundredths) / 100 * t.Unit.Metres())))
		}
		t.DraftM, t.TideM = metres(t.Draft100), metres(t.Tide100)
	}
}

func nearestTransducer(khz float64) uint8 {
	nearest := 0
	for i, nominal := range transducerKHz {
		if math.Abs(nominal-khz) < math.Abs(transducerKHz[nearest]-khz) {
			nearest = i
		}
	}
	return uint8(nearest + 1)
}

// holdsGrid reports whether longitude and latitude are really X and Y. Version
// 3.0 has no flag for it, so values that cannot be angles count too.
func holdsGrid(t *trace) bool {
	const noFixLongitude, noFixLatitude = 200, 100
	x, y := t.Longitude.Float(), t.Latitude.Float()
	if x == noFixLongitude && y == noFixLatitude {
		return false
	}
	return t.Options&survey.GridInPlace != 0 || math.Abs(x) > 360 && math.Abs(y) > 360
}
