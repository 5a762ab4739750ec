package main

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"strconv"

	"github.com/spf13/cobra"

	"fieldbook/store"
)

func newDBGIS(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "gis",
		Short: "Add PostGIS views that QGIS opens directly",
		Long: `Add schema gis, with views that have geometry, to a server that has PostGIS.
It also lets GeoJSON exports transform grid points by their project's EPSG code.`,
		Example: `  fieldbook db gis
  fieldbook project set "Mill Creek" --epsg 26914`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			s, err := a.store(cmd.Context())
			if err == nil {
				err = s.EnableGIS(cmd.Context())
			}
			if err == nil {
				a.say("Schema gis has project_points, project_grid_points, gnss_positions and soundings. Their key is id.")
			}
			return err
		},
	}
}

func newDBReader(a *app) *cobra.Command {
	return parent(&cobra.Command{
		Use:   "reader",
		Short: "Manage read-only logins for reporting tools",
		Example: `  fieldbook db reader add qgis
  fieldbook db listen 5433`,
	}, newReaderAdd(a), newReaderList(a), newReaderRemove(a))
}

// login is what a reporting tool asks for.
type login struct {
	User     string `json:"user"`
	Password string `json:"password"`
	Host     string `json:"host"`
	Port     string `json:"port"`
	Database string `json:"database"`
	URL      string `json:"url"`
}

func newReaderAdd(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add NAME",
		Short: "Make a login that can only read the reports, or give it a new password",
		Long: `Make a login that can read schemas report and gis and nothing else, or give it
a new password. The password is shown once and not kept.`,
		Example: "  fieldbook db reader add qgis",
		Args:    cobra.ExactArgs(1),
	}
	out := outputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		s, err := a.store(ctx)
		if err != nil {
			return err
		}
		l, err := a.reportingAddress(ctx, s)
		if err != nil {
			return err
		}
		l.User = args[0]
		if l.Password, err = s.AddReader(ctx, l.User); err != nil {
			return err
		}
		if l.Host == "" {
			a.say("The managed server has no TCP port yet: 'fieldbook db listen 5433' opens one.")
		} else {
			address := url.URL{Scheme: "postgres", User: url.UserPassword(l.User, l.Password), Path: "/" + l.Database, Host: net.JoinHostPort(l.Host, l.Port)}
			if l.Host[0] == '/' { // a socket's folder
				address.Host, address.RawQuery = "", url.Values{"host": {l.Host}, "port": {l.Port}}.Encode()
			}
			l.URL = address.String()
		}
		if out.json || out.csv {
			return printRows(a, out, []login{l}, "")
		}
		a.printFacts([]fact{{"User", l.User}, {"Password", l.Password}, {"Host", l.Host}, {"Port", l.Port}, {"Database", l.Database}, {"URL", l.URL}})
		return nil
	}
	return cmd
}

// reportingAddress returns where tools reach the archive, with no host if they cannot.
func (a *app) reportingAddress(ctx context.Context, s *store.Store) (login, error) {
	conn := s.Pool().Config().ConnConfig
	if !a.managed() {
		return login{Host: conn.Host, Port: strconv.Itoa(int(conn.Port)), Database: conn.Database}, nil
	}
	if a.demo {
		return login{}, usagef("reporting tools cannot connect to the demo archive")
	}
	server, err := a.server()
	if err != nil {
		return login{}, err
	}
	status, err := server.Status(ctx)
	l := login{Database: conn.Database}
	if l.Host, l.Port, _ = net.SplitHostPort(status.Listening); l.Host == "*" {
		l.Host = "localhost"
	}
	return l, err
}

func newReaderList(a *app) *cobra.Command {
	type reader struct {
		User string `json:"user" table:"LOGIN"`
	}
	cmd := &cobra.Command{Use: "list", Short: "List the reporting logins", Example: "  fieldbook db reader list", Args: cobra.NoArgs}
	out := outputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		s, err := a.store(cmd.Context())
		if err != nil {
			return err
		}
		names, err := s.Readers(cmd.Context())
		if err != nil {
			return err
		}
		readers := make([]reader, len(names))
		for i, name := range names {
			readers[i].User = name
		}
		return printRows(a, out, readers, "No reporting logins. 'fieldbook db reader add NAME' makes one.")
	}
	return cmd
}

func newReaderRemove(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "remove NAME",
		Short:   "Drop a reporting login",
		Example: "  fieldbook db reader remove qgis",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := a.store(cmd.Context())
			if err == nil {
				err = s.RemoveReader(cmd.Context(), args[0])
			}
			if err == nil {
				a.say("Login %s is removed.", args[0])
			}
			return err
		},
	}
}

func newDBListen(a *app) *cobra.Command {
	var address string
	cmd := &cobra.Command{
		Use:   "listen PORT|off",
		Short: "Open or close the managed server's TCP port for reporting tools",
		Long: `Open or close the managed server's TCP port for reporting tools. It takes only
the password logins of 'fieldbook db reader add', and stays open across restarts.
The server restarts once. The port has no TLS: keep it to a network you trust.`,
		Example: `  fieldbook db listen 5433
  fieldbook db listen 5433 --address 192.168.1.20
  fieldbook db listen off`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().StringVar(&address, "address", "localhost", "the `IP` address of this machine to listen on, or * for all")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !a.managed() {
			return usagef("only the managed server's port is fieldbook's to open; this archive is on a server of your own")
		}
		server, err := a.server()
		if err != nil {
			return err
		}
		done := "The port for reporting tools is closed."
		if args[0] == "off" {
			err = server.Unlisten(cmd.Context())
		} else if port, notNumber := strconv.Atoi(args[0]); notNumber != nil {
			err = usagef("%q is neither a port number nor off", args[0])
		} else {
			err = server.Listen(cmd.Context(), address, port)
			done = fmt.Sprintf("Reporting tools can connect to %s, port %d, with a login from 'fieldbook db reader add'.", address, port)
		}
		if err == nil {
			a.say("%s", done)
		}
		return err
	}
	return cmd
}
