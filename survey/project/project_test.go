package project_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"fieldbook/survey"
	"fieldbook/survey/project"
)

func TestStatusOf(t *testing.T) {
	t.Parallel()
	type status = project.Status[string]
	// Each job is named for its records; "ab2" is a second download of "ab".
	records := map[string]string{"a": "a", "ab": "ab", "ab2": "ab", "abc": "abc"}
	for name, test := range map[string]struct{ decided, want map[string]status }{
		"the longest wins": {nil, map[string]status{"a": {SupersededBy: "abc"}, "ab2": {SupersededBy: "abc"}, "abc": {}}},
		"a withdrawal brings back the one before": {
			map[string]status{"abc": {Withdrawn: true}},
			map[string]status{"a": {SupersededBy: "ab2"}, "ab": {SupersededBy: "ab2"}, "ab2": {}},
		},
		"downloads share a withdrawal": {
			map[string]status{"abc": {Withdrawn: true}, "ab": {Withdrawn: true}},
			map[string]status{"a": {}, "ab2": {Withdrawn: true}},
		},
		"a date passes on, not back": {
			map[string]status{"ab": {RedatedTo: 7}},
			map[string]status{"a": {SupersededBy: "abc"}, "abc": {RedatedTo: 7}},
		},
		"a mark does not make a loop": {
			map[string]status{"abc": {SupersededBy: "ab2"}},
			map[string]status{"abc": {SupersededBy: "ab2"}, "ab2": {}},
		},
	} {
		for job, want := range test.want {
			var self project.Revision[string]
			var all []project.Revision[string]
			for other, content := range records {
				r := project.Revision[string]{
					Job: other, Earlier: len(content) <= len(records[job]), Later: len(content) >= len(records[job]),
					Content: content, Rank: fmt.Append(nil, len(content), other), Decided: test.decided[other],
				}
				if all = append(all, r); other == job {
					self = r
				}
			}
			if got := project.StatusOf(self, all); got != want {
				t.Errorf("%s: job %s is %+v, want %+v", name, job, got, want)
			}
		}
	}
}

func TestMarksOfAPrefixAreAPrefixEvenIfItIsCutOff(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var short, long survey.Trail
		for i := range 1 + r.IntN(500) {
			short.Add(fmt.Sprint(i))
			long.Add(fmt.Sprint(i))
		}
		short.Add("cut o")
		for range 1 + r.IntN(100) {
			long.Add("cut off")
		}
		if marks := short.Marks(); len(marks) == 0 || !bytes.HasPrefix(long.Marks(), marks) {
			t.Fatalf("%d records against %d", short.Len(), long.Len())
		}
	}
}

func TestAnOfferRestsOnlyOnShallowerLoans(t *testing.T) {
	t.Parallel()
	known := survey.Known
	north := func(line, setup int, from, to string) survey.Observation {
		return survey.Observation{Line: line, Setup: setup, Station: from, Target: to, Kind: survey.Reduced, Role: survey.SideShot,
			Azimuth: known(0), HorizontalDistance: known(10), VerticalDistance: known(0)}
	}
	// Point 5 is shot from station 1, and then again from station 2.
	job := &survey.Job{
		Format: survey.RW5, Kind: survey.SurveyJob, Unit: survey.Metre,
		Setups:       []survey.Setup{{Line: 1, Station: "01"}, {Line: 3, Station: "2"}},
		Observations: []survey.Observation{north(2, 1, "01", "5"), north(4, 2, "2", "5"), north(5, 2, "2", "6")},
	}
	offers := project.Borrow(job, map[string]project.Loan{
		"1": {At: survey.Coordinates{Northing: known(1000), Easting: known(0)}, Unit: survey.Foot},
		"2": {At: survey.Coordinates{Northing: known(500), Easting: known(0)}, Unit: survey.Metre, Depth: 3},
	}, survey.DefaultTolerance(), &survey.Findings{})
	var got []string
	for _, o := range offers {
		got = append(got, fmt.Sprint(o.Name, " at ", math.Round(o.Northing.Float()*10)/10, " depth ", o.Depth))
	}
	if want := "[5 at 314.8 depth 1 6 at 510 depth 4]"; fmt.Sprint(got) != want {
		t.Errorf("offers %v, want %s", got, want)
	}
}
