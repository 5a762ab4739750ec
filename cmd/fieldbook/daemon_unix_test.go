//go:build unix

package main

import (
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"fieldbook/ingest/queue"
	"fieldbook/internal/await"
	"fieldbook/internal/pgtest"
)

// daemonProcess is fieldbook running in a process of its own.
type daemonProcess struct {
	t   *testing.T
	cmd *exec.Cmd
	log string
}

// spawn starts a command that runs until it is stopped or the test ends.
func (c *cli) spawn(args ...string) daemonProcess {
	c.t.Helper()
	log, err := os.CreateTemp(c.dir, ".log")
	if err != nil {
		c.t.Fatal(err)
	}
	defer log.Close()
	p := daemonProcess{c.t, exec.Command(os.Args[0], c.args(args...)...), log.Name()}
	p.cmd.Env, p.cmd.Stderr = append(os.Environ(), asProgram+"=1"), log
	if err := p.cmd.Start(); err != nil {
		c.t.Fatal(err)
	}
	c.t.Cleanup(func() {
		if p.cmd.ProcessState == nil {
			p.signal(syscall.SIGKILL)
		}
		if c.t.Failed() {
			c.t.Logf("the log of %q:\n%s", args, contentOf(c.t, p.log))
		}
	})
	return p
}

// signal waits for the process to end, and returns its exit status, or -1 if the signal ended it.
func (p daemonProcess) signal(s syscall.Signal) int {
	_ = p.cmd.Process.Signal(s) // if it has ended, its status says so
	_ = p.cmd.Wait()
	return p.cmd.ProcessState.ExitCode()
}

// terminate stops the process as a service manager does.
func (p daemonProcess) terminate() {
	p.t.Helper()
	if status := p.signal(syscall.SIGTERM); status != exitDone {
		p.t.Errorf("exit status %d after SIGTERM", status)
	}
}

// awaitLog returns the last group of the first match in the log.
func (p daemonProcess) awaitLog(pattern string) string {
	p.t.Helper()
	var match []string
	await.Until(p.t, pattern, func() bool {
		match = regexp.MustCompile(pattern).FindStringSubmatch(contentOf(p.t, p.log))
		return match != nil
	})
	return match[len(match)-1]
}

// awaitPage waits until a page has a status and holds every one of the parts.
func awaitPage(t *testing.T, url string, status int, parts ...string) {
	t.Helper()
	for _, part := range parts {
		await.Until(t, part, func() bool {
			response, err := http.Get(url)
			if err != nil {
				t.Fatal(err)
			}
			defer response.Body.Close()
			body, _ := io.ReadAll(response.Body)
			return response.StatusCode == status && strings.Contains(string(body), part)
		})
	}
}

func (c *cli) awaitFile(name string) {
	c.t.Helper()
	await.Until(c.t, name, func() bool {
		_, err := os.Stat(filepath.Join(c.dir, name))
		return err == nil
	})
}

func TestWatchOutlastsItsDatabase(t *testing.T) {
	t.Parallel()
	server := pgtest.Server(t)
	c := newCLIAt(t, server.URL)
	c.configure("settle: 50ms\nrescan: 200ms\nqueue: {lease: 2s}\ninboxes:\n- path: " + filepath.Join(c.dir, "in"))
	c.file("in/P/a.sdr", positions("A", 8))
	c.file("in/list.txt", "eggs")
	server.Stop()

	p := c.spawn("watch", "--metrics-listen", "127.0.0.1:0", "--log-format", "json")
	site := "http://" + p.awaitLog(`"address":"(.*?)"`)
	p.awaitLog("the database does not answer")
	awaitPage(t, site+"/healthz", http.StatusServiceUnavailable, "does not answer")
	awaitPage(t, site+"/metrics", http.StatusOK, "fieldbook_database_up 0")

	server.Start()
	c.awaitFile("in/done/P/a.sdr")
	c.awaitFile("in/rejected/list.txt")
	awaitPage(t, site+"/healthz", http.StatusOK, "ok")
	awaitPage(t, site+"/metrics", http.StatusOK, "fieldbook_database_up 1", `fieldbook_files_total{status="ingested"} 1`,
		`fieldbook_files_total{status="rejected"} 1`, `fieldbook_records_total{format="sdr"} 10`,
		`fieldbook_failures_total{kind="file"} 0`, `fieldbook_queue_files{state="waiting"} 0`, "fieldbook_queue_age_seconds 0")

	server.Crash()
	c.file("in/b.sdr", positions("B", 1))
	p.awaitLog("cannot take files for now")
	awaitPage(t, site+"/healthz", http.StatusServiceUnavailable, "does not answer")
	server.Start()
	c.awaitFile("in/done/b.sdr")
	p.terminate()
	jsonLines[map[string]any](t, contentOf(t, p.log))
}

func TestWorkerHandsBackItsFileOnSIGTERM(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.configure("settle: 50ms\nqueue: {grace: 100ms}")
	c.ok("db", "migrate")
	reached, release := c.stall(midLoad)
	inbox := filepath.Dir(c.file("in/a.sdr", positions("A", 1)))
	watcher := c.spawn("watch", inbox)
	reached()
	watcher.terminate()
	if got := jsonLines[queue.Ticket](t, c.ok("queue", "--json")); len(got) != 1 || got[0].State != queue.Waiting {
		t.Errorf("after SIGTERM: %+v", got)
	}
	release()

	// A worker has no inbox, and the file need not exist any more.
	if err := os.RemoveAll(inbox); err != nil {
		t.Fatal(err)
	}
	worker := c.spawn("worker")
	worker.awaitLog(`msg="file ingested" ticket=1 file=a.sdr`)
	worker.terminate()
}

func TestDaemonRestartsTheManagedServer(t *testing.T) {
	t.Parallel()
	server := pgtest.Server(t)
	c := newCLIAt(t, "")
	c.configure("settle: 50ms\nrescan: 200ms\nqueue: {lease: 1s}")
	p := c.spawn("watch", filepath.Dir(c.file("in/a.sdr", positions("A", 1))), "--data-dir", server.Dir)
	c.awaitFile("in/done/a.sdr")
	server.Crash()
	c.file("in/b.sdr", positions("B", 1))
	c.awaitFile("in/done/b.sdr")
	p.terminate()
}
