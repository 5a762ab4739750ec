package config

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"
)

// TestMain keeps the developer's own settings out.
func TestMain(m *testing.M) {
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "FIELDBOOK_") {
			_ = os.Unsetenv(name)
		}
	}
	os.Exit(m.Run())
}

func write(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "config.yaml")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func load(t *testing.T, content string) *Config {
	t.Helper()
	c, err := Load(write(t, content), new(pflag.FlagSet))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestFlagOverVariableOverFileOverDefault(t *testing.T) {
	flags := new(pflag.FlagSet)
	flags.Duration("settle", 0, "")
	flags.Duration("rescan", 0, "") // declared, and not given
	flags.String("log-level", "", "")
	if err := flags.Parse([]string{"--settle", "1s", "--log-level", "debug"}); err != nil {
		t.Fatal(err)
	}
	t.Setenv("FIELDBOOK_SETTLE", "2s")
	t.Setenv("FIELDBOOK_QUEUE_LEASE", "2s")
	t.Setenv("FIELDBOOK_CONFIG", write(t, "settle: 3s\nqueue: {lease: 3s, grace: 3s}\nlog: {level: warn}"))
	c, err := Load("", flags)
	if err != nil {
		t.Fatal(err)
	}
	got := []time.Duration{c.Settle, c.Queue.Lease, c.Queue.Grace, c.Rescan}
	if want := []time.Duration{time.Second, 2 * time.Second, 3 * time.Second, 30 * time.Second}; !slices.Equal(got, want) || c.Log.Level != "debug" {
		t.Errorf("got %v and %s, want %v and debug", got, c.Log.Level, want)
	}
}

// People switch on a heading of the example and none of the lines below it.
func TestEmptySectionHidesNothing(t *testing.T) {
	t.Setenv("FIELDBOOK_LIMITS_FILE_MB", "7")
	if diff := cmp.Diff(load(t, ""), load(t, "limits:\nqueue:\ninboxes:\n")); diff != "" {
		t.Error(diff)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	t.Parallel()
	for content, want := range map[string]string{
		"workres: 2":                  "workres",
		"limits: {file_md: 1}":        "limits.file_md",
		"limit: {file_mb: 1}":         "limit",
		"inbox:\n- path: /in":         "inbox",
		"inboxes:\n- pth: /in":        "inboxes[0].pth",
		"serial:\n- {}\n- {bauds: 1}": "serial[1].bauds",
		"inboxes:\n- project: P":      "inboxes[0] has no path",
		"inboxes: [/in]":              "inboxes[0]",
		"workers: many":               "workers",
		"workers: 0":                  "workers",
		"settle: 30":                  "settle must be at least 1ms, and have a unit",
		"queue: {lease: soon}":        "queue.lease",
		"queue: {attempts: 0}":        "queue.attempts",
		"webhook: {url: office/hook}": "webhook.url",
		"log: {level: loud}":          "log.level",
		"log: {format: xml}":          "log.format",
		"workers: 2\n\tsettle: 1s":    "line 2",
	} {
		if _, err := Load(write(t, content), new(pflag.FlagSet)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", content, err, want)
		}
	}
	if _, err := Load("absent.yaml", new(pflag.FlagSet)); err == nil || !strings.Contains(err.Error(), "absent.yaml") {
		t.Errorf("a file that is named and missing: %v", err)
	}
}

// example returns deploy/config.yaml as it is, and with every setting switched on.
func example(t *testing.T) (asIs, switchedOn string) {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("..", "deploy", "config.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	return string(content), regexp.MustCompile(`(?m)^#`).ReplaceAllString(string(content), "")
}

// keysOf returns the keys of a struct. Those in a list's items have [] in their path.
func keysOf(t reflect.Type, prefix string) (keys []string) {
	for field := range t.Fields() {
		switch key := prefix + field.Tag.Get("mapstructure"); {
		case field.Type.Kind() == reflect.Struct:
			keys = append(keys, keysOf(field.Type, key+".")...)
		case field.Type.Kind() == reflect.Slice && field.Type.Elem().Kind() == reflect.Struct:
			keys = append(keys, keysOf(field.Type.Elem(), key+"[].")...)
		default:
			keys = append(keys, key)
		}
	}
	return keys
}

func TestExampleShowsEveryKey(t *testing.T) {
	t.Parallel()
	_, all := example(t)
	load(t, all)
	v := viper.New()
	v.SetConfigFile(write(t, all))
	if err := v.ReadInConfig(); err != nil {
		t.Fatal(err)
	}
	for _, key := range keysOf(reflect.TypeFor[Config](), "") {
		shown := v.IsSet(key)
		if list, inner, listed := strings.Cut(key, "[]."); listed {
			items, _ := v.Get(list).([]any)
			shown = slices.ContainsFunc(items, func(item any) bool { return item.(map[string]any)[inner] != nil })
		} else if _, ok := defaults()[key]; !ok {
			t.Errorf("%s has no default, so no variable can set it", key)
		}
		if !shown {
			t.Errorf("deploy/config.yaml does not show %s", key)
		}
	}
}

func TestExampleShowsTheDefaults(t *testing.T) {
	t.Parallel()
	asIs, all := example(t)
	stated := slices.DeleteFunc(strings.Split(all, "\n\n"), func(paragraph string) bool { return strings.Contains(paragraph, "example:") })
	for _, content := range []string{asIs, strings.Join(stated, "\n")} {
		if diff := cmp.Diff(load(t, ""), load(t, content)); diff != "" {
			t.Errorf("-default +example:\n%s", diff)
		}
	}
}
