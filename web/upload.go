package web

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"fieldbook/format"
	"fieldbook/ingest"
	"fieldbook/ingest/queue"
	"fieldbook/query"
	"fieldbook/store"
	"fieldbook/survey"
)

// longestName bounds, in bytes, the name of a file and of its project.
const longestName = 255

// sender begins the origin of each file that the caller's token submits.
func (c *call) sender() string {
	if c.token == nil {
		return ""
	}
	return fmt.Sprintf("token %d (%s) at ", c.token.ID, c.token.Name)
}

// submit streams a file into the archive and the queue. Its size is 0 if not known.
func (c *call) submit(name, project string, body io.Reader, size int64) (queue.ID, error) {
	// Some clients send the folder too.
	name, project = name[strings.LastIndexAny(name, `/\`)+1:], strings.TrimSpace(project)
	if max(len(name), len(project)) > longestName {
		return 0, refuse(http.StatusBadRequest, "the name of a file or project may have %d bytes", longestName)
	}
	hints := survey.Hints{Encoding: c.text(encodingParam), DateOrder: survey.DateOrder(c.text(dateOrderParam)), TimeZone: c.text(zoneParam)}
	if err := format.CheckHints(hints); err != nil {
		return 0, refuse(http.StatusBadRequest, "%v", err)
	}
	host, _, _ := net.SplitHostPort(c.r.RemoteAddr)
	id, err := c.site.Queue.Submit(c.ctx, ingest.Submission{
		Arrival: store.Arrival{Channel: store.FromUpload, Origin: c.sender() + host, Name: cmp.Or(name, "upload"), Project: project, Hints: hints},
		Sender:  ingest.Sender{Decision: c.decision(""), SubmitOnly: !c.may(store.MayEdit)},
		Size:    size,
		Open:    func() (io.ReadCloser, error) { return io.NopCloser(body), nil },
	})
	partCutOff := errors.Is(err, ingest.ErrUnreadable) && errors.Is(err, io.ErrUnexpectedEOF)
	if partCutOff || err != nil && c.w.broken() {
		return 0, refuse(http.StatusBadRequest, "the upload stopped before its end, and nothing of this file was kept")
	}
	if err == nil {
		c.noteWrite()
	}
	return id, err
}

func (c *call) upload() (queue.Report, error) {
	if mediaType, _, _ := mime.ParseMediaType(c.r.Header.Get("Content-Type")); strings.HasPrefix(mediaType, "multipart/") ||
		c.r.Header.Get("Content-Encoding") != "" {
		return queue.Report{}, refuse(http.StatusUnsupportedMediaType, "send the file's own bytes as the body, as curl --data-binary @FILE does")
	}
	id, err := c.submit(c.text(fileNameParam), c.text(projectParam), c.w, max(c.r.ContentLength, 0))
	if err != nil {
		return queue.Report{}, err
	}
	c.w.Header().Set("Location", fmt.Sprintf("%s/submissions/%d", apiRoot, id))
	ticket, err := c.site.Queue.Ticket(c.ctx, id)
	return ticket.Report(), err
}

// uploadForm serves browsers that run no script. The form puts the project before the files.
func (c *call) uploadForm() error {
	_, params, _ := mime.ParseMediaType(c.r.Header.Get("Content-Type"))
	var (
		parts   = multipart.NewReader(c.w, params["boundary"])
		project []byte
		sent    int
	)
	for {
		part, err := parts.NextPart()
		ended := err == io.EOF //nolint:errorlint // a wrapped EOF means that the form was cut off
		if err == nil && part.FormName() == projectParam.name {
			project, err = io.ReadAll(io.LimitReader(part, longestName+1))
		}
		switch {
		case ended && sent == 0:
			return refuse(http.StatusBadRequest, "choose a file to send")
		case ended && c.may(store.MayRead):
			return c.redirect("/queue")
		case ended:
			return c.renderAs(http.StatusAccepted, "sent", "Sent", sent)
		case err != nil:
			return refuse(http.StatusBadRequest, "the form cannot be read after %s: %v", plural(sent, "file"), err)
		case part.FileName() != "":
			if _, err := c.submit(part.FileName(), string(project), part, 0); err != nil {
				return fmt.Errorf("%s: %w", part.FileName(), err)
			}
			sent++
		}
	}
}

// ticket shows a token that may only submit nothing but what it submitted.
func (c *call) ticket() (queue.Report, error) {
	id, _ := strconv.ParseInt(c.r.PathValue("ticket"), 10, 64) // prepare has checked it
	ticket, err := c.site.Queue.Ticket(c.ctx, queue.ID(id))
	if err != nil {
		return queue.Report{}, err
	}
	if !c.may(store.MayRead) {
		arrival, _, err := c.site.Store.Arrival(c.ctx, id)
		if err != nil {
			return queue.Report{}, err
		}
		if arrival.Channel != store.FromUpload || !strings.HasPrefix(arrival.Origin, c.sender()) {
			return queue.Report{}, fmt.Errorf("ticket %d: %w", id, store.ErrNotFound)
		}
	}
	if ticket.State == queue.Done {
		c.noteWrite() // its jobs may be newer than the upload by more than a minute
	}
	return ticket.Report(), nil
}

func (c *call) tickets(page query.Page) ([]queue.Ticket, error) {
	filter := queue.Filter{Sort: page.Sort, Limit: page.Limit, Offset: page.Offset}
	if state := queue.State(c.text(stateParam)); slices.Contains(queue.States(), state) {
		filter.States = []queue.State{state}
	} else if state != "" {
		return nil, refuse(http.StatusBadRequest, "state must be %s", strings.TrimSuffix(stateParam.about, "."))
	}
	return c.site.Queue.List(c.ctx, filter)
}

func (c *call) queuePage() error {
	var page struct {
		Tickets paged[queue.Ticket]
		Backlog queue.Backlog
		States  []queue.State
	}
	var err error
	if page.Tickets, err = readPage(c, (*call).tickets, rowsOnPage); err != nil {
		return err
	}
	if page.Backlog, err = c.site.Queue.Backlog(c.ctx); err != nil {
		return err
	}
	page.States = queue.States()
	return c.render("queue", "Queue", page)
}
