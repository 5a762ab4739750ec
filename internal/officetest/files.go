package officetest

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fieldbook"
	"fieldbook/internal/sditest"
)

// The leveling samples. The later one relies on the first for its equipment.
const (
	FirstLeveling = "cedar-fork-2000.hgz"
	LaterLeveling = "cedar-fork-2004.hgz"
)

// Sample returns one of our samples with each old text, which must be in it,
// replaced by the new one after it.
func Sample(tb testing.TB, name string, oldNew ...string) File {
	tb.Helper()
	content := string(Got(fs.ReadFile(fieldbook.Samples(), name))(tb))
	for pair := range slices.Chunk(oldNew, 2) {
		WantText(tb, content, pair[0])
		content = strings.ReplaceAll(content, pair[0], pair[1])
	}
	return File{Name: name, Content: content}
}

// Read returns the file at a path.
func Read(tb testing.TB, path string) File {
	tb.Helper()
	return File{Name: filepath.Base(path), Content: string(Got(os.ReadFile(path))(tb))}
}

// As returns the file under another name.
func (f File) As(name string) File {
	f.Name = name
	return f
}

// Into returns the file as sent to a project.
func (f File) Into(project string) File {
	f.Project = project
	return f
}

// Line returns a sonar line in a version of its format.
func Line(name string, version byte, records []sditest.Record) File {
	content, _ := sditest.File(version, records)
	return File{Name: name, Content: string(content)}
}

// Picks returns a DepthPic file that picks one depth, in feet, on every record.
func Picks(name string, surface int, records []sditest.Record, feet float64) File {
	return PicksBy(name, surface, 2, records, func(r sditest.Record) string {
		return fmt.Sprintf("%.8f %.8f %g", r.Longitude, r.Latitude, feet)
	})
}

// PicksBy returns a DepthPic file in feet, with those values for each record.
func PicksBy(name string, surface, positionKind int, records []sditest.Record, values func(sditest.Record) string) File {
	var text strings.Builder
	fmt.Fprintf(&text, "Depth\n%d\nFEET\n1500\n0.5\n0\nTRUE\n%d\n", surface, positionKind)
	for _, r := range records {
		fmt.Fprintln(&text, values(r), r.TraceNum)
	}
	return File{Name: name, Content: text.String()}
}

// LevelRun returns an SDR job named LEVELS, which levels from BM1, at 100 m,
// up 1 m to point 7, and down 0.998 m again, with level 091234.
func LevelRun() File {
	reading := func(setup, backsight int, point string, height float64) string {
		return fmt.Sprintf("63LV%16s%-16s%-16.4f%16s%05d%05d00000%-16s\r\n", point, "40", height, "", setup, backsight, "0")
	}
	return File{Name: "levels.sdr", Content: "00NMSDR33 V04-04.02     01-Jun-24 17:00 113111\r\n10NMLEVELS          121111\r\n" +
		"60LVBNA3000          091234100             \r\n" + fmt.Sprintf("61LV%16s%16s%-16s\r\n", "BM1", "", "100.000") +
		reading(1, 1, "BM1", 1.5) + reading(1, 0, "7", 0.5) + reading(2, 1, "7", 0.4) + reading(2, 0, "BM1", 1.398)}
}

// NamedLoop makes job F08 of the case level-point-numbers.sdr, by calling its
// point 3 TBM and closing on it.
func NamedLoop(numbers File) File {
	records := numbers.Content[strings.Index(numbers.Content, "00NM"):strings.LastIndex(numbers.Content, "\x03")]
	closing := fmt.Sprintf("63LV%16s%-16s%-16s%16s000030000100000\r\n63LV%16s%-16s%-16s%16s000030000000000\r\n", "2", "30", "0.5", "", "3", "30", "3.5", "")
	return File{Name: "names.sdr", Content: strings.NewReplacer("F07", "F08", "               3", "             TBM").Replace(records + closing)}
}
