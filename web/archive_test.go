package web

import (
	"strings"
	"testing"
)

// markup is a user's text that would be something else in HTML, SVG, a path or a header.
const markup = `<x-bad a="1">'&/?#%`

// The jobs of loadedOffice, and its files that have none.
const (
	controlJob, rtkJob, topoJob, recheckJob = "1", "2", "3", "4"
	levelJob, blunderJob                    = "5", "6"
	sonarJob                                = "7"
	oddJob                                  = "9"
	letterFile                              = "10"
)

func loadedOffice(t *testing.T) *office {
	t.Helper()
	o := newOffice(t)
	for _, name := range []string{"mill-creek-control.sdr", "mill-creek-rtk.rw5", "mill-creek-topo.rw5"} {
		o.ingest(t, "Mill Creek", name, sample(t, name))
	}
	o.ingest(t, "Mill Creek", "recheck.rw5", recheck)
	o.ingest(t, "", "cedar-fork-2000.hgz", strings.ReplaceAll(sample(t, "cedar-fork-2000.hgz"), "TBM PUMP STATION", `<x-bad a="1">'& `))
	o.ingest(t, "", "cedar-fork-2004.hgz", withBlunder(t, sample(t, "cedar-fork-2004.hgz")))
	o.ingest(t, "", "24051402.bin", sample(t, "24051402.bin"))
	o.ingest(t, "", "24051402.pic", sample(t, "24051402.pic"))
	o.ingest(t, markup, markup+"\r\nSet-Cookie: é.rw5", rw5(markup,
		"SP,PN"+markup+",N 10.0000,E 20.0000,EL1.0000,--"+markup,
		"SP,PN..,N 11.0000,E 20.0000,EL1.0000,--DOTS",
		"SP,PN/,N 12.0000,E 20.0000,EL1.0000,--SLASH",
		"SP,PN~1,N 13.0000,E 20.0000,EL1.0000,--TILDE",
		"SP,PN5,N <x-bad>,E 20.0000,EL1.0000,--LINE 7"))
	o.ingest(t, "", "letter.txt", "Dear office,\n\n"+markup+"\n")
	o.ingest(t, "", "quarry-road.sdr", sample(t, "quarry-road.sdr"))
	_, err := o.queue.Submit(t.Context(), submission("", "waiting.txt", "no worker runs"))
	must(t, err)
	return o
}

// withBlunder puts a tenth of a metre into the height difference of the first running.
func withBlunder(t *testing.T, dataSet string) string {
	t.Helper()
	start := strings.Index(dataSet, "*41*")
	tenths := start + strings.LastIndex(dataSet[start:start+74], ".") + 1
	if tenths <= start {
		t.Fatal("the sample has no running with a decimal point")
	}
	return dataSet[:tenths] + string(dataSet[tenths]^1) + dataSet[tenths+1:]
}

func TestLoadedArchive(t *testing.T) {
	t.Parallel()
	group(t, loadedOffice(t), map[string]func(*testing.T, *office){
		"every route guards itself":       testRoutesRefuse,
		"loopback checks the host":        testHostCheck,
		"other addresses need tokens":     testOtherAddress,
		"other sites cannot write":        testCrossOrigin,
		"browsers sign in":                testSignIn,
		"the API matches its document":    testOpenAPI,
		"lists are paged and sorted":      testPaging,
		"mistakes get problems":           testProblems,
		"search":                          testSearch,
		"attention":                       testAttention,
		"plans":                           testPlans,
		"every link leads somewhere":      testEveryLink,
		"findings lead to their lines":    testSource,
		"odd names reach their own pages": testOddNames,
		"pages show the figures":          testFigures,
		"exports show their notices":      testExportNotices,
		"downloads":                       testDownloads,
	})
}
