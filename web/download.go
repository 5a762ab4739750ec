package web

import (
	"cmp"
	"io"
	"mime"
	"net/http"
	"strconv"
	"strings"
	"unicode"

	"fieldbook/query"
	"fieldbook/survey"
)

// noticeHeader carries what the reader of an export should know.
const noticeHeader = "Fieldbook-Notice"

// attachment is a response that is saved as a file. It begins with the first
// byte, so that an export that fails before then can give a proper error.
type attachment struct {
	w               *exchange
	name, mediaType string
	size            int64 // 0 if it is not known
	notices         []string
}

func (a *attachment) Write(p []byte) (int, error) {
	a.begin()
	return a.w.Write(p)
}

func (a *attachment) notify(message string) {
	const most = 20
	if len(a.notices) < most {
		a.notices = append(a.notices, message)
	}
}

func (a *attachment) begin() {
	if a.w.status != 0 {
		return
	}
	h := a.w.Header()
	h.Set("Content-Type", cmp.Or(a.mediaType, anyBytes))
	h.Set("Content-Disposition", disposition(a.name))
	if a.size > 0 {
		h.Set("Content-Length", strconv.FormatInt(a.size, 10))
	}
	for _, notice := range a.notices {
		h.Add(noticeHeader, strings.Trim(strconv.QuoteToASCII(notice[:min(len(notice), 300)]), `"`))
	}
	a.w.WriteHeader(http.StatusOK)
}

// send runs write. After an error, call.fail either reports it or breaks the connection.
func (a *attachment) send(write func(io.Writer) error) error {
	if err := write(a); err != nil {
		return err
	}
	a.begin() // for a file of no bytes
	return nil
}

// disposition names a download after a user's text, less what could make it a
// path, a hidden file, or a name that reads as another.
func disposition(name string) string {
	name = strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, name)
	return mime.FormatMediaType("attachment", map[string]string{"filename": cmp.Or(strings.Trim(name, ". "), "download")})
}

func (c *call) original() error {
	a := attachment{w: c.w, name: c.file.Name, size: c.file.Size}
	return a.send(func(w io.Writer) error { return c.downloads.ExportFile(c.ctx, w, c.file.ID) })
}

func (c *call) exportJob() error {
	return c.export(query.Export{
		Job: c.job, As: cmp.Or(query.ExportFormat(c.text(asParam)), query.Original), WithEquipment: c.boolean(equipmentParam),
		Sonar: query.SonarOptions{
			KHz: c.number(khzParam).Or(0), Width: c.integer(widthParam), Height: c.integer(heightParam),
			MaxDepthM: c.number(maxDepthParam).Or(0), Grid: c.boolean(gridParam),
			SoundingOptions: survey.SoundingOptions{
				WaterLevelM: c.number(waterLevelParam), SoundSpeed: c.number(soundSpeedParam), Interpolate: c.boolean(interpolateParam),
			},
		},
	})
}

func (c *call) exportProject() error {
	return c.export(query.Export{Project: c.project, As: cmp.Or(query.ExportFormat(c.text(asParam)), "csv")})
}

// exportTypes names only types that no browser runs.
var exportTypes = map[query.ExportFormat]string{
	"png": "image/png", "geojson": "application/geo+json", "csv": "text/csv; charset=utf-8",
}

func (c *call) export(e query.Export) error {
	a := attachment{w: c.w, name: e.FileName(), mediaType: exportTypes[e.As]}
	e.Notify = a.notify
	e.Points = query.PointOptions{
		PointFilter: c.pointFilter(), Unit: survey.LengthUnit(c.text(unitParam)), AsOf: c.date(asOfParam), EPSG: c.integer(epsgParam),
	}
	return a.send(func(w io.Writer) error { return c.downloads.Export(c.ctx, w, e) })
}
