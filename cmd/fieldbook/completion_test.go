package main

import "testing"

func TestTheShellCompletesCommandsAndChoices(t *testing.T) {
	t.Parallel()
	c := newBareCLI(t)
	wantText(t, c.want(0, "completion", "bash").stdout, "__start_fieldbook")
	wantText(t, c.want(0, "__complete", "rep").stdout, "reprocess")
	wantText(t, c.want(0, "__complete", "export", "--as", "").stdout, "original\n", "dxf\n", "gama\n", "segy\n")
	wantText(t, c.want(0, "__complete", "project", "set", "--unit", "").stdout, "ft\nm\nus-ft\n")
	wantText(t, c.want(0, "--version").stdout, "fieldbook version ")
}
