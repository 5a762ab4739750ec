package config

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

// YAML itself reads each of these as a number, a date or a truth value.
var textsThatLookTyped = []string{
	"2024.10", "0417", "0x1F", "0o17", "1e3", "1_000", "+5", "-0", "007.0", ".inf", "12345678901234567890123", "True", "2024-10-01",
}

// textAt returns the text setting that a key of keysOf names, in the first item of any list.
func textAt(c *Config, key string) (text string, isText bool) {
	v := reflect.ValueOf(*c)
	for name := range strings.SplitSeq(key, ".") {
		name, listed := strings.CutSuffix(name, "[]")
		fields := reflect.VisibleFields(v.Type())
		v = v.Field(slices.IndexFunc(fields, func(f reflect.StructField) bool { return f.Tag.Get("mapstructure") == name }))
		if listed {
			v = v.Index(0)
		}
	}
	return v.String(), v.Kind() == reflect.String
}

func TestEveryTextIsTakenAsWritten(t *testing.T) {
	t.Parallel()
	limitedChoice := []string{"log.level", "log.format", "webhook.url"}
	withItems := &Config{Inboxes: make([]Inbox, 1), Serial: make([]SerialPort, 1)}
	for _, key := range keysOf(reflect.TypeFor[Config](), "") {
		if _, isText := textAt(withItems, key); !isText || slices.Contains(limitedChoice, key) {
			continue
		}
		for _, text := range textsThatLookTyped {
			content := strings.NewReplacer("[].", ":\n- ", ".", ":\n  ").Replace(key) + ": " + text
			if strings.HasPrefix(key, "inboxes") && key != "inboxes[].path" {
				content += "\n  path: /in"
			}
			c, err := Load(write(t, content), new(pflag.FlagSet))
			if err != nil {
				t.Errorf("%q: %v", content, err)
			} else if got, _ := textAt(c, key); got != text {
				t.Errorf("%q gives %q", content, got)
			}
		}
	}
}

func TestAnchorsKeepTheirText(t *testing.T) {
	t.Parallel()
	c := load(t, "inboxes:\n- &first {path: /a, project: 2024.10, keep: true}\n- {<<: *first, path: /b}")
	if want := (Inbox{Path: "/b", Project: "2024.10", Keep: true}); c.Inboxes[1] != want {
		t.Errorf("got %+v", c.Inboxes)
	}
}

func TestWholeNumbersAreDecimal(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]int{"0300": 300, "9600": 9600, "9_600": 9600, "9.6e3": 9600, "'4800'": 4800} {
		if got := load(t, "serial:\n- baud: "+text).Serial[0].Baud; got != want {
			t.Errorf("%s gives %d", text, got)
		}
	}
}

func TestWhatWouldBeIgnoredOrAlteredIsRefused(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ file, content, want string }{
		{"c.yaml", "workres:", "unknown key workres"},
		{"c.yaml", "workres: {}", "unknown key workres"},
		{"c.yaml", "limits:\n  file_md:", "unknown key limits.file_md"},
		{"c.yaml", "limit:\n  file_mb:", "unknown key limit"},
		{"c.yaml", "inboxes:\n- path: /in\n  shedule:", "unknown key inboxes[0].shedule"},
		{"c.yaml", "workers: 2.7", "workers"},
		{"c.yaml", "workers: 2\nworkers: 3", "already defined"},
		{"c.yaml", "workers: 2\n---\nsettle: 1s", "line 3"},
		{"c.json", `{"workres": null}`, "unknown key workres"},
		{"c.json", `{"inboxes": [{"path": "/in", "project": 2024.10}]}`, "in quotes"},
		{"c.toml", "[[inboxes]]\npath = '/in'\nproject = 2024.10", "in quotes"},
	} {
		path := filepath.Join(t.TempDir(), c.file)
		if err := os.WriteFile(path, []byte(c.content), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(path, new(pflag.FlagSet)); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%q: got %v, want an error with %q", c.content, err, c.want)
		}
	}
}
