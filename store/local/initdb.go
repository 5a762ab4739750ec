package local

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
)

// stagingFolder becomes dataFolder once it is complete. So an interrupted first
// start leaves only this, and dataFolder never has to be deleted.
const stagingFolder = "data.incomplete"

// initialize creates the data folder with its one database.
func (c *cluster) initialize(ctx context.Context, programs installation) error {
	if _, err := c.files.Lstat(dataFolder); !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s is damaged: its PG_VERSION file is missing or empty; "+
			"restore the folder from a backup, or move it away to begin a new archive", c.path(dataFolder))
	}
	c.notify("Creating a PostgreSQL %s database in %s", programs.major, c.home)
	if err := c.initdb(ctx, programs); err != nil {
		return err
	}
	err := c.run(ctx, programs.path("postgres"), "CREATE DATABASE "+database+"\n",
		"--single", "-D", c.serverPath(stagingFolder), "-c", "exit_on_error=on",
		"-c", fmt.Sprintf("fsync=%t", !c.Throwaway), "postgres")
	if err != nil {
		return err
	}
	const mainSettings = stagingFolder + "/postgresql.conf"
	defaults, err := c.read(mainSettings)
	if err != nil {
		return err
	}
	if err := c.write(mainSettings, defaults+"\n\ninclude '"+settingsFile+"'\n"); err != nil {
		return err
	}
	if err := c.files.Rename(stagingFolder, dataFolder); err != nil {
		return err
	}
	return c.syncFolders(dataFolder, ".")
}

func (c *cluster) initdb(ctx context.Context, programs installation) error {
	// Byte order for text keeps indexes valid across upgrades of the C library.
	args := []string{
		"-D", c.serverPath(stagingFolder), "--username", owner, "--auth", "reject",
		"--encoding", "UTF8", "--locale", "C", "--data-checksums", "--no-instructions",
	}
	if c.Throwaway {
		args = append(args, "--no-sync")
	}
	login, err := c.ownerLogin()
	if err != nil {
		return err
	}
	args = append(args, login...)

	// ILIKE and lower() know accented letters only with a Unicode character
	// type, and systems differ in what they call it.
	for _, characterType := range []string{"C.UTF-8", "en_US.UTF-8", "en-US", "C"} {
		if err := c.files.RemoveAll(stagingFolder); err != nil {
			return err
		}
		err = c.run(ctx, programs.path("initdb"), "", append(args, "--lc-ctype", characterType)...)
		if err == nil || !strings.Contains(err.Error(), "invalid locale name") {
			break
		}
	}
	return err
}

// environment is ours without the variables that would redirect PostgreSQL's
// programs, translate their messages or hand them our secrets.
func environment() []string {
	kept := []string{"LC_ALL=C"}
	for _, variable := range os.Environ() {
		hasPrefix := func(prefix string) bool { return strings.HasPrefix(variable, prefix) }
		if !hasPrefix("PG") && !hasPrefix("LC_") && !hasPrefix("LANG") && !hasPrefix("FIELDBOOK_") {
			kept = append(kept, variable)
		}
	}
	return kept
}

// programError describes how a program failed, or is nil if it did not.
func programError(ctx context.Context, program string, err error, stderr string) error {
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	default:
		return fmt.Errorf("run %s: %w\n%s", program, err, strings.TrimSpace(stderr))
	}
}
