package web

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fieldbook/ingest"
	"fieldbook/ingest/queue"
	"fieldbook/internal/archivetest"
	"fieldbook/internal/pgtest"
	"fieldbook/store"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// office is an archive of a test's own.
type office struct {
	store    *store.Store
	pipeline *ingest.Pipeline
	queue    *queue.Queue
}

const sizeLimit = 8 << 20

func newOffice(t *testing.T) *office {
	t.Helper()
	return newOfficeAt(t, archivetest.URL(t))
}

func newOfficeAt(t *testing.T, url string) *office {
	t.Helper()
	s, err := store.Open(t.Context(), url)
	must(t, err)
	t.Cleanup(s.Close)
	o := &office{store: s, pipeline: &ingest.Pipeline{Store: s, Limits: ingest.Limits{FileBytes: sizeLimit}}}
	o.queue, err = queue.New(o.pipeline, queue.Options{})
	must(t, err)
	return o
}

// background runs work until the test and its subtests have ended.
func background(t *testing.T, work func(context.Context) error) {
	t.Helper()
	ctx, cancel := context.WithCancel(context.WithoutCancel(t.Context()))
	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	t.Cleanup(func() {
		cancel()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
}

func submission(project, name, content string) ingest.Submission {
	return ingest.Submission{
		Arrival: store.Arrival{Channel: store.FromPath, Origin: "test", Name: name, Project: project},
		Path:    name,
		Open:    func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil },
	}
}

func (o *office) ingest(t *testing.T, project, name, content string) ingest.Result {
	t.Helper()
	results, err := o.pipeline.Ingest(t.Context(), submission(project, name, content))
	must(t, err)
	return results[0]
}

func (o *office) token(t *testing.T, name string, scopes ...store.Scope) string {
	t.Helper()
	secret, err := o.store.CreateToken(t.Context(), name, scopes)
	must(t, err)
	return secret
}

func samplePath(t *testing.T, name string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join("..", "testdata", "samples", name))
	must(t, err)
	return path
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

func sample(t *testing.T, name string) string {
	t.Helper()
	return contentOf(t, samplePath(t, name))
}

// rw5 returns a job in metres, dated after the samples, with those records.
func rw5(name string, records ...string) string {
	return "JB,NM" + name + ",DT06-03-2024,TM10:00:00\r\nMO,AD0,UN1,SF1.00000000,EC0,EO0.0,AU0\r\n" + strings.Join(records, "\r\n") + "\r\n"
}

// grid returns a job of that many points, a metre apart in rows of 400 from N 1000, E 5000.
func grid(count int) string {
	points := make([]string, count)
	for i := range points {
		points[i] = fmt.Sprintf("SP,PN%d,N %d,E %d,EL0", i+1, 1000+i/400, 5000+i%400)
	}
	return rw5("GRID", points...)
}

// recheck moves the samples' point 104 by 40 mm north and 30 mm west, so by 50 mm.
var recheck = rw5("RECHECK", "SP,PN104,N 1030.2900,E 5060.4700,EL100.6400,--BM BRASS CAP")

// visitor is a client of one site. It follows no redirect.
type visitor struct {
	url    string
	client *http.Client
	header http.Header
}

// serve starts a site on loopback. Each wrap may stand between it and its listener.
func (o *office) serve(t *testing.T, opts Options, wraps ...func(net.Listener) net.Listener) visitor {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	transport := &http.Transport{ForceAttemptHTTP2: true}
	v := visitor{url: "http://" + listener.Addr().String(), header: http.Header{"Accept": {"text/html,*/*"}}, client: &http.Client{
		Transport: transport, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	if opts.Certificate != nil {
		opts.Certificate, transport.TLSClientConfig = testCertificate()
		v.url = "https://" + listener.Addr().String()
	}
	for _, wrap := range wraps {
		listener = wrap(listener)
	}
	opts.Store, opts.Queue = o.store, o.queue
	background(t, func(ctx context.Context) error { return Serve(ctx, listener, opts) })
	t.Cleanup(transport.CloseIdleConnections)
	return v
}

// overTLS, as Options.Certificate, asks serve for a certificate that the visitor trusts.
var overTLS = new(tls.Certificate)

func testCertificate() (*tls.Certificate, *tls.Config) {
	lender := httptest.NewTLSServer(nil)
	defer lender.Close()
	return &lender.TLS.Certificates[0], &tls.Config{RootCAs: lender.Client().Transport.(*http.Transport).TLSClientConfig.RootCAs}
}

func (v visitor) with(name, value string) visitor {
	v.header = v.header.Clone()
	v.header.Set(name, value)
	return v
}

func (v visitor) bearing(secret string) visitor { return v.with("Authorization", "Bearer "+secret) }

// answer is a response that has been read.
type answer struct {
	status int
	header http.Header
	body   string
}

func (v visitor) request(t *testing.T, method, path string, body io.Reader) *http.Request {
	t.Helper()
	r, err := http.NewRequestWithContext(t.Context(), method, v.url+path, body)
	must(t, err)
	r.Header = v.header.Clone()
	if host := r.Header.Get("Host"); host != "" {
		r.Host = host
	}
	return r
}

// try returns what came, even if the response broke off.
func (v visitor) try(r *http.Request) (answer, error) {
	response, err := v.client.Do(r)
	if err != nil {
		return answer{}, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return answer{response.StatusCode, response.Header, string(body)}, err
}

func (v visitor) do(t *testing.T, method, path, body string) answer {
	t.Helper()
	a, err := v.try(v.request(t, method, path, strings.NewReader(body)))
	must(t, err)
	return a
}

// want makes a request that must have that status, and those parts in its answer.
func (v visitor) want(t *testing.T, status int, method, path, body string, parts ...string) answer {
	t.Helper()
	a := v.do(t, method, path, body)
	if a.status != status {
		t.Fatalf("%s %s: status %d, want %d\n%s", method, path, a.status, status, a.body)
	}
	for _, part := range parts {
		if !strings.Contains(a.body, part) {
			t.Errorf("%s %s: missing %q in:\n%s", method, path, part, a.body)
		}
	}
	return a
}

func (v visitor) get(t *testing.T, path string, parts ...string) answer {
	t.Helper()
	return v.want(t, http.StatusOK, http.MethodGet, path, "", parts...)
}

func decode[Value any](t *testing.T, a answer) (value Value) {
	t.Helper()
	if err := json.Unmarshal([]byte(a.body), &value); err != nil {
		t.Fatalf("%v in %s", err, a.body)
	}
	return value
}

// await polls a ticket until it is finished.
func (v visitor) await(t *testing.T, accepted answer) queue.Report {
	t.Helper()
	for ; ; time.Sleep(20 * time.Millisecond) {
		if report := decode[queue.Report](t, v.get(t, accepted.header.Get("Location"))); report.State.Finished() {
			return report
		}
	}
}
