//go:build compat

package compat

import (
	"bytes"
	"encoding/json"
	"io"
	"mime"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"time"
)

// site is a running 'fieldbook serve' that asks for tokens.
type site struct {
	user
	url  string
	stop func()
}

type answer struct {
	status int
	header http.Header
	body   []byte
}

var servingAt = regexp.MustCompile(`http://127\.0\.0\.1:\d+`)

func (u user) serve() site {
	u.t.Helper()
	log := must(os.Create(filepath.Join(u.t.TempDir(), "serve.log")))(u.t)
	cmd := u.command("serve", "--listen", "127.0.0.1:0", "--require-token")
	cmd.Stderr = log
	check(u.t, cmd.Start())
	s := site{user: u, stop: sync.OnceFunc(func() {
		_ = cmd.Process.Signal(os.Interrupt) // it may have ended
		_ = cmd.Wait()                       // its answers are judged, not how it ends
		log.Close()
	})}
	u.t.Cleanup(s.stop)
	u.until(func() (bool, string) {
		said := string(must(os.ReadFile(log.Name()))(u.t))
		s.url = servingAt.FindString(said)
		return s.url != "", "the site has not started: " + said
	})
	return s
}

func (u user) until(done func() (ok bool, whyNot string)) {
	u.t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(20 * time.Millisecond) {
		if ok, whyNot := done(); ok {
			return
		} else if time.Now().After(deadline) {
			u.t.Fatal(whyNot)
		}
	}
}

func (u user) freeAddress() string {
	u.t.Helper()
	listener := must(net.Listen("tcp", "127.0.0.1:0"))(u.t)
	defer listener.Close()
	return listener.Addr().String()
}

func (s site) ask(method, path, token string, body []byte) answer {
	s.t.Helper()
	request := must(http.NewRequestWithContext(s.t.Context(), method, s.url+path, bytes.NewReader(body)))(s.t)
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := http.DefaultClient.Do(request)
	check(s.t, err)
	defer response.Body.Close()
	return answer{response.StatusCode, response.Header, must(io.ReadAll(response.Body))(s.t)}
}

type ticket struct {
	State   string
	Results []struct{ Status string }
}

func (s site) ticket(path, token string) (found ticket) {
	s.t.Helper()
	check(s.t, json.Unmarshal(s.ask(http.MethodGet, path, token, nil).body, &found))
	return found
}

// wildcards fills a route's path from the archive that fill makes. A route is
// tried with a collector's job, a leveling job and a sonar line.
func wildcards(job string) *strings.Replacer {
	return strings.NewReplacer("{job}", job, "{$}", "", "{asset}", "site.css", "{file}", "1", "{project}", "Mill",
		"{point}", "104", "{kind}", "rod", "{serial}", "270312", "/search", "/search?q=mill")
}

// visit gets each of the routes, and offers the type of each good answer and
// its keys. It returns as well the routes that gave none.
func (s site) visit(routes Surface, token, ticket string) (pages Surface, unanswered []string) {
	s.t.Helper()
	pages = NewSurface()
	for route := range routes.Offers {
		pattern, ok := strings.CutPrefix(route, "GET ")
		if !ok || strings.Contains(pattern, " ") {
			continue
		}
		answered := false
		for _, job := range []string{"1", "4", "6"} {
			path := wildcards(job).Replace(strings.Replace(pattern, "/api/v1/submissions/{ticket}", ticket, 1))
			if _, seen := pages.Offers[path]; seen {
				continue
			}
			got := s.ask(http.MethodGet, path, token, nil)
			if got.status != http.StatusOK {
				continue
			}
			media, _, _ := mime.ParseMediaType(got.header.Get("Content-Type"))
			if pages.Offers[path], answered = media, true; media == "application/json" && !strings.HasSuffix(path, "/openapi.json") {
				check(s.t, pages.AddJSON(path, got.body))
			}
		}
		if !answered {
			unanswered = append(unanswered, route)
		}
	}
	return pages, unanswered
}

func (s site) openAPI() Surface {
	s.t.Helper()
	return must(OpenAPI(s.ask(http.MethodGet, "/api/v1/openapi.json", "", nil).body))(s.t)
}
