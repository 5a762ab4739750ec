// Package bag keeps a BagIt bag (RFC 8493) that is brought up to date in place.
//
// New payload waits in a staging folder outside the payload, and the bag
// changes over when its manifest is renamed into place. Until then the old
// manifest and every file it lists stay as they were.
package bag

import (
	"crypto/sha256"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
)

const (
	declarationFile = "bagit.txt"
	infoFile        = "bag-info.txt"
	manifestFile    = "manifest-sha256.txt"
	tagManifestFile = "tagmanifest-sha256.txt"
	payloadDir      = "data"
)

// Sum is the SHA-256 of a file.
type Sum [sha256.Size]byte

// Bag is an open bag. Its paths are relative to the payload folder, and
// cannot lead out of the bag whatever its manifest says.
type Bag struct {
	root *os.Root
	Manifest
}

// Open opens a bag, however damaged its manifest is.
func Open(dir string) (*Bag, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	manifest, err := readManifest(root)
	if err != nil {
		return nil, errors.Join(err, root.Close())
	}
	return &Bag{root, manifest}, nil
}

// Close closes the bag.
func (b *Bag) Close() error { return b.root.Close() }

// Files returns the size of each payload file that is there, listed or not.
func (b *Bag) Files() (map[string]int64, error) {
	sizes := map[string]int64{}
	err := fs.WalkDir(b.root.FS(), payloadDir, func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var info fs.FileInfo
			if info, err = entry.Info(); err == nil {
				sizes[strings.TrimPrefix(name, payloadDir+"/")] = info.Size()
			}
		}
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		return err
	})
	return sizes, err
}

// Read opens a payload file.
func (b *Bag) Read(path string) (io.ReadCloser, error) { return b.root.Open(payloadDir + "/" + path) }

// Hash reads a payload file through.
func (b *Bag) Hash(path string) (Sum, error) {
	f, err := b.Read(path)
	if err != nil {
		return Sum{}, err
	}
	defer f.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, f)
	return Sum(hash.Sum(nil)), err
}
