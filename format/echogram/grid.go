package echogram

import (
	"math"
	"slices"
	"time"

	"fieldbook/survey"
)

const (
	// tracesPerColumn is enough to quieten the noise. The samples of further
	// traces are not read.
	tracesPerColumn = 16
	// envelopeSamples is the least that a cell averages. A raw waveform is
	// sampled about four times a cycle, and would otherwise show as stripes.
	envelopeSamples = 4
)

// grid is a channel reduced to columns of traces and rows of depth.
type grid struct {
	columns  []column
	rows     int
	depthM   float64
	power    []float32 // summed over the traces read, column after column
	surfaces []surface // the recorded bottom first
}

type column struct {
	trace int       // its first
	time  time.Time // of its first
	read  int       // how many traces' samples it sums
}

// surface is a line to draw over the echoes.
type surface struct {
	picks  *survey.Picks // nil for the recorded bottom
	picked survey.Profile
	sum    []float64 // of the depths in each column
	count  []int
}

func newGrid(columns, rows int, depthM float64, picked []*survey.Picks) *grid {
	g := &grid{columns: make([]column, columns), rows: rows, depthM: depthM, power: make([]float32, columns*rows)}
	for _, picks := range append([]*survey.Picks{nil}, picked...) {
		s := surface{picks: picks, sum: make([]float64, columns), count: make([]int, columns)}
		if picks != nil {
			s.picked = picks.Profile()
		}
		g.surfaces = append(g.surfaces, s)
	}
	return g
}

// depthAt returns the surface's depth on the scale of a trace, or NaN.
func (s *surface) depthAt(t *survey.Trace) float64 {
	if s.picks == nil {
		return t.BottomM().Float()
	}
	// A pick marks an echo, whatever draft and speed DepthPic was given.
	return s.picked.DepthM(t.RecordedNumber, survey.Known(t.SoundSpeed())).Float() - s.picks.DraftM.Float() + t.DraftM.Float()
}

func (g *grid) fill(line *survey.Sonar, channel survey.Channel) error {
	rest, err := restLevel(line, channel)
	if err != nil {
		return err
	}
	var samples survey.Samples
	var energy []float64
	stride, index := max(channel.Traces/len(g.columns)/tracesPerColumn, 1), 0
	for t, err := range line.ChannelTraces(channel) {
		if err != nil {
			return err
		}
		x := min(index*len(g.columns)/channel.Traces, len(g.columns)-1)
		if index%stride == 0 {
			if samples, err = line.ReadSamples(t, samples); err != nil {
				return err
			}
			energy = accumulate(energy[:0], t, samples, rest)
			g.addEchoes(x, t, energy)
		}
		g.addSurfaces(x, t)
		index++
	}
	return nil
}

// restLevel returns the word at which a bipolar channel rests, which may be
// hundreds of counts from the middle: the median of its first traces.
func restLevel(line *survey.Sonar, channel survey.Channel) (float64, error) {
	const enough = 100_000
	var words []uint16
	var samples survey.Samples
	for t, err := range line.ChannelTraces(channel) {
		if err == nil {
			samples, err = line.ReadSamples(t, samples)
		}
		if err != nil {
			return 0, err
		}
		for i := range samples.Len() {
			words = append(words, samples.Word(i))
		}
		if len(words) >= enough {
			break
		}
	}
	if len(words) == 0 {
		return 0, nil
	}
	slices.Sort(words)
	return float64(words[len(words)/2]), nil
}

// accumulate appends the energy of the samples before each index, and of all.
func accumulate(energy []float64, t *survey.Trace, samples survey.Samples, rest float64) []float64 {
	if t.Options&survey.Bipolar == 0 {
		rest = 0
	}
	total := 0.0
	for i := range samples.Len() {
		energy = append(energy, total)
		swing := float64(samples.Word(i)) - rest
		total += swing * swing
	}
	return append(energy, total)
}

func (g *grid) addEchoes(x int, t *survey.Trace, energy []float64) {
	c := &g.columns[x]
	if c.read++; c.read == 1 {
		c.trace, c.time = t.Number, t.Time
	}
	// before reads energy between its entries, so that a picture with more
	// rows than samples is smooth.
	last := float64(len(energy) - 1)
	before := func(at float64) float64 {
		whole, part := math.Modf(at)
		return energy[int(whole)]*(1-part) + energy[int(min(whole+1, last))]*part
	}
	perRow := g.depthM / float64(g.rows) / t.SpacingM()
	top, half := -t.SampleDepthM(0)/t.SpacingM(), max(perRow, envelopeSamples)/2
	cells := g.power[x*g.rows:][:g.rows]
	for y := range cells {
		if middle := top + (float64(y)+0.5)*perRow; middle >= 0 && middle < last {
			from, to := max(middle-half, 0), min(middle+half, last)
			cells[y] += float32(max(before(to)-before(from), 0) / (to - from))
		}
	}
}

func (g *grid) addSurfaces(x int, t *survey.Trace) {
	for i := range g.surfaces {
		s := &g.surfaces[i]
		if depth := s.depthAt(t); !math.IsNaN(depth) {
			s.sum[x] += depth
			s.count[x]++
		}
	}
}

// shades turns the powers into shades from 0 to 1, by decibels, and returns
// them. The quiet end is the channel's own noise, so that no gain need be set.
func (g *grid) shades() []float32 {
	const mostSorted = 200_000
	var levels []float32
	stride := len(g.power)/mostSorted + 1
	for i, power := range g.power {
		if power > 0 {
			g.power[i] = float32(math.Log1p(float64(power) / float64(g.columns[i/g.rows].read)))
			if i%stride == 0 {
				levels = append(levels, g.power[i])
			}
		}
	}
	if len(levels) == 0 {
		return g.power
	}
	slices.Sort(levels)
	quiet, loud := levels[len(levels)/4], levels[len(levels)*998/1000]
	for i, level := range g.power {
		g.power[i] = min(max(level-quiet, 0)/max(loud-quiet, 1), 1)
	}
	return g.despeckle(g.power)
}

// despeckle fades what shows in one ping alone, which is mostly electrical
// noise. It leaves a trace of it, since a stump may be that narrow too.
func (g *grid) despeckle(shades []float32) []float32 {
	const kept = 0.3
	faded := slices.Clone(shades)
	for i := g.rows; i < len(shades)-g.rows; i++ {
		if beside := max(shades[i-g.rows], shades[i+g.rows]); shades[i] > beside && g.columns[i/g.rows].read == 1 {
			faded[i] = beside + kept*(shades[i]-beside)
		}
	}
	return faded
}
