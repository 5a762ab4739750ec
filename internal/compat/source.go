package compat

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Migrations offers each migration file by its hash, except those with the
// numbers given. An archive that has applied a migration never sees an edit to it.
func Migrations(source fs.FS, except []int) (Surface, error) {
	s := NewSurface()
	names, err := fs.Glob(source, "migrations/*.sql")
	if err != nil {
		return s, err
	}
	for _, name := range names {
		digits, _, _ := strings.Cut(path.Base(name), "_")
		if number, err := strconv.Atoi(digits); err == nil && slices.Contains(except, number) {
			continue
		}
		text, err := fs.ReadFile(source, name)
		if err != nil {
			return s, err
		}
		// A checkout on Windows may change the line ends.
		s.Offers[name] = fmt.Sprintf("%.8x", sha256.Sum256(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))))
	}
	return s, nil
}

var (
	listedCode = regexp.MustCompile("(?m)(?:^\\| |(?:error|warning|info) )`([a-z0-9]+(?:-[a-z0-9]+)*)`")
	quotedWord = regexp.MustCompile(`["']([a-z0-9]+(?:-[a-z0-9]+)*)["']`)
)

// FindingCodes offers each code that docs/findings.md lists, and that the
// program's Go or SQL spells out, so that a stale page cannot hide a loss.
func FindingCodes(source fs.FS) (Surface, error) {
	s, spelled := NewSurface(), map[string]bool{}
	err := fs.WalkDir(source, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || strings.HasSuffix(name, "_test.go") || path.Ext(name) != ".go" && path.Ext(name) != ".sql" {
			return err
		}
		text, err := fs.ReadFile(source, name)
		for _, word := range quotedWord.FindAllSubmatch(text, -1) {
			spelled[string(word[1])] = true
		}
		return err
	})
	if err != nil {
		return s, err
	}
	page, err := fs.ReadFile(source, "docs/findings.md")
	for _, match := range listedCode.FindAllSubmatch(page, -1) {
		if code := string(match[1]); spelled[code] {
			s.Offers["finding "+code] = ""
		}
	}
	return s, err
}
