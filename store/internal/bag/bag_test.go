package bag

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"fieldbook/internal/bagtest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// stage begins an update, and adds files that hold their own names.
func stage(t *testing.T, dir string, names ...string) *Update {
	t.Helper()
	u, err := Begin(dir)
	must(t, err)
	for _, name := range names {
		must(t, u.Add(name, func(w io.Writer) error {
			_, err := io.WriteString(w, name)
			return err
		}))
	}
	return u
}

func sumOf(content string) Sum { return sha256.Sum256([]byte(content)) }

func finish(t *testing.T, u *Update) {
	t.Helper()
	must(t, errors.Join(u.Commit("about"), u.Close()))
}

func TestAnUpdateShowsOnlyWhenCommitted(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	finish(t, stage(t, dir, "kept", "old/dropped"))
	must(t, stage(t, dir, "new/staged").Close())
	bagtest.Validate(t, dir)

	u := stage(t, dir)
	if _, err := Begin(dir); err == nil || !strings.Contains(err.Error(), "another backup") {
		t.Errorf("a second writer: %v", err)
	}
	for name, want := range map[string]bool{"kept": true, "new/staged": true, "absent": false} {
		if u.Reuse(name, sumOf(name), int64(len(name))) != want {
			t.Errorf("reuse of %s is not %v", name, want)
		}
	}
	if u.Reuse("old/dropped", sumOf("old/dropped"), 1) {
		t.Error("a file of another size was reused")
	}
	if err := u.Add("failed", func(io.Writer) error { return io.ErrNoProgress }); !errors.Is(err, io.ErrNoProgress) {
		t.Error(err)
	}
	finish(t, u)
	bagtest.Validate(t, dir)
	b, err := Open(dir)
	must(t, err)
	defer b.Close()
	if files, err := b.Files(); err != nil || len(files) != 2 || files["kept"] != 4 || files["new/staged"] != 10 || b.Fault != "" {
		t.Errorf("payload %v, %v, fault %q", files, err, b.Fault)
	}
}

func TestAFolderOfOtherFilesIsLeftAlone(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	must(t, os.Mkdir(filepath.Join(dir, "data"), 0o700))
	if _, err := Begin(dir); err == nil || !strings.Contains(err.Error(), "holds other files") {
		t.Error(err)
	}
}

func TestOnlyItsOwnerCanReadABag(t *testing.T) {
	t.Parallel()
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no modes")
	}
	dir := t.TempDir()
	walk := func(visit func(path string, mode fs.FileMode)) {
		must(t, filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
			if err == nil {
				visit(path, info.Mode().Perm())
			}
			return err
		}))
	}
	// First into an open folder, then over a bag that is open throughout.
	for range 2 {
		walk(func(path string, _ fs.FileMode) {
			if filepath.Base(path) != lockFile {
				must(t, os.Chmod(path, 0o755))
			}
		})
		u := stage(t, dir, "a/new")
		if !u.Reuse("b/old", sumOf("b/old"), 5) {
			must(t, u.Close())
			u = stage(t, dir, "a/new", "b/old")
		}
		finish(t, u)
		walk(func(path string, mode fs.FileMode) {
			if mode&0o077 != 0 {
				t.Errorf("%s has mode %o", path, mode)
			}
		})
	}
}

func TestAManifestWithAnyBadByteStillVouches(t *testing.T) {
	t.Parallel()
	sums := map[string]Sum{"a": sumOf("a"), "dir/file": sumOf("dir/file"), "zz": sumOf("zz")}
	sound := manifestText(sums, "data/")
	for at := range len(sound) {
		for _, bad := range []byte{0, '\n', ' ', '0', 'x', 0xff} {
			text := []byte(sound)
			text[at] = bad
			m := parseManifest(text)
			for path, sum := range sums {
				if !m.Vouches(path, sum) || m.Vouches(path, sumOf("other")) {
					t.Fatalf("%s is misjudged by:\n%s", path, text)
				}
			}
		}
	}
}

func TestCorrectUndoesOneBadByteAndNoMore(t *testing.T) {
	t.Parallel()
	random, sound := rand.New(rand.NewPCG(1, 1)), []byte(strings.Repeat("{\"northing\":1085.32},\n", 8))
	for range 30 {
		data := bytes.Clone(sound)
		data[random.IntN(len(data))] ^= byte(1 + random.IntN(255))
		if got := Correct(t.Context(), data, sha256.Sum256(sound), random.IntN(len(data)+2)-1); !bytes.Equal(got, sound) {
			t.Fatalf("%q became %q", data, got)
		}
	}
	if got := Correct(t.Context(), append([]byte("xx"), sound[2:]...), sha256.Sum256(sound), 0); got != nil {
		t.Errorf("two bad bytes became %q", got)
	}
}

func FuzzManifest(f *testing.F) {
	f.Add([]byte(manifestText(map[string]Sum{"a": {}, "../../out": {}}, "data/")))
	f.Fuzz(func(t *testing.T, text []byte) {
		for path := range parseManifest(text).Sums {
			if strings.Contains("/"+path+"/", "/../") || strings.HasPrefix(path, "/") {
				t.Errorf("%q leads out of the payload", path)
			}
		}
	})
}
