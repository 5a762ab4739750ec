package store

// Storable returns text as the archive would keep it, for packages that keep tables of their own.
func Storable(text string) string { return storable(text) }
