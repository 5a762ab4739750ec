package main

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fieldbook/config"
	"fieldbook/ingest"
	"fieldbook/internal/ptytest"
)

// transmission is a job of one point as an SDR33 sends it, with the checksum
// of chapter 3 of its specification.
func transmission(job string) string {
	records := []string{
		"00NMSDR33 V04-04.02     11-Jun-24 15:42 111111",
		fmt.Sprintf("10NM%-16s121111", job),
		fmt.Sprintf("08KI%16s%-16s%-16s%-16s%-16s", "104", "4000.125", "2500.250", "61.500", "IRON PIN"),
	}
	sum := 0
	for _, b := range []byte(strings.Join(records, "")) {
		sum += int(b)
	}
	return fmt.Sprintf("\x02\r\n%s\r\n\x03%05d\r\n", strings.Join(records, "\r\n"), sum%65536)
}

func awaitSerial(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// upload runs send with args, and returns what the instrument receives up to its ETX line.
func (c *cli) upload(args ...string) string {
	c.t.Helper()
	instrument := ptytest.New(c.t)
	c.ok(append([]string{"send", instrument.Port, "--baud", "115200"}, args...)...)
	return instrument.Expect("\x03") + instrument.Expect("\r\n")
}

func TestCaptureThenSend(t *testing.T) {
	t.Parallel()
	c, instrument, job := newCLI(t), ptytest.New(t), transmission("CULVERT")
	instrument.Send("\xff\x00" + job)
	r := c.want(exitDone, "capture", instrument.Port, "--preset", "sdr", "--project", "Mill Creek")
	wantText(t, r.stderr, "listening at 1200 8N1", "  10NMCULVERT", "is valid")
	wantText(t, r.stdout, "ingested", "sdr job 1")
	if got := c.value("SELECT project, name FROM report.jobs"); got != "Mill Creek,CULVERT" {
		t.Errorf("jobs: %s", got)
	}
	if archived, sent := c.ok("export", "1"), c.upload("CULVERT"); archived != job || sent != job {
		t.Errorf("archived %q\nand sent %q,\nwant %q", archived, sent, job)
	}
	wantText(t, c.want(exitUsage, "send", instrument.Port, "1", "--as", "csv").stderr, "does not take")
}

func TestSendProjectControl(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", "--project", "Site", c.file("a.sdr", transmission("A")),
		c.file("b.rw5", "JB,NMB,DT06-12-2024,TM08:00:00\r\nMO,AD0,UN1,SF1.0,EC0,EO0.0,AU0\r\nSP,PNTBM,N 4100.500,E 2600.750,EL62.250,--NAIL\r\n"))

	other := newCLI(t)
	wantText(t, other.ok("check", other.file("sent.sdr", c.upload("--project", "Site"))), "sdr-checksum-valid")
	other.ok("ingest", filepath.Join(other.dir, "sent.sdr"))
	const want = "104,4000.125,2500.25,61.5\nTBM,4100.5,2600.75,62.25"
	if got := other.value("SELECT name, northing_m, easting_m, elevation_m FROM report.points ORDER BY name"); got != want {
		t.Errorf("the instrument received\n%s", got)
	}

	instrument := ptytest.New(t)
	r := c.pipe("", "send", instrument.Port, "--project", "Site", "--as", "sdr2x")
	if got := instrument.Collect(100 * time.Millisecond); r.status == exitDone || !strings.Contains(r.stderr, "TBM") || got != "" {
		t.Errorf("a name that does not fit gave %+v, and %q was sent", r, got)
	}
	wantText(t, c.upload("--project", "Site", "--as", "sdr2x", "--renumber"), "00NMSDR20", "4100.5")
}

func TestCaptureIsLoudAboutABadChecksum(t *testing.T) {
	t.Parallel()
	c, instrument := newCLI(t), ptytest.New(t)
	instrument.Send(strings.Replace(transmission("CULVERT"), "61.500", "61.400", 1))
	r := c.want(exitTroubled, "capture", instrument.Port, "--quiet", "--json")
	wantText(t, r.stderr, "*****", "CHECKSUM MISMATCH")
	wantText(t, r.stdout, `-damaged.sdr"`, `"status":"ingested"`)
}

