package vertobs

import (
	"cmp"
	"math"
	"strings"

	"fieldbook/survey"
)

// lastAssumedYear stands in for the creation of a data set that has no dates
// with a century at all.
const lastAssumedYear = 2049

// nearestYear returns the year ending in yy that is nearest to another.
func nearestYear(yy, near int) int {
	return yy + 100*int(math.Round(float64(near-yy)/100))
}

// latestYear returns the last year ending in yy that is not after another.
func latestYear(yy, until int) int { return until - (until-yy)%100 }

// middleYear returns the year in which a line was half done, or 0 if it has no dates.
func middleYear(line *survey.LevelLine) int {
	return (cmp.Or(line.Began, line.Ended).Year() + cmp.Or(line.Ended, line.Began).Year()) / 2
}

// workDate reads a date of the *40* series, which has no century: it takes the
// one nearest to the dates of the line.
func (d *dataSet) workDate(c *card) survey.Date {
	return c.date("date", func(yy int) int {
		if middle := middleYear(d.currentLine(c)); middle != 0 {
			return nearestYear(yy, middle)
		}
		year := latestYear(yy, cmp.Or(d.created.Year(), lastAssumedYear))
		d.assume(c, "date", "is taken to be in %d, since its line has no dates", year)
		return year
	})
}

// calibrationYear completes the year of a calibration. Old lines are keyed long
// after they were leveled, so the date of the data set is only a limit.
func (d *dataSet) calibrationYear(c *card, yy int) int {
	line := d.currentLine(c)
	until := d.created.Year()
	if until == 0 && line.Ended != 0 {
		until = line.Ended.Year() + 1 // rods are calibrated again after a season
	}
	year := latestYear(yy, cmp.Or(until, lastAssumedYear))
	if middle := middleYear(line); middle != 0 {
		year = min(year, nearestYear(yy, middle))
	}
	if year < earliestYear {
		year += 100
	}
	return year
}

// stadiaDate reads the date of a *20* record. The chapter's text makes it yymmdd
// and its example ccyymmdd, and either may lack its day, so 200101 has two
// meanings. It is yymmdd if that is nearer to the end of the line's work, and not after it.
func (d *dataSet) stadiaDate(c *card) survey.Date {
	text, ended := c.text("date"), cmp.Or(d.currentLine(c).Ended, d.created)
	short, isShort := parseDate(text, func(yy int) int { return d.calibrationYear(c, yy) })
	long, isLong := parseDate(strings.TrimRight(c.cut(c.column("date")), " "), nil)
	switch {
	case !isShort:
		return c.date("date", nil)
	case !isLong:
		c.flag(irregularCard, "date", "has no century, and is read as %s", short)
	case short.Overlaps(0, ended) && apart(short, ended) < apart(long, ended):
		c.flag(ambiguousDate, "date", "is read as %s, which is yymmdd; as ccyymmdd it would be %s", short, long)
	default:
		d.assume(c, "date", "is read as %s, which is ccyymmdd; as yymmdd it would be %s", long, short)
		return long
	}
	return short
}

func apart(a, b survey.Date) int { return max(a.Year()-b.Year(), b.Year()-a.Year()) }
