//go:build unix

package local

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
)

// account is whom root runs the server as, since PostgreSQL refuses root. The
// zero value, which everyone else uses, is the current user.
type account struct{ uid, gid int }

func (a account) borrowed() bool { return a.uid != 0 }

func (a account) give(file *os.File) error {
	if !a.borrowed() {
		return nil
	}
	return file.Chown(a.uid, a.gid)
}

func (a account) credential() *syscall.Credential {
	if !a.borrowed() {
		return nil
	}
	return &syscall.Credential{Uid: uint32(a.uid), Gid: uint32(a.gid)}
}

// claim settles the server's account and closes the home folder to all others.
// The socket asks for no password, so this is what guards the archive.
func (c *cluster) claim() error {
	if os.Geteuid() == 0 {
		if err := c.borrowAccount(); err != nil {
			return err
		}
	}
	return c.files.Chmod(".", 0o700)
}

func (c *cluster) borrowAccount() error {
	home, err := c.files.Stat(".")
	if err != nil {
		return err
	}
	entry, err := os.Lstat(c.home)
	if err != nil {
		return err
	}
	uid, gid := ownerOf(home)
	// Root must not give a folder away because some user has linked to it.
	if linker, _ := ownerOf(entry); linker != 0 && linker != uid {
		return fmt.Errorf("it is a link by user %d to a folder of user %d", linker, uid)
	}
	if uid != 0 {
		c.account = account{uid, gid}
		if known, ok := accountOf(user.LookupId(strconv.Itoa(uid))); ok {
			c.account = known
		}
		return nil
	}
	if c.account, err = chooseAccount(filepath.Dir(c.home)); err != nil {
		return err
	}
	return c.handOver()
}

// handOver gives away a home folder that is new, or that root has copied. The
// folder itself goes last, so that an interrupted handover is done again.
func (c *cluster) handOver() error {
	err := fs.WalkDir(c.files.FS(), ".", func(name string, _ fs.DirEntry, err error) error {
		if err == nil && name != "." {
			err = c.files.Lchown(name, c.account.uid, c.account.gid)
		}
		if errors.Is(err, fs.ErrNotExist) {
			return nil // another command is ahead of us and already at work
		}
		return err
	})
	if err != nil {
		return err
	}
	return c.files.Lchown(".", c.account.uid, c.account.gid)
}

// chooseAccount prefers the owner of the data folder, so that one command run
// under sudo does not lock a user out of their own archive.
func chooseAccount(dir string) (account, error) {
	info, err := os.Stat(dir)
	if err != nil {
		return account{}, err
	}
	uid, _ := ownerOf(info)
	if found, ok := accountOf(user.LookupId(strconv.Itoa(uid))); ok {
		return found, nil
	}
	for _, name := range []string{"fieldbook", "postgres", "_postgres", "nobody"} {
		if found, ok := accountOf(user.Lookup(name)); ok {
			return found, nil
		}
	}
	return account{}, errors.New("PostgreSQL cannot run as root; create an account for it with: useradd --system fieldbook")
}

// accountOf reports whether a look-up found a user other than root.
func accountOf(found *user.User, err error) (account, bool) {
	if err != nil {
		return account{}, false
	}
	uid, uidErr := strconv.Atoi(found.Uid)
	gid, gidErr := strconv.Atoi(found.Gid)
	return account{uid, gid}, uidErr == nil && gidErr == nil && uid != 0
}

func ownerOf(info fs.FileInfo) (uid, gid int) {
	stat := info.Sys().(*syscall.Stat_t)
	return int(stat.Uid), int(stat.Gid)
}

// newFolderMode lets the server's account pass through folders that root
// creates, on systems where it has no other way in.
func newFolderMode() fs.FileMode {
	if os.Geteuid() == 0 && !hasProcFD() {
		return 0o711
	}
	return 0o700
}
