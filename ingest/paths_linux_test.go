package ingest

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func TestEveryOmissionFromAFolderIsReported(t *testing.T) {
	t.Parallel()
	folder, elsewhere, job := t.TempDir(), t.TempDir(), []byte(soundJob(t))
	in := func(name string) string { return filepath.Join(folder, name) }
	if err := errors.Join(
		os.WriteFile(filepath.Join(elsewhere, "a.sdr"), job, 0o600),
		os.Symlink(elsewhere, in("1 linked folder")),
		os.Symlink(filepath.Join(elsewhere, "a.sdr"), in("2 linked file")),
		os.Symlink(filepath.Join(elsewhere, "gone"), in("3 dangling")),
		os.Symlink("4 loop", in("4 loop")),
		os.Symlink(".", in("5 self")),
		syscall.Mkfifo(in("6 pipe"), 0o600),
		os.Mkdir(in(".trash"), 0o700),
		os.WriteFile(in(".trash/b.sdr"), job, 0o600),
		os.WriteFile(in(".c.sdr"), job, 0o600),
		os.WriteFile(in(".DS_Store"), nil, 0o600),
	); err != nil {
		t.Fatal(err)
	}
	want := []string{
		"skipped 1 linked folder it is a link to a folder",
		"ingested 2 linked file",
		"failed 3 dangling it is a link to " + elsewhere + "/gone, which cannot be reached: no such file",
		"failed 4 loop it is a link to 4 loop, which cannot be reached: too many levels",
		"skipped 5 self it is a link to a folder",
		"skipped 6 pipe it is not an ordinary file",
	}
	subs, hidden := Gather([]string{folder}, nil)
	var got []string
	for _, sub := range subs {
		got = append(got, strings.Replace(checked(t, &Pipeline{}, sub), folder+"/", "", 1))
	}
	if !slices.EqualFunc(got, want, strings.HasPrefix) {
		t.Errorf("got:\n%s", strings.Join(got, "\n"))
	}
	if !slices.Equal(hidden, []string{in(".c.sdr"), in(".trash")}) {
		t.Errorf("hidden: %q", hidden)
	}
}
