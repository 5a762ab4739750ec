package pg

import "strings"

// Storable replaces what PostgreSQL refuses in text. Decoded lines never need
// it; file names and bytes quoted from binary files can.
func Storable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}
