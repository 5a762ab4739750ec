package partialcopy

import (
	"bufio"
	"errors"
	"io"
)

// shortestGap is a disk's smallest block. Fewer zeros within a file are data.
const shortestGap = 512

// likeness is how a file stands to one that it may be an unfinished copy of.
type likeness int

const (
	unrelated likeness = iota // or the same
	cutOff                    // it has the same bytes, and ends early
	unfilled                  // it has the same bytes, but for zeros at its end or in gaps
)

func compare(part, whole io.Reader) (likeness, error) {
	var (
		have, want = bufio.NewReader(part), bufio.NewReader(whole)
		zeros      int  // how many in a row have just been read from part
		inGap      bool // whole has something else among those
		lacking    bool
	)
	for {
		got, partErr := have.ReadByte()
		wanted, wholeErr := want.ReadByte()
		partEnded, wholeEnded := errors.Is(partErr, io.EOF), errors.Is(wholeErr, io.EOF)
		switch {
		case partErr != nil && !partEnded:
			return unrelated, partErr
		case wholeErr != nil && !wholeEnded:
			return unrelated, wholeErr
		case partEnded && lacking:
			return unfilled, nil
		case partEnded && !wholeEnded:
			return cutOff, nil
		case wholeEnded:
			return unrelated, nil
		case got == 0:
			if zeros++; wanted != 0 {
				inGap, lacking = true, true
			}
		case got != wanted, inGap && zeros < shortestGap:
			return unrelated, nil
		default:
			zeros, inGap = 0, false
		}
	}
}
