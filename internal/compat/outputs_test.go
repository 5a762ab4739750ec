//go:build compat

package compat

import (
	"slices"
	"strings"
	"testing"
)

// printers are run with --json on the archive that fill makes. A release that
// adds a command with --json adds it here.
var printers = []string{
	"check DIR", "ingest DIR", "watch DIR --once --keep", "queue --all", "reprocess --dry-run 1",
	"token list", "db status", "db reader add another", "db reader list",
	"jobs", "show 1", "show 4", "show 6", "files", "findings", "points 1", "points --project Mill",
	"point 104", "point 104 --job 1", "point 104 --project Mill", "conflicts --project Mill", "conflicts --project Mill --jobs",
	"diff 1 2", "sql TABLE/**/report.projects", "decisions", "project list", "project show Mill",
	"leveling 4", "leveling 4 --list lines", "leveling 4 --list runnings", "leveling 4 --list sections", "leveling 4 --list marks",
	"leveling 4 --list loops", "leveling 4 --list omissions", "leveling 5 --list changes",
	"adjust 4", "adjust 4 --list residuals", "adjust 4 --list statistics",
	"instrument", "instrument 71482", "instrument 71482 --list identity", "instrument 71482 --list uses",
	"rod", "rod 270312", "rod 270312 --list statements", "rod 270312 --list runnings",
}

// silent print nothing without a serial port or damage. Each prints an exported
// struct, whose keys JSONTags holds instead.
var silent = []string{"capture", "ports", "verify"}

// printed offers the keys that the commands print. inbox is a folder of files.
func (u user) printed(inbox string) Surface {
	u.t.Helper()
	s := NewSurface()
	for _, line := range printers {
		args := strings.Fields(line + " --json")
		if i := slices.Index(args, "DIR"); i >= 0 {
			args[i] = inbox
		}
		if err := s.AddJSON("fieldbook "+line, u.runTroubled(args...)); err != nil {
			u.t.Error(err)
		}
	}
	return s
}

func wantEveryPrinterRun(t *testing.T, commands Surface) {
	t.Helper()
	for name := range commands.Offers {
		command, prints := strings.CutSuffix(strings.TrimPrefix(name, "fieldbook "), " --json")
		run := slices.ContainsFunc(printers, func(line string) bool { return strings.HasPrefix(line+" ", command+" ") })
		if prints && !run && !slices.Contains(silent, command) {
			t.Errorf("%s is never run: add it to printers", name)
		}
	}
}
