package main

import (
	"slices"

	"github.com/spf13/cobra"

	"fieldbook/query"
	"fieldbook/survey"
)

// completeChoices has the shell offer the values of each flag that takes one of
// a few, on cmd and the commands below it.
func completeChoices(cmd *cobra.Command) {
	choices := map[string][]string{
		"date-order": words(survey.MonthFirst, survey.DayFirst),
		"format":     words(survey.SDR, survey.RW5, survey.VertObs, survey.SDI),
		"severity":   words(survey.Error, survey.Warning, survey.Info),
		"unit":       words(survey.Metre, survey.Foot, survey.USFoot),
	}
	if cmd.Name() == "export" {
		choices["as"] = words(slices.Concat(
			query.ProjectExportFormats(),
			query.ExportFormats(query.Job{Kind: survey.LevelingJob}),
			query.ExportFormats(query.Job{Kind: survey.SonarJob}))...)
	}
	for flag, values := range choices {
		// It fails only for a command without the flag.
		_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
	}
	for _, child := range cmd.Commands() {
		completeChoices(child)
	}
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
