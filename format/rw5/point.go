package rw5

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"fieldbook/survey"
)

const deletionMark = "Deleted Point"

// No specification gives a deletion's wording, so its label and its ending may vary.
var (
	deletionLabel = regexp.MustCompile(`(?i)^(\(s\)|s\b)?\s*(IDs?\b(\(s\))?)?\s*:?`)
	deletionEnd   = regexp.MustCompile(`(?i)\s(from\s|on DT)`)
)

func (r *reader) addPoint(v survey.PointVersion) *survey.PointVersion {
	r.noteStored(v.Name)
	r.job.Points = append(r.job.Points, v)
	return &r.job.Points[len(r.job.Points)-1]
}

func (r *reader) noteStored(point string) {
	if r.stored != nil {
		r.stored[survey.PointKey(point)] = true
	}
}

// point adds the version that the current record states.
func (r *reader) point(source survey.Source) *survey.PointVersion {
	v := r.addPoint(survey.PointVersion{Line: r.line, Name: r.rec.value("PN"), Source: source})
	r.fill((*pointRow)(v))
	r.block.point = len(r.job.Points)
	return v
}

func (r *reader) storedPoint() {
	source := survey.Stored
	if r.rec.kind == "AP" {
		source = survey.Adjusted
	}
	v := r.point(source)
	v.Spelling = r.spell((*pointRow)(v))
}

func (r *reader) deletedPoint() {
	r.addPoint(survey.PointVersion{Line: r.line, Name: r.rec.value("PN"), Source: survey.Deletion})
}

func (r *reader) depth() {
	r.job.Depths = append(r.job.Depths, survey.Depth{Line: r.line, Name: r.rec.value("PN"), Depth: r.get("DZ"), WaterElevation: r.get("WE")})
}

// deletion reads the rest of "Deleted Point ID(s): 7,10-12 from the coordinate
// file on DT03-04-2024 at TM10:15:00".
func (r *reader) deletion(text string) {
	r.block = block{}
	list, when := text[len(deletionLabel.FindString(text)):], ""
	if end := deletionEnd.FindStringIndex(list); end != nil {
		list, when = list[:end[0]], list[end[0]:]
	}
	var at survey.Moment
	if _, when, ok := cutFold(when, "DT"); ok {
		date, timeOfDay, _ := cutFold(when, " at TM")
		at.Local = r.localTime(trim(date), trim(timeOfDay))
		r.clock.note(stamp{line: r.line, at: at})
	}
	seen := map[string]bool{}
	for item := range strings.SplitSeq(strings.ReplaceAll(list, ";", ","), ",") {
		for _, point := range r.expand(trim(item)) {
			if key := survey.PointKey(point); !seen[key] {
				seen[key] = true
				r.addPoint(survey.PointVersion{Line: r.line, Name: point, Source: survey.Deletion, Time: at})
			}
		}
	}
	if len(seen) == 0 {
		r.findings.Add(badComment.At(r.line, "the deletion names no point of this job"))
	}
}

// expand returns the points that an item of a list means: itself, names parted
// by blanks, or those of a range such as 10-12 that the job has stored.
func (r *reader) expand(item string) []string {
	const mostExpanded = 2_000_000 // in one job, to bound the time it can take
	from, to, _ := strings.Cut(strings.Replace(item, " to ", "-", 1), "-")
	first, errFirst := strconv.ParseUint(trim(from), 10, 31)
	last, errLast := strconv.ParseUint(trim(to), 10, 31)
	switch {
	case item == "":
		return nil
	case r.isStored(item):
		return []string{item}
	case errFirst != nil || errLast != nil || last < first:
		return r.namesIn(item)
	case r.expanded+int(last-first) > mostExpanded:
		r.findings.Add(badComment.At(r.line, "the range %s is too wide to follow; its points are not deleted", item))
		return nil
	}
	r.expanded += int(last - first)
	var points []string
	for n := first; n <= last; n++ {
		if point := strconv.FormatUint(n, 10); r.stored[point] {
			points = append(points, point)
		}
	}
	return points
}

func (r *reader) isStored(point string) bool { return r.stored[survey.PointKey(point)] }

// namesIn returns the names in an item that is no stored point itself. One word
// may be control from the coordinate file. Several must all be known, or they
// are more likely a remark of the crew's.
func (r *reader) namesIn(item string) []string {
	words := strings.Fields(item)
	if len(words) > 1 && slices.ContainsFunc(words, func(word string) bool { return !r.isStored(word) }) {
		r.findings.Add(badComment.At(r.line, "%.40q is no point of this job, and is not deleted", item))
		return nil
	}
	return words
}

// cutFold is strings.Cut for a separator in any letter case.
func cutFold(text, separator string) (before, rest string, found bool) {
	for i := 0; i+len(separator) <= len(text); i++ {
		if strings.EqualFold(text[i:i+len(separator)], separator) {
			return text[:i], text[i+len(separator):], true
		}
	}
	return text, "", false
}
