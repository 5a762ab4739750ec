package reduce

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"fieldbook/survey"
)

func (r *reduction) describeShift(to, from survey.Coordinates) string {
	horizontal, vertical := to.Shift(from)
	return r.describeMiss([parts]float64{horizontal.Float(), vertical.Float()})
}

func (r *reduction) describeMiss(miss [parts]float64) string {
	var words []string
	if !math.IsNaN(miss[plan]) {
		words = append(words, fmt.Sprintf("%.3f %s in plan", math.Abs(miss[plan]), r.job.Unit))
	}
	if !math.IsNaN(miss[height]) {
		words = append(words, fmt.Sprintf("%+.3f %s in height", miss[height], r.job.Unit))
	}
	return strings.Join(words, " and ")
}

// angle prints the size of an angle as the crew saw it.
func (r *reduction) angle(degrees float64) string {
	degrees = math.Abs(degrees)
	if unit := r.job.AngleUnit; unit == survey.Gon || unit == survey.Mil {
		return fmt.Sprintf("%.4f %s", degrees/unit.Degrees(), unit)
	}
	seconds := int(math.Round(degrees * 3600))
	return fmt.Sprintf("%d°%02d'%02d\"", seconds/3600, seconds/60%60, seconds%60)
}

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// names gathers the points that a message is about.
type names struct {
	first []string
	keys  map[string]bool
}

func (n *names) add(name string) {
	const mostNamed = 3
	if n.keys == nil {
		n.keys = map[string]bool{}
	}
	if key := survey.PointKey(name); !n.keys[key] {
		if n.keys[key] = true; len(n.first) < mostNamed {
			n.first = append(n.first, name)
		}
	}
}

func (n *names) count() int { return len(n.keys) }

func (n *names) String() string {
	if n.count() > len(n.first) {
		return strings.Join(slices.Concat(n.first, []string{"…"}), ", ")
	}
	return strings.Join(n.first, ", ")
}
