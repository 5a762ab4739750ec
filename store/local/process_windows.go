package local

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"

	"golang.org/x/sys/windows"
)

// account is always the current user. For an administrator, initdb and pg_ctl
// give up the extra rights themselves.
type account struct{}

func (account) give(*os.File) error { return nil }

func newFolderMode() fs.FileMode { return 0o700 }

// claim closes the home folder, which holds the password, to other users.
func (c *cluster) claim() error {
	me, err := windows.GetCurrentProcessToken().GetTokenUser()
	if err != nil {
		return err
	}
	// Full access, inherited by files and folders, for this user and the system.
	descriptor, err := windows.SecurityDescriptorFromString(
		"D:P(A;OICI;FA;;;" + me.User.Sid.String() + ")(A;OICI;FA;;;SY)")
	if err != nil {
		return err
	}
	list, _, err := descriptor.DACL()
	if err != nil {
		return err
	}
	return windows.SetNamedSecurityInfo(c.home, windows.SE_FILE_OBJECT,
		windows.DACL_SECURITY_INFORMATION|windows.PROTECTED_DACL_SECURITY_INFORMATION, nil, nil, list, nil)
}

func (c *cluster) serverPath(name string) string { return c.path(name) }

// occupied reports whether the pid file names a live postgres.exe that is older
// than the file. A process that was given the same id later is younger.
func (c *cluster) occupied() bool {
	written, err := c.files.Stat(pidFile)
	if err != nil {
		return false
	}
	process, err := windows.OpenProcess(windows.PROCESS_QUERY_LIMITED_INFORMATION|windows.SYNCHRONIZE,
		false, uint32(c.postmaster().pid))
	if err != nil {
		return false
	}
	defer windows.CloseHandle(process) //nolint:errcheck // the handle was only read
	if state, _ := windows.WaitForSingleObject(process, 0); state == windows.WAIT_OBJECT_0 {
		return false
	}
	var created, unused windows.Filetime
	image := make([]uint16, windows.MAX_LONG_PATH)
	size := uint32(len(image))
	if errors.Join(
		windows.GetProcessTimes(process, &created, &unused, &unused, &unused),
		windows.QueryFullProcessImageName(process, 0, &image[0], &size),
	) != nil {
		return true // in doubt, leave the data alone
	}
	return strings.EqualFold(filepath.Base(windows.UTF16ToString(image)), "postgres.exe") &&
		created.Nanoseconds() <= written.ModTime().UnixNano()
}

// command gives a program a hidden console of its own, out of reach of Ctrl-C.
func command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = filepath.Dir(program)
	cmd.Env = environment()
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NO_WINDOW | windows.CREATE_NEW_PROCESS_GROUP}
	return cmd
}

// run runs one of PostgreSQL's programs to its end.
func (c *cluster) run(ctx context.Context, program string, args ...string) error {
	var output bytes.Buffer
	cmd := command(ctx, program, args...)
	cmd.Stderr = &output
	err := cmd.Run()
	return programError(ctx, program, err, output.String())
}

// launch starts the server. It takes no output from pg_ctl, because the server
// would inherit the pipe and keep it open.
func (c *cluster) launch(ctx context.Context, programs installation) error {
	return command(ctx, programs.path("pg_ctl"), "start", "--wait", "--timeout", "3600",
		"-D", c.path(dataFolder), "--log", c.path(logFile)).Run()
}

// signal goes through pg_ctl, which knows how PostgreSQL emulates signals.
func (c *cluster) signal(ctx context.Context, _ int, mode shutdown) error {
	version, err := c.dataVersion()
	if err != nil {
		return err
	}
	programs, err := findPrograms(ctx, c.BinDir, version)
	if err != nil {
		return err
	}
	return c.run(ctx, programs.path("pg_ctl"), "", "stop", "--no-wait", "--mode", string(mode), "-D", c.path(dataFolder))
}

// syncFolders does nothing: Windows cannot sync a folder.
func (c *cluster) syncFolders(...string) error { return nil }
