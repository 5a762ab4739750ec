package main

import (
	"testing"

	"fieldbook/internal/officetest"
)

func TestAdjustFlags(t *testing.T) {
	t.Parallel()
	const project = "Cedar Fork"
	c := officeCLI(t, officetest.Sample(t, officetest.FirstLeveling).Into(project), officetest.Sample(t, officetest.LaterLeveling).Into(project))
	adjust := func(status int, args ...string) ran {
		return c.want(status, append([]string{"adjust", "--project", project}, args...)...)
	}
	r := adjust(exitDone, "--list", "statistics", "--json")
	wantText(t, r.stdout, `"marks":13`)
	wantText(t, r.stderr, "holding the first mark, ZZ0101", "outlier")
	wantText(t, adjust(exitDone, "--hold", "CG:103=57").stdout, "TBM CULVERT", "57.00000")
	wantText(t, adjust(exitDone, "--hold", "ZZ0101", "--hold", "ZZ0102=69", "--list", "statistics", "--json").stdout, `"held":2`)
	wantText(t, c.ok("export", "--project", project, "--as", "gama", "--hold", "ZZ0101=437.596"), `<point id="ZZ0101" z="437.596" fix="z">`)
	if c.ok("adjust", "CG", "--json") == c.ok("adjust", "CG", "--json", "--orthometric") {
		t.Error("--orthometric changes nothing")
	}
	wantText(t, adjust(exitUsage, "--hold", "nowhere").stderr, `"nowhere"`)
	adjust(exitUsage, "--hold", "ZZ0101=high")
	adjust(exitUsage, "CF")
}
