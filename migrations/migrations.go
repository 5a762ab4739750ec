// Package migrations holds the database schema as numbered SQL files.
//
// Schema archive holds what cannot be made again: originals, arrivals, ids and
// people's decisions. Schema survey holds what is derived from those. Schema
// report is the stable face of both.
//
// Migrations only go up, since an archive is never meant to lose a table, and
// a released one is never edited. Each file runs as one transaction, so it
// must not hold BEGIN or COMMIT.
package migrations

import "embed"

// FS holds the files, named as golang-migrate expects.
//
//go:embed *.sql
var FS embed.FS
