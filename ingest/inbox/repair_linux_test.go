package inbox

import (
	"os"
	"testing"

	"fieldbook/internal/archivetest"
)

func TestAGoodCopyRepairsTheOriginal(t *testing.T) {
	t.Parallel()
	for _, keep := range []bool{false, true} {
		o := newOffice(t)
		o.Keep = keep
		copyIn := func() {
			o.drop("a.sdr", job("A", "1"))
			must(t, os.Chtimes(o.path("a.sdr"), sourceDate, sourceDate))
		}
		copyIn()
		o.once("ingested a.sdr")
		archivetest.Damage(t, o.pipeline.Store, 1)
		copyIn()
		o.once("repaired a.sdr")
		o.once()
		o.wantValue("SELECT convert_from(data, 'UTF8') FROM archive.chunks", job("A", "1"))
		if !keep {
			o.wantReceipt("done/a (2).sdr", "REPAIRED")
		}
	}
}
