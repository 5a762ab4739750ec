// Package bag keeps a BagIt bag (RFC 8493) that is brought up to date in place.
//
// New payload waits in a staging folder outside the payload, and the bag
// changes over when its manifest is renamed into place. Until then the old
// manifest and every file it lists stay as they were.
package bag

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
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

// ErrCorrupt is wrapped by errors that say a file is not what the manifest lists.
var ErrCorrupt = errors.New("does not match the backup's manifest")

// Bag is an open bag. Its paths are relative to the payload folder, and
// cannot lead out of the bag whatever its manifest says.
type Bag struct {
	root *os.Root
	// Manifest lists the payload.
	Manifest map[string]Sum
}

// Open opens a complete bag.
func Open(dir string) (*Bag, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	b := &Bag{root: root}
	if b.Manifest, err = readManifest(root); err != nil {
		return nil, errors.Join(fmt.Errorf("%s holds no finished backup: %w", dir, err), root.Close())
	}
	return b, nil
}

// Close closes the bag.
func (b *Bag) Close() error { return b.root.Close() }

func readManifest(root *os.Root) (map[string]Sum, error) {
	f, err := root.Open(manifestFile)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	manifest := map[string]Sum{}
	lines := bufio.NewScanner(f)
	for number := 1; lines.Scan(); number++ {
		digits, rest, _ := strings.Cut(lines.Text(), " ")
		path, inPayload := strings.CutPrefix(strings.TrimSpace(rest), payloadDir+"/")
		sum, err := hex.DecodeString(digits)
		if err != nil || len(sum) != sha256.Size || !inPayload || !fs.ValidPath(path) {
			return nil, fmt.Errorf("%s, line %d: not a SHA-256 and a path below %s/", manifestFile, number, payloadDir)
		}
		manifest[path] = Sum(sum)
	}
	return manifest, lines.Err()
}

// Read opens a payload file. Its last read fails if the content is not as listed.
func (b *Bag) Read(path string) (io.ReadCloser, error) {
	want, listed := b.Manifest[path]
	if !listed {
		return nil, fmt.Errorf("%s: %w", path, fs.ErrNotExist)
	}
	f, err := b.root.Open(payloadDir + "/" + path)
	if err != nil {
		return nil, err
	}
	return &checkedFile{file: f, path: path, want: want, hash: sha256.New()}, nil
}

// Check reads a payload file through, and reports if it is not as listed.
func (b *Bag) Check(path string) error {
	f, err := b.Read(path)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = io.Copy(io.Discard, f)
	return err
}

type checkedFile struct {
	file *os.File
	path string
	want Sum
	hash hash.Hash
}

func (f *checkedFile) Read(p []byte) (int, error) {
	n, err := f.file.Read(p)
	f.hash.Write(p[:n])
	if errors.Is(err, io.EOF) && Sum(f.hash.Sum(nil)) != f.want {
		err = fmt.Errorf("%s/%s %w", payloadDir, f.path, ErrCorrupt)
	}
	return n, err
}

func (f *checkedFile) Close() error { return f.file.Close() }
