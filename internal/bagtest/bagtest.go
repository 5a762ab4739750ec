// Package bagtest checks BagIt bags in tests. It shares no code with their writer.
package bagtest

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Validate fails the test unless dir is a valid bag by RFC 8493: its manifest
// lists all its payload, once, and sha256sum finds every hash right.
func Validate(tb testing.TB, dir string) {
	tb.Helper()
	check := exec.CommandContext(tb.Context(), "sha256sum", "--check", "--strict", "--quiet", "manifest-sha256.txt", "tagmanifest-sha256.txt")
	check.Dir = dir
	if output, err := check.CombinedOutput(); err != nil {
		tb.Errorf("sha256sum: %v\n%s", err, output)
	}
	read := func(name string) string {
		content, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			tb.Fatal(err)
		}
		return string(content)
	}
	listed := map[string]int{}
	for line := range strings.Lines(read("manifest-sha256.txt")) {
		listed[strings.Fields(line)[1]]++
	}
	var files, bytes int
	err := fs.WalkDir(os.DirFS(dir), "data", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			if files, bytes = files+1, bytes+len(read(path)); listed[path] != 1 {
				tb.Errorf("the manifest lists %s %d times", path, listed[path])
			}
		}
		return err
	})
	if err != nil || files != len(listed) {
		tb.Errorf("the manifest lists %d files, and the payload has %d (%v)", len(listed), files, err)
	}
	if got := read("bagit.txt"); got != "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n" {
		tb.Errorf("bagit.txt is %q", got)
	}
	if info, want := read("bag-info.txt"), fmt.Sprintf("Payload-Oxum: %d.%d\n", bytes, files); !strings.Contains(info, want) {
		tb.Errorf("bag-info.txt lacks %q:\n%s", want, info)
	}
}
