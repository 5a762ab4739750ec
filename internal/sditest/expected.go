package sditest

import (
	"encoding/json"
	"testing"

	"fieldbook/internal/corpus"
)

// RealLine is the real file of the corpus that Expected describes.
const RealLine = "sdi/09112303.bin"

// Answers is what two other readers made of RealLine.
type Answers struct {
	Peer struct {
		TraceCount    int     `json:"trace_count"`
		SamplesSHA256 string  `json:"samples_sha256"`
		DepthMax      float64 `json:"depth_max"`
		BBox          struct{ Longitude, Latitude, Easting, Northing [2]float64 }
		Frequencies   []struct {
			KHz           float64
			Transducer    uint8
			TraceCount    int    `json:"trace_count"`
			SamplesSHA256 string `json:"samples_sha256"`
		}
	}
	Independent struct {
		DistinctFixes int `json:"distinct_fixes"`
		// StoredFields holds whole headers, by trace and field.
		StoredFields map[int]map[string]any `json:"stored_fields"`
	}
}

// Expected reads the answers from the corpus.
func Expected(tb testing.TB) Answers {
	tb.Helper()
	var all struct {
		Line Answers `json:"09112303.bin"`
	}
	if err := json.Unmarshal(corpus.Read(tb, "sdi/expected.json"), &all); err != nil {
		tb.Fatal(err)
	}
	return all.Line
}
