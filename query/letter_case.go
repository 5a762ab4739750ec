package query

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// What PostgreSQL knows of letter case depends on the database's locale, and
// under C it ends at Z. So the cases of a letter are worked out here.

// otherCases returns the letters that differ from r in case alone.
func otherCases(r rune) []rune {
	var others []rune
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		others = append(others, other)
	}
	return others
}

var likePattern = strings.NewReplacer(`\`, `\\`, "%", `\%`, "_", `\_`, "*", "%", "?", "_")

// matches returns a condition that text matches a pattern of * and ? in either
// letter case. It writes each letter of both as the pattern first has it.
func (s *selection) matches(text, pattern string) string {
	var from, to []rune
	as := map[rune]rune{}
	pattern = strings.Map(func(r rune) rune {
		if _, met := as[r]; !met {
			as[r] = r
			for _, other := range otherCases(r) {
				as[other], from, to = r, append(from, other), append(to, r)
			}
		}
		return as[r]
	}, pattern)
	return "translate(" + text + ", " + s.arg(string(from)) + ", " + s.arg(string(to)) + `) COLLATE "C" LIKE ` + s.arg(likePattern.Replace(pattern))
}

// spellings returns text with its letters beyond ASCII in each of their cases,
// for a look-up in an index that may not have folded them. If those would be too
// many, as in Cyrillic, it returns the ways in which names are usually written.
func spellings(text string) []string {
	const most = 64
	all := []string{""}
	for _, r := range text {
		cases := []rune{r}
		if r >= utf8.RuneSelf {
			cases = append(cases, otherCases(r)...)
		}
		if len(all)*len(cases) > most {
			return usualSpellings(text)
		}
		var longer []string
		for _, start := range all {
			for _, c := range cases {
				longer = append(longer, start+string(c))
			}
		}
		all = longer
	}
	return all
}

func usualSpellings(text string) []string {
	lower := []rune(strings.ToLower(text))
	sentence, title := slices.Clone(lower), slices.Clone(lower)
	sentence[0] = unicode.ToTitle(lower[0])
	for i, r := range lower {
		if i == 0 || !unicode.IsLetter(lower[i-1]) {
			title[i] = unicode.ToTitle(r)
		}
	}
	return []string{text, string(lower), strings.ToUpper(text), string(sentence), string(title)}
}
