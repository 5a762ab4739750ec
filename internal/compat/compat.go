// Package compat holds today's code to two promises: that a program written
// against a release keeps working, and that what was stored with a release
// opens whole.
//
// Each file describes one side of a build as a [Surface], and [Broken] compares
// a release's with today's. The check that builds the releases and runs them is
// behind the build tag compat, since it needs the git history: see make compat.
package compat

import (
	"fmt"
	"slices"
)

// Release is a version that users have.
type Release struct {
	Commit string
	// EditedMigrations are the numbers of its migrations whose files may
	// differ from today's.
	EditedMigrations []int
}

// Releases lists every release. A new one adds a line, and none is removed.
var Releases = []Release{
	// Its migrations 10 to 16 were copies of River's, which River applies itself.
	{Commit: "80433ce", EditedMigrations: []int{10, 11, 12, 13, 14, 15, 16}},
}

// Surface is what a build offers to its users, and what it demands of them.
type Surface struct {
	// Offers gives each thing by a name that a person can read, with what must
	// stay the same about it, such as its type. "" agrees with any value.
	Offers map[string]string
	// Demands gives each thing that a caller must supply, with the name of the
	// offer that cannot be had without it.
	Demands map[string]string
}

// NewSurface returns an empty Surface.
func NewSurface() Surface {
	return Surface{Offers: map[string]string{}, Demands: map[string]string{}}
}

// Broken describes each change that could break a user of the release: an offer
// that is gone or different, or a new demand on an old offer.
func Broken(release, today Surface) []string {
	var breaks []string
	for name, was := range release.Offers {
		if is, kept := today.Offers[name]; !kept {
			breaks = append(breaks, name+": gone")
		} else if is != was && is != "" && was != "" {
			breaks = append(breaks, fmt.Sprintf("%s: was %s, is %s", name, was, is))
		}
	}
	for name, offer := range today.Demands {
		_, oldDemand := release.Demands[name]
		if _, oldOffer := release.Offers[offer]; oldOffer && !oldDemand {
			breaks = append(breaks, name+": newly required")
		}
	}
	slices.Sort(breaks)
	return breaks
}
