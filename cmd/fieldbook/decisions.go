package main

import (
	"context"
	"os"
	"os/user"

	"github.com/spf13/cobra"

	"fieldbook/query"
	"fieldbook/store"
)

// need says whether a decision must have a reason.
type need bool

const (
	required need = true
	optional need = false
)

// decisionFlags adds who decides and why, for the log.
func decisionFlags(cmd *cobra.Command, reason need) *store.Decision {
	d := new(store.Decision)
	cmd.Flags().StringVar(&d.Reason, "reason", "", "`why`, for the decision log")
	cmd.Flags().StringVar(&d.By, "who", userName(), "the `name` of who decides")
	cmd.Flags().Lookup("who").DefValue = "your login"
	if reason == required {
		_ = cmd.MarkFlagRequired("reason") // which fails only for a flag that does not exist
	}
	return d
}

func userName() string {
	if u, err := user.Current(); err == nil && u.Username != "" {
		return u.Username
	}
	if name := os.Getenv("USER"); name != "" {
		return name
	}
	return "unknown"
}

// deciding makes a command of a change to the archive, which returns what to say if it succeeds.
func (a *app) deciding(change func(ctx context.Context, s *store.Store, args []string) (string, error)) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		s, err := a.store(cmd.Context())
		if err != nil {
			return err
		}
		done, err := change(cmd.Context(), s, args)
		if err == nil {
			a.say("%s", done)
		}
		return err
	}
}

// findJobs looks in the store that is about to be changed, since a replica may lag.
func findJobs(ctx context.Context, s *store.Store, refs []string) ([]store.JobID, error) {
	ids := make([]store.JobID, len(refs))
	for i, ref := range refs {
		job, err := query.New(s).FindJob(ctx, ref)
		if err != nil {
			return nil, err
		}
		ids[i] = job.ID
	}
	return ids, nil
}

func newDecisions(a *app) *cobra.Command {
	var (
		filter query.DecisionFilter
		jobRef string
	)
	cmd := &cobra.Command{
		Use:   "decisions",
		Short: "Show who decided what, when and why",
		Example: `  fieldbook decisions
  fieldbook decisions --project "Mill Creek" --point 104
  fieldbook decisions --job 12 --json`,
		Args: cobra.NoArgs,
	}
	out, page := outputFlags(cmd), pageFlags(cmd)
	cmd.Flags().StringVar(&filter.Project, "project", "", "only those in the project of this `name`")
	cmd.Flags().StringVar(&filter.Point, "point", "", "only those about the point of this `name`")
	cmd.Flags().StringVar(&jobRef, "job", "", "only those about this `JOB`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx := cmd.Context()
		archive, err := a.archiveWith(ctx, filter.Project)
		if err != nil {
			return err
		}
		if jobRef != "" {
			job, err := archive.FindJob(ctx, jobRef)
			if err != nil {
				return err
			}
			filter.Job = job.ID
		}
		decisions, err := archive.Decisions(ctx, filter, *page)
		if err != nil {
			return err
		}
		return printRows(a, out, decisions, "No decisions.")
	}
	return cmd
}
