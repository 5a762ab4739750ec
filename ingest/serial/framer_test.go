package serial

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

type frame struct {
	data string
	end  ending
}

// frames feeds a stream in reads of the sizes that next gives.
func frames(stream string, next func() int) []frame {
	var f framer
	var pieces []piece
	for len(stream) > 0 {
		n := min(next(), len(stream))
		pieces, stream = append(pieces, f.feed([]byte(stream[:n]))...), stream[n:]
	}
	var all []frame
	var data []byte
	for _, p := range append(pieces, f.stop(silence)...) {
		if data = append(data, p.data...); p.then != unfinished && len(data) > 0 {
			all, data = append(all, frame{string(data), p.then}), nil
		}
	}
	return all
}

func TestFraming(t *testing.T) {
	t.Parallel()
	job := framed(records("A", 1))
	random := rand.New(rand.NewPCG(1, 2))
	for name, want := range map[string][]frame{
		"back to back":      {{job, endOfText}, {job, endOfText}},
		"noise first":       {{"\x02\x02\r\n\xff\x03", restarted}, {job, endOfText}},
		"no last line end":  {{strings.TrimSpace(job), endOfText}, {job, endOfText}},
		"CR alone":          {{strings.ReplaceAll(job, "\n", ""), endOfText}, {rw5, silence}},
		"LF, four digits":   {{"\x02\n00NM\n\x030000\n", endOfText}},
		"glued, bare ETX":   {{"\x0200NM\r\n\x03\r\n", endOfText}},
		"stray marks":       {{strings.Replace(job, "IRON PIN", "I\x02ON\x03PIN", 1), endOfText}},
		"half a checksum":   {{job[:len(job)-4], silence}},
		"half an opening":   {{job, endOfText}, {"\x02\r\n0", silence}},
		"unframed, then it": {{rw5, restarted}, {job, endOfText}},
	} {
		var stream string
		for _, f := range want {
			stream += f.data
		}
		for range 50 {
			if got := frames(stream, func() int { return 1 + random.IntN(12) }); !slices.Equal(got, want) {
				t.Fatalf("%s: got %q", name, got)
			}
		}
	}
}

func FuzzFramer(f *testing.F) {
	f.Add("\xff" + framed(records("A", 1)) + rw5)
	f.Add("\x02\n00\x0312345\x02\r\n\x03\r\x02")
	settings, _ := Settings{Port: "fuzz"}.Resolve()
	f.Fuzz(func(t *testing.T, stream string) {
		whole := frames(stream, func() int { return len(stream) })
		if single := frames(stream, func() int { return 1 }); !slices.Equal(whole, single) {
			t.Fatalf("at once %q, by bytes %q", whole, single)
		}
		var joined strings.Builder
		for _, f := range whole {
			joined.WriteString(f.data)
			if tr := newTransfer(label{Settings: settings, Ending: f.end}, []byte(f.data)); !tr.isNoise() {
				if verdict, _ := tr.judge(); verdict == Verified && f.end != endOfText {
					t.Errorf("%q is verified without an ETX line", f.data)
				}
			}
		}
		if joined.String() != stream {
			t.Errorf("the transfers join to %q", joined.String())
		}
	})
}
