package rw5

import "fieldbook/survey"

// Rules treat the file as the journal of the collector's coordinate file: the
// last point stored under a name holds, and nothing is recomputed afterwards.
var Rules = survey.Rules{ShotsReplace: true}
