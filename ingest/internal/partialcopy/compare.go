package partialcopy

import (
	"bufio"
	"errors"
	"io"
)

// shortestGap is a disk's smallest block. Fewer zeros within a file are data.
const shortestGap = 512

// isPartOf reports whether part is what a copy of whole could hold before it is
// finished: the same bytes, except that it ends early, or has zeros at its end
// or in gaps where room was set aside.
func isPartOf(part, whole io.Reader) (bool, error) {
	var (
		have, want = bufio.NewReader(part), bufio.NewReader(whole)
		zeros      int  // how many in a row have just been read from part
		inGap      bool // whole has something else among those
		lacking    bool
	)
	for {
		got, partErr := have.ReadByte()
		wanted, wholeErr := want.ReadByte()
		switch {
		case partErr != nil && !errors.Is(partErr, io.EOF):
			return false, partErr
		case wholeErr != nil && !errors.Is(wholeErr, io.EOF):
			return false, wholeErr
		case partErr != nil:
			return lacking || wholeErr == nil, nil
		case wholeErr != nil:
			return false, nil
		case got == 0:
			if zeros++; wanted != 0 {
				inGap, lacking = true, true
			}
		case got != wanted, inGap && zeros < shortestGap:
			return false, nil
		default:
			zeros, inGap = 0, false
		}
	}
}
