package echogram

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"testing"
	"time"

	"fieldbook/internal/corpus"
	"fieldbook/internal/sditest"
	"fieldbook/internal/sditest/sdiread"
	"fieldbook/survey"
)

// plot is a drawn echogram, looked at by part of the width and by depth.
type plot struct {
	image.Image
	depthM float64
}

func drawn(t *testing.T, line *survey.Sonar, opts Options) plot {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, line, opts); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&out)
	if err != nil {
		t.Fatal(err)
	}
	if size := picture.Bounds().Size(); size != image.Pt(opts.Width, opts.Height) {
		t.Fatalf("the picture is %v", size)
	}
	return plot{picture, opts.MaxDepthM}
}

func (p plot) at(part, depthM float64) color.RGBA {
	size := p.Bounds().Size()
	x := marginLeft + int(part*float64(size.X-marginLeft-marginRight))
	y := marginTop + int(depthM/p.depthM*float64(size.Y-marginTop-marginBottom))
	return color.RGBAModel.Convert(p.At(x, y)).(color.RGBA)
}

// darkness returns the mean, from 0 to 1, along a depth in a part of the line.
func (p plot) darkness(from, to, depthM float64) float64 {
	const steps = 50
	sum := 0.0
	for i := range steps {
		sum += 1 - float64(p.at(from+(to-from)*float64(i)/steps, depthM).G)/255
	}
	return sum / steps
}

// In the flat part of the real line the recorder puts the bed at 5.6 m.
func TestRealBedStandsOutOnEveryChannel(t *testing.T) {
	t.Parallel()
	line := sdiread.Job(t, corpus.Read(t, sditest.RealLine)).Sonar
	for khz, bedM := range map[float64]float64{200: 5.7, 50: 5.75, 24: 5.85} {
		p := drawn(t, line, Options{KHz: khz, Width: 800, Height: 600, MaxDepthM: 9})
		water, bed, below := p.darkness(0.56, 0.74, 5), p.darkness(0.56, 0.74, bedM), p.darkness(0.56, 0.74, 8)
		if bed < 0.5 || water > 0.25 || below > 0.25 {
			t.Errorf("%g kHz: darkness of water %.2f, bed %.2f, below %.2f", khz, water, bed, below)
		}
	}
}

func TestLongLineWithPicks(t *testing.T) {
	t.Parallel()
	records := sditest.Pings(30000)
	picks := &survey.Picks{Surface: survey.PreImpoundmentBottom, Unit: survey.DepthInFeet, DraftM: survey.Known(1), SoundSpeed: survey.Known(3000)}
	for i := range records {
		r := &records[i]
		r.Samples[r.DepthPnt] = 32768
		r.DepthPnt, r.DepthRl, r.Samples[40] = 100, 2, 60000 // a layer at 1.1 m
		if i < len(records)/2 {
			// 6.096 m on the pick's scale is 0.5 + 5.096/2 on the line's.
			picks.Rows = append(picks.Rows, survey.Pick{RecordedNumber: r.TraceNum, Depth: survey.Known(20)})
		} else {
			r.DepthPnt, r.DepthRl, r.Samples[40] = 0, -3047.6953, 32768
		}
	}
	file, _ := sditest.File(0x43, records)
	p := drawn(t, sdiread.Job(t, file).Sonar, Options{Width: minWidth, Height: 400, MaxDepthM: 3.5, Picks: []*survey.Picks{picks}})
	for _, c := range []struct {
		depthM float64
		colour color.RGBA
	}{{2, recordedColour}, {3.048, originalColour}} {
		if first, second := p.at(0.25, c.depthM), p.at(0.75, c.depthM); first != c.colour || second == c.colour {
			t.Errorf("at %g m: %v then %v; only the first half has a line", c.depthM, first, second)
		}
	}
	if first, second := p.darkness(0, 0.45, 1.1), p.darkness(0.55, 1, 1.1); first < 0.8 || second > 0.2 {
		t.Errorf("the layer has darkness %.2f then %.2f; only the first half has it", first, second)
	}
}

func TestScantLinesCanBeDrawn(t *testing.T) {
	t.Parallel()
	empty := sditest.Ping(1)
	empty.Samples = nil
	for _, records := range [][]sditest.Record{{empty}, sditest.Pings(1)} {
		for _, label := range []string{sditest.Label, "UNDATED!"} {
			file, _ := sditest.File(0x43, records)
			copy(file, label)
			drawn(t, sdiread.Job(t, file).Sonar, Options{Width: minWidth, Height: minHeight})
		}
	}
}

func TestImpossibleOptionsAreRefused(t *testing.T) {
	t.Parallel()
	file, _ := sditest.File(0x43, sditest.Pings(3))
	for _, opts := range []Options{{Width: 1}, {Height: 1 << 30}, {MaxDepthM: -1}, {KHz: 12}} {
		if Write(io.Discard, sdiread.Job(t, file).Sonar, opts) == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
}

// Damage that the reader cannot notice reaches the picture. With no bottom
// there is no depth to check rate, speed and draft against.
func TestAbsurdHeadersCanBeDrawn(t *testing.T) {
	t.Parallel()
	for _, change := range []func(*sditest.Record){
		func(r *sditest.Record) { r.Rate = 1 },
		func(r *sditest.Record) { r.Rate = math.MaxInt32 },
		func(r *sditest.Record) { r.Spdos = math.MaxInt16 },
		func(r *sditest.Record) { r.Draft = -999 },
		func(r *sditest.Record) { r.Draft = 999 },
		func(r *sditest.Record) { r.Time = time.Duration(-r.TraceNum*11+72) * time.Hour },
	} {
		records := sditest.Pings(6)
		for i := range records {
			records[i].DepthRl, records[i].DepthPnt = -1, 0
			change(&records[i])
		}
		file, _ := sditest.File(0x43, records)
		drawn(t, sdiread.Job(t, file).Sonar, Options{Width: minWidth, Height: minHeight})
	}
}
