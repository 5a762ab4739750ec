package serial

import (
	"bytes"
	"regexp"
)

const (
	stx = 0x02
	etx = 0x03
)

// A bad line is full of stray STX and ETX bytes, so each counts only with what
// must follow it: the header's record type, or a checksum and a line end.
var (
	opening     = regexp.MustCompile(`^\x02[\r\n]{0,4}00`)
	partOpening = regexp.MustCompile(`^\x02[\r\n]{0,4}0?$`)
	// Some makers shorten the checksum or leave it out.
	trailer = regexp.MustCompile(`(\x03\d{5} *\r*\n?|[\r\n]\x03\d{0,4} *(\r+\n?|\n))$`)
)

// longestTrailer allows for one padded with blanks.
const longestTrailer = 128

// hasTrailer reports whether data ends with an ETX line.
func hasTrailer(data []byte) bool {
	data = data[max(0, len(data)-longestTrailer):]
	return bytes.IndexByte(data, etx) >= 0 && trailer.Match(data)
}

// piece is a run of received bytes, and what follows it.
type piece struct {
	data []byte
	then ending // unfinished if the transfer goes on
}

// framer finds where transfers begin and end in a stream of bytes. It drops
// none, and how the stream is cut into reads makes no difference.
type framer struct {
	held []byte // an STX and what has followed, until it proves an opening or not
	tail []byte // the latest bytes of this transfer
	run  []byte // those not yet returned
	out  []piece
}

// feed takes the next bytes of the stream.
func (f *framer) feed(received []byte) []piece {
	for _, b := range received {
		f.step(b)
	}
	return f.flush(unfinished)
}

// stop ends the transfer in progress for a reason outside the stream.
func (f *framer) stop(reason ending) []piece {
	f.release()
	return f.flush(reason)
}

// atTrailer reports whether a whole checksum has come, and at most its line end is missing.
func (f *framer) atTrailer() bool { return hasTrailer(f.tail) }

func (f *framer) step(b byte) {
	if len(f.held) > 0 {
		switch longer := append(bytes.Clone(f.held), b); {
		case opening.Match(longer):
			f.cut(restarted)
			f.held = longer
			f.release()
			return
		case partOpening.Match(longer):
			f.held = longer
			return
		}
		f.release()
	}
	if b != '\r' && b != '\n' && b != ' ' && f.atTrailer() {
		f.cut(endOfText)
	}
	if b == stx {
		f.held = []byte{b}
		return
	}
	if f.add(b); b == '\n' && f.atTrailer() {
		f.cut(endOfText)
	}
}

func (f *framer) release() {
	f.add(f.held...)
	f.held = nil
}

func (f *framer) add(data ...byte) {
	f.run = append(f.run, data...)
	f.tail = append(f.tail[max(0, len(f.tail)-longestTrailer):], data...)
}

func (f *framer) cut(reason ending) {
	if f.atTrailer() {
		reason = endOfText
	}
	f.out = append(f.out, piece{f.run, reason})
	f.run, f.tail = nil, nil
}

func (f *framer) flush(reason ending) []piece {
	if reason != unfinished {
		f.cut(reason)
	}
	out := f.out
	if len(f.run) > 0 {
		out = append(out, piece{f.run, unfinished})
	}
	f.run, f.out = nil, nil
	return out
}
