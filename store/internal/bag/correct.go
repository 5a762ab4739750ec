package bag

import (
	"bytes"
	"context"
	"crypto/sha256"
	"hash"
)

// correctionBudget is how many bytes Correct may hash: some seconds' work. It
// covers any one bad byte in 8 KB, one bad bit in 45 KB, and one bad byte in a
// suspect line of 200 bytes that has 150 KB after it.
const correctionBudget = 8 << 30

// Correct returns data with the one byte changed that gives it the sum, or nil
// if it finds none. The line that holds offset suspect is tried first, unless
// that is negative.
func Correct(ctx context.Context, data []byte, sum Sum, suspect int) []byte {
	const bits, values = 8, 255
	var (
		oneBit  = func(i int) byte { return 1 << i }
		anyByte = func(i int) byte { return byte(i + 1) }
		s       = search{data: bytes.Clone(data), want: sum, budget: correctionBudget}
	)
	if 0 <= suspect && suspect < len(data) {
		start := max(bytes.LastIndexByte(data[:suspect], '\n'), 0)
		if s.try(ctx, start, suspect+1, values, anyByte) {
			return s.data
		}
	}
	if s.try(ctx, 0, len(data), bits, oneBit) || s.try(ctx, 0, len(data), values, anyByte) {
		return s.data
	}
	return nil
}

type search struct {
	data   []byte
	want   Sum
	budget int64
}

// try flips each byte from start to end by each of so many masks, and leaves
// the change that fits in place.
func (s *search) try(ctx context.Context, start, end, masks int, mask func(int) byte) bool {
	head, ok := sha256.New().(hash.Cloner)
	if !ok {
		return false
	}
	head.Write(s.data[:start])
	var sum Sum
	for at := start; at < end && s.budget > 0 && ctx.Err() == nil; at++ {
		for i := 0; i < masks && s.budget > 0; i++ {
			whole, err := head.Clone()
			if err != nil {
				return false
			}
			s.data[at] ^= mask(i)
			whole.Write(s.data[at:])
			if whole.Sum(sum[:0]); sum == s.want {
				return true
			}
			s.data[at] ^= mask(i)
			s.budget -= int64(len(s.data) - at)
		}
		head.Write(s.data[at : at+1])
	}
	return false
}
