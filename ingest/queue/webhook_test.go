package queue

import (
	"encoding/base64"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"fieldbook/ingest"
	"fieldbook/internal/await"
	"fieldbook/store"
)

type call struct {
	header http.Header
	body   []byte
}

// receiver answers with the statuses in turn, and then with 204.
func receiver(t *testing.T, statuses ...int) (*httptest.Server, <-chan call) {
	t.Helper()
	calls := make(chan call, 10)
	var seen atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		calls <- call{r.Header, body}
		status := http.StatusNoContent
		if n := int(seen.Add(1)); n <= len(statuses) {
			status = statuses[n-1]
		}
		w.Header().Set("Location", "/elsewhere")
		w.WriteHeader(status)
	}))
	t.Cleanup(server.Close)
	return server, calls
}

func TestWebhookIsRetriedApartFromTheFile(t *testing.T) {
	t.Parallel()
	server, calls := receiver(t, http.StatusFound)
	submitter := newOffice(t, Options{Webhook: Webhook{URL: server.URL}})
	id := submitter.submit(creek, sample(t, creek))

	// A worker that knows only the database leaves the call for one that knows the webhook.
	stop := submitter.colleague(Options{}).work()
	submitter.await(id, Done)
	stop()
	submitter.work()
	must(t, submitter.Flush(t.Context()))
	if len(calls) == 0 {
		t.Error("Flush did not wait for the first try")
	}
	await.Until(t, "the call", func() bool { return submitter.count("queue.river_job WHERE state <> 'completed'") == 0 })

	if len(calls) != 2 {
		t.Fatalf("%d calls", len(calls))
	}
	refused, taken := <-calls, <-calls
	var report Report
	must(t, json.Unmarshal(taken.body, &report))
	if report.ID != id || report.State != Done || report.Attempts != 1 || report.Results[0].Status != ingest.Ingested {
		t.Errorf("got %s", taken.body)
	}
	if delivery := taken.header.Get("Fieldbook-Delivery"); delivery == "" || delivery != refused.header.Get("Fieldbook-Delivery") {
		t.Errorf("headers %v, then %v", refused.header, taken.header)
	}
}

func TestWebhookHearsOfAFailure(t *testing.T) {
	t.Parallel()
	server, calls := receiver(t)
	o := newOffice(t, Options{Attempts: 1, Webhook: Webhook{URL: server.URL}})
	o.breakLoads()
	o.work()
	o.await(o.submit(creek, sample(t, creek)), Failed)
	if body := string((<-calls).body); !strings.Contains(body, `"state":"failed"`) || !strings.Contains(body, `"results":[]`) {
		t.Errorf("got %s", body)
	}
}

func TestWebhookHearsOfAResultWithNoTicket(t *testing.T) {
	t.Parallel()
	server, calls := receiver(t)
	o := newOffice(t, Options{Webhook: Webhook{URL: server.URL}})
	o.work()
	o.Announce(store.FromSerial, ingest.Result{File: "ttyS0.sdr", Status: ingest.Ingested})
	var report Report
	must(t, json.Unmarshal((<-calls).body, &report))
	if report.ID != 0 || report.Channel != store.FromSerial || report.Status != ingest.Ingested || len(report.Results) != 1 {
		t.Errorf("got %+v", report)
	}
}

func TestWebhookSignsItsBodyAndHidesItsURL(t *testing.T) {
	t.Parallel()
	server, calls := receiver(t)
	hook := Webhook{URL: server.URL + "/private-token", Secret: "Jefe"}
	must(t, hook.post(t.Context(), 1, []byte("what do ya want for nothing?")))
	const want = "sha256=5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843" // RFC 4231, test case 2
	if got := (<-calls).header.Get("Fieldbook-Signature"); got != want {
		t.Errorf("signature %s", got)
	}
	rude := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }))
	defer rude.Close()
	hook.URL = rude.URL + "/private-token"
	if err := hook.post(t.Context(), 2, nil); err == nil || strings.Contains(err.Error(), "private-token") {
		t.Errorf("a receiver that hangs up: %v", err)
	}
}

// A restore leaves the queue out, so to the receiver it looks like a second archive.
func TestDeliveryIDsAreNotUsedAgainByAnEmptyQueue(t *testing.T) {
	t.Parallel()
	server, calls := receiver(t)
	var ids []string
	for range 2 {
		o := newOffice(t, Options{Webhook: Webhook{URL: server.URL}})
		o.work()
		o.Announce(store.FromSerial, ingest.Result{File: "ttyS0.sdr", Status: ingest.Ingested})
		header := (<-calls).header
		id := header.Get("Fieldbook-Delivery")
		if _, err := strconv.ParseInt(id, 10, 64); err != nil || id != header.Get("Webhook-Id") {
			t.Errorf("headers %v", header)
		}
		sent, _ := strconv.ParseInt(header.Get("Webhook-Timestamp"), 10, 64)
		if time.Since(time.Unix(sent, 0)).Abs() > 5*time.Minute {
			t.Errorf("headers %v", header)
		}
		ids = append(ids, id)
	}
	if ids[0] == ids[1] {
		t.Errorf("both deliveries have the id %s", ids[0])
	}
}

// The values are the test vector of the Standard Webhooks reference libraries.
func TestStandardWebhooksSignature(t *testing.T) {
	t.Parallel()
	const encodedKey, want = "MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw", "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="
	key, err := base64.StdEncoding.DecodeString(encodedKey)
	must(t, err)
	for _, secret := range []string{"whsec_" + encodedKey, string(key)} {
		header := Webhook{Secret: secret}.headers("msg_p5jXN8AQM9LWM0D4loKWxJek", time.Unix(1614265330, 0), []byte(`{"test": 2432232314}`))
		if header.Get("Webhook-Signature") != want || header.Get("Webhook-Timestamp") != "1614265330" {
			t.Errorf("secret %q: %v", secret, header)
		}
	}
}