func TestCaptureWithTheDatabaseDown(t *testing.T) {
	t.Parallel()
	c, instrument, job := newCLI(t), ptytest.New(t), transmission("CULVERT")
	instrument.Send(job)
	noServer := "postgres:///fieldbook?host=" + t.TempDir()
	r := c.want(exitFailed, "capture", instrument.Port, "--database-url", noServer)
	wantText(t, r.stderr, "is valid", "waiting safely in")
	wantText(t, c.ok("capture", "--recover"), "ingested")
	if got := c.ok("export", "1"); got != job {
		t.Errorf("archived %q", got)
	}
	wantText(t, c.want(exitDone, "capture", "--recover").stderr, "Nothing is waiting")
}

func TestCaptureSurvivesSignals(t *testing.T) {
	t.Parallel()
	for signal, reason := range map[os.Signal]string{os.Interrupt: "the capture was stopped", os.Kill: "went down"} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			c, instrument := newCLI(t), ptytest.New(t)
			part, _, _ := strings.Cut(transmission("CULVERT"), "\x03")
			program := exec.CommandContext(t.Context(), os.Args[0], c.args("capture", instrument.Port)...)
			program.Env = append(os.Environ(), asProgram+"=1")
			if err := program.Start(); err != nil {
				t.Fatal(err)
			}
			instrument.Send(part)
			awaitSerial(t, "the spool", func() bool {
				spooled, _ := filepath.Glob(filepath.Join(c.dir, ".data", "spool", "*.data"))
				return len(spooled) == 1 && contentOf(t, spooled[0]) == part
			})
			if err := program.Process.Signal(signal); err != nil {
				t.Fatal(err)
			}
			if err := program.Wait(); signal == os.Kill {
				c.want(exitTroubled, "capture", "--recover")
			} else if program.ProcessState.ExitCode() != exitTroubled {
				t.Errorf("after Ctrl-C: %v", err)
			}
			if got := c.ok("export", "1"); got != part {
				t.Errorf("archived %q", got)
			}
			wantText(t, c.value("SELECT message FROM report.findings WHERE code = 'transfer-incomplete'"), reason)
		})
	}
}

func TestConfiguredPortsKeepListening(t *testing.T) {
	t.Parallel()
	c, first, second := newCLI(t), ptytest.New(t), ptytest.New(t)
	c.configure(fmt.Sprintf("serial:\n- {port: %q, project: North, idle: 30s}\n- {port: %q, preset: sdr, project: South}\n",
		first.Port, second.Port))
	settings, err := config.Load(c.config, newRoot(&app{}).PersistentFlags())
	if err != nil {
		t.Fatal(err)
	}
	settings.DatabaseURL, settings.DataDir = c.url, c.dir
	a := &app{config: settings}
	defer a.close()
	ctx, stop := context.WithCancel(t.Context())
	var log bytes.Buffer
	ended := make(chan error, 1)
	go func() {
		ended <- a.listenOnSerialPorts(ctx, a.openPipeline, slog.New(slog.NewTextHandler(&log, nil)), func(ingest.Result) {})
	}()

	first.Send(transmission("A") + transmission("B"))
	second.Send(transmission("C"))
	awaitSerial(t, "three jobs", func() bool {
		return c.value("SELECT project, name FROM report.jobs ORDER BY name") == "North,A\nNorth,B\nSouth,C"
	})
	stop()
	if err := <-ended; err != nil {
		t.Error(err)
	}
	wantText(t, log.String(), "listening at 1200 8N1", "verdict=verified status=ingested")
}

func TestSerialMistakes(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	absent := filepath.Join(c.dir, "ttyUSB9")
	wantText(t, c.want(exitUsage, "capture").stderr, "name a PORT")
	wantText(t, c.want(exitUsage, "capture", absent, "--parity", "mark").stderr, "unknown parity")
	wantText(t, c.want(exitFailed, "capture", absent).stderr, "no such port")
	c.configure(fmt.Sprintf("serial:\n- {port: %q, buad: 1200}\n", absent))
	wantText(t, c.want(exitFailed, "capture", "--configured").stderr, "serial[0].buad")
	c.configure(fmt.Sprintf("serial:\n- {port: %q, idle: 30}\n", absent))
	wantText(t, c.want(exitFailed, "capture", "--configured").stderr, "give one such as 30s")
}
