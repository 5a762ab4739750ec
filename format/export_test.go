package format

import (
	"slices"
	"testing"

	"fieldbook/format/internal/codec"
)

// Register adds a line to the registry for one test, which must not be parallel.
func Register(t *testing.T, c codec.Codec) {
	t.Helper()
	before := codecs
	t.Cleanup(func() { codecs = before })
	codecs = append(slices.Clone(codecs), c)
}
