package local

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5/pgconn"

	"fieldbook/store/internal/pg"
)

// stagingFolder becomes dataFolder once it is complete. So an interrupted first
// start leaves only this, and dataFolder never has to be deleted.
const stagingFolder = "data.incomplete"

// unfinishedFile is in the data folder until its database has been created.
// That takes a running server: on Windows, PostgreSQL's single-user mode refuses
// an administrator.
const unfinishedFile = "fieldbook.unfinished"

// initialize creates the data folder.
func (c *cluster) initialize(ctx context.Context, programs installation) error {
	if _, err := c.files.Lstat(dataFolder); !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s is damaged: its PG_VERSION file is missing or empty; "+
			"restore the folder from a backup, or move it away to begin a new archive", c.path(dataFolder))
	}
	c.notify("Creating a PostgreSQL %s database in %s", programs.major, c.home)
	if err := c.initdb(ctx, programs); err != nil {
		return err
	}
	if err := c.write(stagingFolder+"/"+unfinishedFile, "The database is still to be created.\n"); err != nil {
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

func (c *cluster) unfinished() bool {
	_, err := c.files.Lstat(dataFolder + "/" + unfinishedFile)
	return err == nil
}

// finish creates the database of a new server that is running.
func (c *cluster) finish(ctx context.Context) error {
	if !c.unfinished() {
		return nil
	}
	url, err := c.url()
	if err != nil {
		return err
	}
	config, err := pgconn.ParseConfig(url)
	if err != nil {
		return err
	}
	config.Database = "postgres"
	conn, err := pgconn.ConnectConfig(ctx, config)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	err = conn.Exec(ctx, "CREATE DATABASE "+database).Close()
	// A command that was killed may have got this far, or its statement may only now be ending.
	if code := pg.SQLState(err); err != nil && code != pgerrcode.DuplicateDatabase && code != pgerrcode.UniqueViolation {
		return fmt.Errorf("create database %s: %w", database, err)
	}
	return c.files.Remove(dataFolder + "/" + unfinishedFile)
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
		err = c.run(ctx, programs.path("initdb"), append(args, "--lc-ctype", characterType)...)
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
