package sdi

import (
	"fieldbook/format/internal/codec"
	"fieldbook/survey"
)

// Codec is the format's entry in the registry.
var Codec = codec.Codec{
	Format: survey.SDI, Title: "SDI sonar", Work: survey.SonarWork, Parser: Parser,
	Detect: Detect, Read: Read, Write: Write,
}
