package vertobs

import (
	"fmt"
	"strings"
	"testing"

	"fieldbook/survey"
)

type spot struct {
	Code         survey.Code
	Line, Column int
}

func spots(findings []survey.Finding) []spot {
	var list []spot
	for _, f := range findings {
		list = append(list, spot{f.Code, f.Line, f.Column})
	}
	return list
}

func TestSamples(t *testing.T) {
	t.Parallel()
	_, findings := read(t, sample(t, mainSample))
	same(t, findings, nil)
	_, findings = read(t, sample(t, laterSample))
	same(t, spots(findings), []spot{{"equipment-elsewhere", 11, 20}, {"equipment-elsewhere", 11, 32}})
}

// Each slip gives just these findings, at these columns.
func TestSlipsAreCaught(t *testing.T) {
	t.Parallel()
	clean := sample(t, mainSample)
	punched := func(line, column int, text string) string { return overpunch(clean, line, column, text) }
	for _, tt := range []struct {
		name, content string
		want          []spot
	}{
		{"mistyped elevation", punched(19, 52, "57.33851"), []spot{{"elevation-mismatch", 19, 52}}},
		{"mistyped distance", punched(19, 42, "2.54"), []spot{{"distance-mismatch", 19, 42}}},
		{"mistyped single running", punched(85, 68, "-4.435"), []spot{{"elevation-mismatch", 81, 52}}},
		{"ends of a backward running swapped", punched(51, 17, "00070008"), []spot{{"swapped-ssn", 51, 17}}},
		{"ends of a crossing swapped", punched(52, 17, "00070006"), []spot{{"swapped-ssn", 52, 17}}},
		{"SSNs of two marks swapped", overpunch(punched(20, 11, "0005"), 21, 11, "0004"), []spot{
			{"broken-abstract", 20, 11}, {"broken-abstract", 37, 17}, {"swapped-ssn", 39, 17}}},
		{"SSN of no mark", punched(85, 21, "0021"), []spot{
			{"distance-mismatch", 81, 42}, {"elevation-mismatch", 81, 52}, {"broken-abstract", 82, 11}, {"broken-abstract", 85, 17}, {"unknown-ssn", 85, 21}}},
		{"section out of tolerance", overpunch(punched(50, 68, "22.87270"), 51, 68, "-22.86630"), []spot{{"section-misclosure", 51, 68}}},
		{"loop out of tolerance", overpunch(punched(86, 68, "20.070"), 82, 52, "196.140"), []spot{{"loop-misclosure", 86, 68}}},
		{"rejection left out", punched(31, 36, " "), []spot{
			{"elevation-mismatch", 19, 52}, {"rejection-advice", 30, 68}}},
		{"sight imbalance", punched(50, 49, " 7100 6868"), []spot{{"sight-imbalance", 50, 49}}},
		{"collimation", punched(25, 65, "-.120"), []spot{{"large-collimation", 25, 65}}},
		{"loose tolerance", punched(53, 42, "8.0"), []spot{{"loose-tolerance", 53, 42}}},
		{"serial with a leading zero", punched(25, 32, "0270311"), []spot{{"similar-serial", 25, 32}, {"equipment-elsewhere", 25, 32}}},
		{"rods of two units", punched(78, 70, "CM"), []spot{{"mixed-rod-units", 83, 43}}},
		{"uncalibrated rods of another unit", punched(25, 29, "300A-1     300A-2     "), []spot{
			{"distance-mismatch", 18, 42}, {"distance-mismatch", 19, 42}, {"equipment-elsewhere", 25, 32}, {"equipment-elsewhere", 25, 43}}},
		{"stadia factor of a later day", punched(76, 70, "20000215"), []spot{{"equipment-elsewhere", 83, 20}}},
		{"two values for one day", overpunch(punched(15, 28, "980317"), 15, 46, "0.5    .004"+strings.Repeat(" ", 23)+"9"), []spot{{"equipment-conflict", 14, 14}}},
		{"excess against intervals", punched(9, 46, "0.120"), []spot{{"calibration-disagrees", 9, 46}}},
		{"interval of another length", punched(10, 47, "1"), []spot{{"calibration-disagrees", 10, 47}}},
		{"century left out", punched(9, 80, " "), []spot{{"time-inferred", 9, 80}}},
		{"required field", punched(2, 57, "    "), []spot{{"blank-columns", 2, 57}}},
		{"peg test without a time", punched(25, 71, "    "), []spot{{"blank-columns", 25, 71}}},
		{"no length at all", punched(84, 59, "       "), []spot{{"blank-columns", 84, 49}}},
		{"reserved column", punched(8, 75, "X"), []spot{{"irregular-card", 8, 73}}},
		{"beyond the card", punched(3, 80, " 17"), []spot{{"irregular-card", 3, 81}}},
		{"decimal comma", punched(18, 52, "68,"), []spot{{"irregular-card", 18, 52}}},
		{"letter for a digit", punched(18, 52, "68.9O492"), []spot{{"unreadable-columns", 18, 52}}},
		{"unknown unit", punched(18, 50, "KM"), []spot{{"unexpected-value", 18, 50}, {"unreadable-columns", 18, 52}}},
		{"zone J", punched(50, 25, "J"), []spot{{"unexpected-value", 50, 25}}},
		{"61 minutes", punched(18, 70, "61"), []spot{{"unreadable-columns", 18, 68}}},
		{"30 February", punched(1, 73, "20000230"), []spot{{"unreadable-columns", 1, 73}}},
		{"running of another day", punched(50, 11, "000111"), []spot{{"dates-disagree", 50, 11}}},
		{"crossing after the line ended", punched(52, 11, "000212"), []spot{{"dates-disagree", 52, 11}}},
		{"correction of another time", punched(27, 25, "0821"), []spot{{"stray-correction", 27, 11}}},
		{"two names for one SSN", punched(59, 15, "X"), []spot{{"ambiguous-mark", 59, 15}}},
		{"title out of order", punched(4, 8, "13"), []spot{{"card-order", 4, 7}}},
		{"calibration without its rod", without(clean, 13), []spot{{"card-order", 13, 14}, {"card-order", 14, 14}}},
		{"runnings without a set", without(clean, 83), []spot{{"card-order", 83, 7}, {"card-order", 84, 7}, {"card-order", 85, 7}}},
		{"repeated running", strings.Replace(clean, "000870*CF*", "000865"+strings.Split(clean, "\n")[85][6:]+"\n000870*CF*", 1), []spot{{"repeated-running", 87, 68}}},
		{"sequence", punched(5, 1, "000030"), []spot{{"card-sequence", 5, 1}}},
		{"another job code at the end", punched(87, 8, "CG"), []spot{{"unterminated-data-set", 87, 8}}},
		{"tab", punched(27, 36, "\t"), []spot{{"unusable-card", 27, 36}}},
		{"cut off in a number", clean[:85*81+70], []spot{{"broken-abstract", 82, 11}, {"unterminated-data-set", 86, 7}, {"unusable-card", 86, 70}}},
	} {
		t.Run(tt.name, func(t *testing.T) {
			t.Parallel()
			_, findings := read(t, tt.content)
			got, want := map[spot]bool{}, map[spot]bool{}
			for i, s := range spots(findings) {
				got[s] = true
				if !strings.Contains(findings[i].Message, "cc ") {
					t.Errorf("%q names no columns", findings[i].Message)
				}
			}
			for _, s := range tt.want {
				want[s] = true
			}
			same(t, got, want)
		})
	}
}

func TestLostRecordsCostWhatDependsOnThem(t *testing.T) {
	t.Parallel()
	for _, garble := range []string{"*4O*", "*40*\t"} {
		job, _ := read(t, overpunch(sample(t, mainSample), 34, 7, garble))
		for _, r := range job.Leveling.Runnings {
			if lost := r.Line > 34 && r.Line < 45 || r.Crossing; lost != (r.SetLine == 0) {
				t.Errorf("%q: the running of line %d has the set of line %d", garble, r.Line, r.SetLine)
			}
		}
		same(t, fmt.Sprint(len(job.Records), len(job.Leveling.Runnings)), "87 23")
	}
}
