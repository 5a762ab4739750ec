package query

import (
	"regexp"
	"strings"

	"fieldbook/survey"
)

// PointFilter narrows a list of points. Empty fields do not.
//
// A pattern matches the whole text in either letter case; * stands for any
// characters and ? for one. A point must match one pattern of each list.
type PointFilter struct {
	// Names also takes ranges of numbers, such as 100-199.
	Names        []string
	Descriptions []string
	// SoundOnly leaves out the points that have a doubt, and DoubtfulOnly the others.
	SoundOnly, DoubtfulOnly bool
}

var numberRange = regexp.MustCompile(`^(\d{1,18})-(\d{1,18})$`)

// apply adds the filter's conditions; key is the column of names as they are compared.
func (f PointFilter) apply(s *selection, key string) {
	var names, descriptions []string
	for _, pattern := range f.Names {
		// A point may really be called 1-2, so a range is tried as a name too.
		names = append(names, s.matches(key, survey.PointKey(pattern)))
		if ends := numberRange.FindStringSubmatch(pattern); ends != nil {
			names = append(names, "CASE WHEN "+key+" ~ '^[0-9]{1,18}$' THEN "+key+"::bigint END BETWEEN "+
				s.arg(ends[1])+"::text::bigint AND "+s.arg(ends[2])+"::text::bigint")
		}
	}
	for _, pattern := range f.Descriptions {
		descriptions = append(descriptions, s.matches("coalesce(description, '')", pattern))
	}
	for _, either := range [][]string{names, descriptions} {
		if either != nil {
			s.where(strings.Join(either, " OR "))
		}
	}
	if f.SoundOnly {
		s.where("doubt IS NULL")
	}
	if f.DoubtfulOnly {
		s.where("doubt IS NOT NULL")
	}
}
