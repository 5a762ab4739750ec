package vertobs

import (
	"fieldbook/format/internal/codec"
	"fieldbook/survey"
)

// Codec is the format's entry in the registry.
var Codec = codec.Codec{
	Format: survey.VertObs, Title: "NGS VERT OBS", Work: survey.LevelingWork, Parser: Parser,
	Detect: Detect, Read: Read, Write: Write, Excerpt: Excerpt,
	CardWidth: CardWidth,
	Borrow: func(job *survey.Job, records []codec.Borrowed) {
		borrowed := make([]Borrowed, len(records))
		for i, r := range records {
			borrowed[i] = Borrowed(r)
		}
		Borrow(job, borrowed)
	},
}
