package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"fieldbook/internal/ptytest"
)

func TestALostTransferFailsTheProgram(t *testing.T) {
	t.Parallel()
	for _, command := range []string{"capture --configured", "watch"} {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			c, instrument := newCLIAt(t, "postgres:///fieldbook?host="+t.TempDir()), ptytest.New(t)
			c.configure(fmt.Sprintf("serial: [{port: %q}]", instrument.Port))
			log, err := os.Create(filepath.Join(c.dir, "log"))
			if err != nil {
				t.Fatal(err)
			}
			defer log.Close()
			awaitLog := func(text string) {
				awaitSerial(t, text, func() bool { return strings.Contains(contentOf(t, log.Name()), text) })
			}
			program := exec.CommandContext(t.Context(), os.Args[0], c.args(strings.Fields(command)...)...)
			program.Env, program.Stderr = append(os.Environ(), asProgram+"=1"), log
			if err := program.Start(); err != nil {
				t.Fatal(err)
			}
			awaitLog("listening at")
			spool := filepath.Join(c.dir, ".data", "spool")
			if err := errors.Join(os.Remove(spool), os.WriteFile(spool, nil, 0o600)); err != nil {
				t.Fatal(err)
			}
			instrument.Send(transmission("CULVERT"))
			awaitLog("is valid")
			if err := errors.Join(program.Process.Signal(os.Interrupt), program.Wait()); program.ProcessState.ExitCode() != exitFailed {
				t.Errorf("it ended with %v", err)
			}
			wantText(t, contentOf(t, log.Name()), "SPOOL FAILED", "TRANSFER LOST")
		})
	}
}
