package sdr

import "fieldbook/survey"

// Rules follow the SDR's database. It keeps observations and works out a point
// when asked, from the latest coordinates of the station. A stated position
// holds over any observation.
var Rules = survey.Rules{Recomputes: true, CircleIsAzimuth: true}
