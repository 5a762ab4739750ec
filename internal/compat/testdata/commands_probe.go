package main

// The check compiles this file into cmd/fieldbook, of each release and of
// today's code, to learn what --help leaves out, such as a flag's type.

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"fieldbook/web"
)

func init() {
	var surface struct{ Offers, Demands map[string]string }
	switch os.Getenv("FIELDBOOK_TEST_PROBE") {
	case "commands":
		surface.Offers, surface.Demands = map[string]string{}, map[string]string{}
		probeCommand(newRoot(&app{}), surface.Offers, surface.Demands)
	case "routes":
		surface.Offers = web.ProbeRoutes()
	default:
		return
	}
	if err := json.NewEncoder(os.Stdout).Encode(surface); err != nil {
		panic(err)
	}
	os.Exit(0)
}

func probeCommand(cmd *cobra.Command, offers, demands map[string]string) {
	name := cmd.CommandPath()
	offers[name] = ""
	for _, alias := range cmd.Aliases {
		offers[name+" alias "+alias] = ""
	}
	for n := range 4 {
		if cmd.ValidateArgs(slices.Repeat([]string{"1"}, n)) == nil {
			offers[fmt.Sprintf("%s with %d arguments", name, n)] = ""
		}
	}
	probeFlag := func(f *pflag.Flag) {
		flag := name + " --" + f.Name
		offers[flag] = fmt.Sprintf("%s, by default %q", f.Value.Type(), f.DefValue)
		if f.Shorthand != "" {
			offers[name+" -"+f.Shorthand] = "--" + f.Name
		}
		if len(f.Annotations[cobra.BashCompOneRequiredFlag]) > 0 {
			demands[flag] = name
		}
	}
	cmd.LocalFlags().VisitAll(probeFlag)
	cmd.InheritedFlags().VisitAll(probeFlag)
	for _, child := range cmd.Commands() {
		probeCommand(child, offers, demands)
	}
}
