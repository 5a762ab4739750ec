package vertobs

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"fieldbook/format/internal/field"
)

// asTyped undoes what editors and web pages do to a card unseen: blanks that do not
// break, and accents stored apart from their letters, which push later columns along.
func asTyped(text string) string {
	if field.IsASCII(text) {
		return text
	}
	text = strings.ReplaceAll(text, "\u00a0", " ")
	// A card that is not too long may have been laid out by counting the accents.
	if utf8.RuneCountInString(text) > CardWidth {
		return norm.NFC.String(text)
	}
	return text
}
