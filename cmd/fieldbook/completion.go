package main

import (
	"slices"

	"github.com/spf13/cobra"

	"fieldbook/format"
	"fieldbook/query"
	"fieldbook/survey"
)

// choices holds the values of the flags that take the same few in every command.
var choices = map[string][]string{
	"date-order": words(survey.MonthFirst, survey.DayFirst),
	"format":     words(format.Names()...),
	"severity":   words(survey.Error, survey.Warning, survey.Info),
	"unit":       words(survey.Metre, survey.Foot, survey.USFoot),
}

// completeChoices has the shell offer choices, on cmd and the commands below it.
func completeChoices(cmd *cobra.Command) {
	for flag, values := range choices {
		if cmd.Flags().Lookup(flag) != nil {
			complete(cmd, flag, values)
		}
	}
	for _, child := range cmd.Commands() {
		completeChoices(child)
	}
}

// complete has the shell offer values for one of cmd's flags.
func complete(cmd *cobra.Command, flag string, values []string) {
	// It fails only for a flag that is missing or has its values already.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
}

// exportFormats returns the formats of every kind of job.
func exportFormats() []string {
	return words(slices.Concat(
		query.ProjectExportFormats(),
		query.ExportFormats(query.Job{Kind: survey.LevelingJob}),
		query.ExportFormats(query.Job{Kind: survey.SonarJob}))...)
}

// words returns values as strings, sorted, each once.
func words[S ~string](values ...S) []string {
	all := make([]string, len(values))
	for i, value := range values {
		all[i] = string(value)
	}
	slices.Sort(all)
	return slices.Compact(all)
}
