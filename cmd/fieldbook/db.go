package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"fieldbook/cmd/fieldbook/internal/listing"
	"fieldbook/internal/wording"
	"fieldbook/query"
	"fieldbook/store"
)

func newDB(a *app) *cobra.Command {
	return parent(&cobra.Command{
		Use:   "db",
		Short: "Look after the database",
		Example: `  fieldbook db status
  psql "$(fieldbook db url)"`,
	},
		newDBStatus(a),
		newDBURL(a),
		newDBStop(a),
		newDBMigrate(a),
		newDBGIS(a),
		newDBReader(a),
		newDBListen(a),
	)
}

// dbStatus is the state of the server and, if it runs, of the archive in it.
type dbStatus struct {
	Managed       bool       `json:"managed"`
	Running       bool       `json:"running"`
	ServerVersion query.Text `json:"server_version"`
	DataDir       query.Text `json:"data_dir"`
	LogFile       query.Text `json:"log_file"`
	Listening     query.Text `json:"listening"`
	Schema        *uint      `json:"schema_version"`
	LatestSchema  *uint      `json:"latest_schema_version"`
	Dirty         bool       `json:"dirty"`
	SizeBytes     *int64     `json:"size_bytes"`
	// Outdated counts the files that an older reader read.
	Outdated *int `json:"outdated_files"`
}

func newDBStatus(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "status",
		Short:   "Say where the archive is and how it stands, starting nothing",
		Example: "  fieldbook db status --json",
		Args:    cobra.NoArgs,
	}
	out := outputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		status, err := a.dbStatus(cmd.Context())
		if err != nil {
			return err
		}
		if out.style() != listing.Table {
			return printRows(a, out, []dbStatus{status}, "")
		}
		a.printFacts(status.facts())
		return nil
	}
	return cmd
}

func (a *app) dbStatus(ctx context.Context) (dbStatus, error) {
	status := dbStatus{Managed: a.managed(), Running: true}
	if status.Managed {
		server, err := a.server()
		if err != nil {
			return status, err
		}
		own, err := server.Status(ctx)
		status.Running, status.ServerVersion = own.Running, query.Text(own.Version)
		status.DataDir, status.LogFile, status.Listening = query.Text(own.DataDir), query.Text(own.LogFile), query.Text(own.Listening)
		if err != nil || !own.Running {
			return status, err
		}
	}
	s, err := a.connect(ctx)
	if err != nil {
		return status, err
	}
	schema, err := s.Schema(ctx)
	if err != nil {
		return status, err
	}
	status.Schema, status.LatestSchema, status.Dirty = &schema.Version, &schema.Latest, schema.Dirty
	version, size, err := query.New(s).Server(ctx)
	status.ServerVersion, status.SizeBytes = query.Text(version), &size
	if err != nil || schema.Version == 0 || schema.Version > schema.Latest || schema.Dirty {
		return status, err
	}
	outdated, err := query.New(s).OutdatedFiles(ctx)
	status.Outdated = &outdated
	return status, err
}

// connect opens the archive and leaves its schema as it is.
func (a *app) connect(ctx context.Context) (*store.Store, error) {
	address, err := a.databaseURL(ctx)
	if err != nil {
		return nil, err
	}
	return a.keep(store.Connect(ctx, address))
}

func (s dbStatus) facts() []fact {
	server, schema, size := "an existing one, from the database URL", "", ""
	if s.Managed && s.Running {
		server = "managed by fieldbook, running"
	} else if s.Managed {
		server = "managed by fieldbook, stopped; it starts when it is needed"
	}
	if s.Running {
		schema, size = fmt.Sprintf("version %d of %d", *s.Schema, *s.LatestSchema), fmt.Sprintf("%.1f MB", float64(*s.SizeBytes)/1e6)
	}
	if s.Dirty {
		schema += ", interrupted; run 'fieldbook db migrate'"
	}
	outdated := ""
	if s.Outdated != nil && *s.Outdated > 0 {
		outdated = wording.Plural(*s.Outdated, "file") + " read by an older reader; 'fieldbook reprocess --outdated' lists the points that move"
	}
	return []fact{
		{"Server", server}, {"PostgreSQL", string(s.ServerVersion)}, {"Data", string(s.DataDir)}, {"Log", string(s.LogFile)},
		{"TCP port", string(s.Listening)}, {"Schema", schema}, {"Size", size}, {"Outdated", outdated},
	}
}

func newDBURL(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "url",
		Short:   "Print the archive's URL, for psql and other tools",
		Example: `  psql "$(fieldbook db url)"`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			address, err := a.databaseURL(cmd.Context())
			if err == nil && a.managed() {
				_, err = a.store(cmd.Context()) // so that the tool finds the views there
			}
			if err == nil {
				_, err = fmt.Fprintln(a.stdout, address)
			}
			return err
		},
	}
}

func newDBStop(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "stop",
		Short:   "Stop the managed server",
		Example: "  fieldbook db stop",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			server, err := a.server()
			if err != nil {
				return err
			}
			switch stopped, err := server.Stop(cmd.Context()); {
			case err != nil:
				return err
			case stopped:
				a.say("The managed server is stopped. It starts again when it is needed.")
			default:
				a.say("The managed server was not running.")
			}
			return nil
		},
	}
}

func newDBMigrate(a *app) *cobra.Command {
	var (
		retry bool
		force uint
	)
	cmd := &cobra.Command{
		Use:   "migrate",
		Short: "Bring the schema up to date",
		Long: `Bring the schema up to date. Every command does this when it has to; run it
yourself to choose the moment, or to recover from an interrupted migration.`,
		Example: `  fieldbook db migrate
  fieldbook db migrate --retry`,
		Args: cobra.NoArgs,
	}
	cmd.Flags().BoolVar(&retry, "retry", false, "apply an interrupted migration again")
	cmd.Flags().UintVar(&force, "force", 0, "declare that the interrupted migration `N` was applied")
	cmd.MarkFlagsMutuallyExclusive("retry", "force")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx := cmd.Context()
		s, err := a.connect(ctx)
		if err != nil {
			return err
		}
		schema, err := s.Schema(ctx)
		switch {
		case err != nil:
		case force != 0 && (!schema.Dirty || force != schema.Version):
			err = usagef("migration %d is not an interrupted one", force)
		case force != 0:
			err = s.ForceVersion(force)
		case retry && schema.Dirty:
			err = s.ForceVersion(schema.Version - 1)
		}
		if err != nil {
			return err
		}
		if err := s.Migrate(ctx); err != nil {
			return err
		}
		a.say("The schema is at version %d.", schema.Latest)
		return nil
	}
	return cmd
}
