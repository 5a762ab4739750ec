// Package fieldsim simulates field work on a site whose coordinates are known,
// so that tests can compare results with the truth.
//
// It imports nothing of this module. A mistake in a reader or in the reduction
// therefore cannot be repeated here by sharing code.
//
// [Survey] gives a [Job]: a log of setups and pointings that belongs to no
// format, with each point's true position and the most that noise can have
// moved it. A [Collector] writes the log as a file. [Level] does the same for
// a line of levels. The same arguments always give the same work.
//
// Lengths are in metres and angles in degrees. The site is flat: no correction
// for curvature, scale or atmosphere applies.
package fieldsim
