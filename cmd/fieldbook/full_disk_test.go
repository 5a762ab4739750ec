package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"fieldbook/store"
)

func TestExportToAFullDiskNamesTheFileAndTheCure(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	path := filepath.Join(dir, "site.dxf")
	err := new(app).writeTo(path, func(w io.Writer) error {
		return &os.PathError{Op: "write", Path: w.(*os.File).Name(), Err: syscall.ENOSPC}
	})
	if want := "write " + path + ": " + syscall.ENOSPC.Error(); err == nil || err.Error() != want {
		t.Errorf("error = %v, want %s", err, want)
	}
	if advice := store.Advice(err); !strings.Contains(advice, "Free some space") {
		t.Errorf("advice = %q, want it to say to free some space", advice)
	}
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("the folder holds %v (%v), want nothing", left, err)
	}
}
