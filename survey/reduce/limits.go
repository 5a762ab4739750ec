package reduce

import (
	"math"

	"fieldbook/survey"
)

// Two pointings on one mark agree to within these, in ordinary work with an
// instrument in fair adjustment. The angles are in degrees.
const (
	pointingError = 1.0 / 60    // on either face
	sameFaceError = 40.0 / 3600 // free of collimation
	// pointingNoise is the most by which one face repeats its own reading.
	pointingNoise  = 20.0 / 3600
	centringErrorM = 0.005
)

// sightLength returns a distance in metres. A sight of unknown length is taken to be short.
func (r *reduction) sightLength(distance float64) float64 {
	const shortSightM, shortestM = 20, 0.5
	return max(survey.Known(distance*r.job.Unit.Metres()).Or(shortSightM), shortestM)
}

// angleLimit returns the largest angle that is no blunder over a distance.
func (r *reduction) angleLimit(distance float64) float64 {
	return pointingError + math.Atan2(centringErrorM, r.sightLength(distance))*radian
}

// directionLimit is angleLimit for directions that are free of collimation. It
// is narrower on a long sight, where a minute is more than the tolerance.
func (r *reduction) directionLimit(distance float64) float64 {
	return min(r.angleLimit(distance), max(sameFaceError, math.Atan2(r.opts.Tolerance.Horizontal, r.sightLength(distance))*radian))
}
