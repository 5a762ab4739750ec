package sditest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"
)

// LakeLabel names the line that Lake makes.
const LakeLabel = "24051402"

// The lake is an imaginary reservoir, crossed from bank to bank. Mud has
// filled the drowned river channel and thins out on the old flood plain.
const (
	lakeCycles  = 150
	lakeSamples = 300
	lakeRate    = 25000
	lakeSpeed   = 1480
	lakeDraft   = 0.4
	lakeSpacing = lakeSpeed / (2.0 * lakeRate)
)

// lakeBed returns the depths of the mud and of the old ground under it, at a
// part of the way across.
func lakeBed(part float64) (mud, ground float64) {
	bump := func(centre, width float64) float64 {
		off := (part - centre) / width
		return math.Exp(-off * off)
	}
	valley := 1.5 + 3.3*math.Pow(math.Sin(math.Pi*(0.02+0.96*part)), 0.8)
	mud = valley + 0.9*bump(0.6, 0.11) - 0.35*bump(0.27, 0.05) + 0.03*math.Sin(47*part)
	return mud, mud + 0.1 + 0.2*(valley-1.5) + 1.3*bump(0.61, 0.08) - 0.3*bump(0.27, 0.06) + 0.05*math.Sin(31*part)
}

// Lake returns a version 4.3 line across the lake, on three channels, with
// DepthPic files of its present and its pre-impoundment bottom.
func Lake() (bin, pic, pre []byte) {
	const header = "Depth\r\n%d\r\nMETERS\r\n 1.48000000000000E+0003\r\n 4.00000000000000E-0001\r\n 0.00000000000000E+0000\r\nTRUE\r\n2\r\n"
	const row = "%13.8f %13.8f %8.2f %d\r\n"
	bin, pic, pre = Header(LakeLabel, 0x43), fmt.Appendf(nil, header, 1), fmt.Appendf(nil, header, 2)
	noise := rand.New(rand.NewPCG(2024, 514))
	previous := 0
	for n := range 3 * lakeCycles {
		mud, ground := lakeBed(float64(n/3) / (lakeCycles - 1))
		r := lakeRecord(n, mud)
		r.Samples = lakeEcho(n%3, mud, ground, noise)
		start := len(bin)
		bin = r.Append(bin, 0x43, previous)
		previous = len(bin) - start
		pic = fmt.Appendf(pic, row, r.Longitude, r.Latitude, mud, r.TraceNum)
		pre = fmt.Appendf(pre, row, r.Longitude, r.Latitude, ground, r.TraceNum)
	}
	return bin, pic, pre
}

func lakeRecord(n int, mud float64) Record {
	elapsed := time.Duration(n) * 160 * time.Millisecond
	fix := math.Floor(elapsed.Seconds())
	east, north := 2.1*fix, 0.6*fix+3*math.Sin(fix/14)
	bottom := math.Round((mud - lakeDraft) / lakeSpacing)
	r := Record{
		TraceNum: int32(n + 1), Units: 1, SpdosUnits: 1, Spdos: lakeSpeed, Draft100: lakeDraft * 100, Draft: lakeDraft,
		DepthRl: float32(lakeDraft + bottom*lakeSpacing), DepthPnt: int16(bottom),
		Time: 10*time.Hour + 12*time.Minute + 20*time.Second + elapsed,
		Rate: lakeRate, KHz: []float32{200, 50, 24}[n%3], Transducer: uint8(n%3 + 1), Options: 1,
		// On the central meridian of UTM zone 14, where grid north is north.
		Longitude: -99 + east/95515, Latitude: 31 + north/110872, X: 500000 + 0.9996*east, Y: 3429601.98 + 0.9996*north,
	}
	if n == 0 {
		r.Event = " Recording " + LakeLabel
	}
	return r
}

// lakeEcho returns one trace. The first channel is an envelope that stops in
// the mud; the lower ones are waveforms that reach the old ground.
func lakeEcho(channel int, mud, ground float64, noise *rand.Rand) []uint16 {
	fade := []float64{0.16, 1.3, 3}[channel] // metres of mud in which an echo falls to 1/e
	pulse := []float64{0.08, 0.12, 0.18}[channel]
	echo := func(depth, from, length float64) float64 {
		if depth < from {
			return 0
		}
		return math.Exp((from - depth) / length)
	}
	samples := make([]uint16, lakeSamples)
	for i := range samples {
		depth := lakeDraft + float64(i)*lakeSpacing
		strength := 130 + 50000*echo(depth, 0.39, pulse) + []float64{26000, 13000, 7000}[channel]*echo(depth, mud, pulse) +
			echo(depth, mud, fade)*(1700+2500*echo(depth, (mud+ground)/2, pulse/2)) +
			19000*echo(ground, mud, fade)*echo(depth, ground, 1.6*pulse) +
			1200*echo(depth, 2*mud-lakeDraft, 2*pulse) // the bottom again, by way of the surface
		value := strength * (0.85*math.Sin(2.4*float64(i)) + 0.4*noise.NormFloat64())
		if channel == 0 {
			value = strength * math.Abs(0.9+0.3*noise.NormFloat64())
		}
		samples[i] = uint16(min(max(32768+[]float64{0, -700, -300}[channel]+value, 0), 65535))
	}
	return samples
}
