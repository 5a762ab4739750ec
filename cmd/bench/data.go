//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"fieldbook/internal/sditest"
)

// A maker writes a realistic job of some size. The seed tells jobs apart.
// Makers stream, because a child process's peak memory starts at its parent's.
type maker func(w io.Writer, size, seed int)

// file makes a file below the run's folder, and returns its path.
func (b *bench) file(name string, write maker, size, seed int) string {
	path := filepath.Join(b.dir, name)
	check(os.MkdirAll(filepath.Dir(path), 0o777))
	f := must(os.Create(path))
	w := bufio.NewWriter(f)
	write(w, size, seed)
	check(w.Flush())
	check(f.Close())
	return path
}

// folder makes a folder of jobs, with seeds from first on.
func (b *bench) folder(name string, write maker, jobs, size, first int) string {
	for seed := first; seed < first+jobs; seed++ {
		b.file(filepath.Join(name, fmt.Sprintf("job%06d", seed)), write, size, seed)
	}
	return filepath.Join(b.dir, name)
}

var codes = []string{"EP", "CL", "TOP BANK", "TOE", "FENCE", "TREE OAK", "MH SAN", "GND", "BLDG COR", "PP"}

func randomFor(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func dayFor(seed int) time.Time {
	return time.Date(1996, 1, 1, 8, 0, 0, 0, time.UTC).AddDate(0, 0, seed%10000)
}

// sdrPositions writes an SDR33 job of stored positions, framed, with its checksum.
func sdrPositions(w io.Writer, count, seed int) {
	random, sum := randomFor(seed), 0
	record := func(format string, args ...any) {
		line := fmt.Sprintf(format, args...)
		for i := range len(line) {
			sum += int(line[i])
		}
		fmt.Fprint(w, line, "\r\n")
	}
	date := dayFor(seed).Format("02-Jan-06 15:04")
	fmt.Fprint(w, "\x02\r\n")
	record("00NMSDR33 V04-04.02     %-16s113111", date)
	record("10NM%-16s121111", "JOB1")
	record("13TS%-60s", date)
	for n := 1; n <= count; n++ {
		record("08TP%16d%-16.4f%-16.4f%-16.4f%-16s", n,
			50000+2000*random.Float64(), 20000+2000*random.Float64(), 100+30*random.Float64(), codes[random.IntN(len(codes))])
	}
	fmt.Fprintf(w, "\x03%05d\r\n", sum%65536)
}

// shotsPerSetup is a morning's work.
const shotsPerSetup = 250

// rw5Shots writes an RW5 job of side shots from stations that only it has.
func rw5Shots(w io.Writer, count, seed int) {
	random := randomFor(seed)
	angle := func(from, span int) string {
		return fmt.Sprintf("%d.%02d%02d", from+random.IntN(span), random.IntN(60), random.IntN(60))
	}
	fmt.Fprintf(w, "JB,NMJOB1,DT%s\r\nMO,AD0,UN1,SF1.00000000,EC0,EO0.0,AU0\r\n", dayFor(seed).Format("01-02-2006,TM15:04:05"))
	station := ""
	for n := range count {
		if n%shotsPerSetup == 0 {
			station = fmt.Sprintf("S%d-%d", seed, n/shotsPerSetup+1)
			north, east := 50000+2000*random.Float64(), 20000+2000*random.Float64()
			fmt.Fprintf(w, "OC,OP%s,N %.5f,E %.5f,EL%.3f,--CP\r\n", station, north, east, 100+30*random.Float64())
			fmt.Fprintf(w, "LS,HI1.5520,HR1.8000\r\nBK,OP%s,BP%sB,BS%s,BC0.0000\r\n", station, station, angle(0, 360))
		}
		fmt.Fprintf(w, "SS,OP%s,FP%d,AR%s,ZE%s,SD%.4f,--%s\r\n", station, n+1, angle(0, 360), angle(85, 10),
			5+200*random.Float64(), codes[random.IntN(len(codes))])
	}
}

// levelLine writes a VERT OBS data set: one double-run line of that many marks,
// leveled with rods that have a new calibration in each job.
func levelLine(w io.Writer, marks, seed int) {
	const sectionsPerDay = 10
	random, sequence := randomFor(seed), 0
	card := func(format string, args ...any) {
		sequence += 10
		fmt.Fprintf(w, "%06d%-74s\r\n", sequence%1_000_000, fmt.Sprintf(format, args...))
	}
	start := dayFor(seed)
	end := start.AddDate(0, 0, marks/sectionsPerDay)
	card("*BM*VERTOBS %-48s88    %s", "BENCH", end.Format("20060102"))
	card("*10*L%-12d%s%sMM6.0 21TX       %-21s2B", 10000+seed, start.Format("20060102"), end.Format("20060102"), "BENCH")
	card("*20*231%-8s%-16s%-12s%-20s19950101100", "5001", "ZEISS", "NI1", "BENCH")
	for _, rod := range []string{"7001", "7002"} {
		card("*21*316%-8s%-16s%-12s%-20sHC2", rod, "KERN", "INVAR", "BENCH")
		card("*22*316%-8sNIST  %sC20.0.0080 A%-6.3f .004%23s%d", rod, start.Format("060102"), 0.02*random.Float64(), "", start.Year()/100%10)
	}
	rises, elevation := make([]float64, marks), 300.0
	for n := range marks {
		if n > 0 {
			rises[n] = math.Round(4e5*(random.Float64()-0.5)) / 1e5
		}
		elevation += rises[n]
		card("*30*%04d%-25sKM%-8.2fMT%-10.5f", n+1, fmt.Sprint("BM ", n+1), float64(n), elevation)
	}
	for n := 1; n < marks; n++ {
		day := start.AddDate(0, 0, (n-1)/sectionsPerDay).Format("060102")
		if (n-1)%sectionsPerDay == 0 {
			card("*40*%s231%-8sM316%-8s316%-8s150%11s.004 S0700", day, "5001", "7001", "7002", "")
		}
		const running = "*41*%s%04d%04dS%02d%sC18.019.001012H 5000 5000       MT%-10.5f"
		hour, slip := 8+(n-1)%sectionsPerDay, float64(random.IntN(100)-50)/1e5
		card(running, day, n, n+1, hour, fmt.Sprintf("00%02d25", hour), rises[n]+slip)
		card(running, day, n+1, n, hour, fmt.Sprintf("30%02d55", hour), -rises[n]+slip)
	}
	card("*BM*")
}

// sonarLine writes an SDI line whose samples, like real ones, do not compress.
func sonarLine(w io.Writer, traces, seed int) {
	const version = 0x43
	random, samples := randomFor(seed), make([]uint16, 2175)
	record, previous := sditest.Header(sditest.Label, version), 0
	for n := 1; ; n++ {
		if must(w.Write(record)); n > traces {
			return
		}
		for i := range samples {
			samples[i] = uint16(random.Uint32())
		}
		ping := sditest.Ping(n)
		ping.Samples = samples
		record = ping.Append(record[:0], version, previous)
		previous = len(record)
	}
}

// rw5Points is how many points rw5Shots gives: the shots and their stations.
func rw5Points(shots int) int { return shots + (shots+shotsPerSetup-1)/shotsPerSetup }
