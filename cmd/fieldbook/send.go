package main

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/spf13/cobra"

	"fieldbook/ingest/serial"
	"fieldbook/query"
	"fieldbook/survey"
)

// controlFormats are the exports that an instrument takes in, whatever the job's own format.
var controlFormats = []query.ExportFormat{"sdr33", "sdr2x", "rw5"}

func newSend(a *app) *cobra.Command {
	var (
		settings serial.Settings
		export   query.Export
	)
	cmd := &cobra.Command{
		Use:   "send PORT JOB",
		Short: "Upload a job or a project's control to an instrument",
		Long: `Upload a job or a project's control to an instrument. Set the instrument to
receive first.

A job goes whole, in its own format. With --as sdr33, sdr2x or rw5, only its
current points go, as a control file. If the instrument loses characters, add
--char-delay or lower the speed.`,
		Example: `  fieldbook send /dev/ttyUSB0 12
  fieldbook send COM3 12 --preset sdr --as sdr2x --char-delay 5ms`,
		Args: cobra.ExactArgs(2),
	}
	lineFlags(cmd, &settings)
	flags := cmd.Flags()
	flags.StringVar((*string)(&export.As), "as", "", "the `format` to send: native, sdr33, sdr2x or rw5 (default: native)")
	flags.DurationVar(&settings.CharDelay, "char-delay", 0, "a pause after each character, such as 5ms")
	flags.DurationVar(&settings.Idle, "idle", serial.DefaultIdle, "how long the instrument may hold up the upload")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		ctx := cmd.Context()
		settings.Port = args[0]
		if settings, err = settings.Resolve(); err != nil {
			return usageError{err}
		}
		archive, job, err := a.job(ctx, args[1])
		if err != nil {
			return err
		}
		export.Job, export.As = job, cmp.Or(export.As, query.Native)
		if err := checkSendable(export); err != nil {
			return err
		}
		// All of it is made first, so that a refusal leaves no half job in the instrument.
		var file bytes.Buffer
		export.Notify = func(message string) { a.say("%s", message) }
		if err := archive.Export(ctx, &file, export); err != nil {
			return err
		}
		return a.send(ctx, settings, file.Bytes())
	}
	return cmd
}

func checkSendable(e query.Export) error {
	switch {
	case slices.Contains(controlFormats, e.As):
		return nil
	case e.As != query.Native:
		return usagef("an instrument does not take %q: use native, sdr33, sdr2x or rw5", e.As)
	case e.Job.Format != survey.SDR && e.Job.Format != survey.RW5:
		return usagef("job %d is in %s format, which no instrument takes", e.Job.ID, e.Job.Format)
	}
	return nil
}

func (a *app) send(ctx context.Context, s serial.Settings, file []byte) error {
	if s.Modem {
		a.say("%s: waiting for the instrument to call", s.Port)
	}
	bar, shown := a.progress("sending", int64(len(file))), 0
	err := serial.Send(ctx, s, file, func(sent, total int) {
		done := sent * len(file) / total // line ends may have grown
		bar.add(int64(done - shown))
		shown = done
	})
	bar.clear()
	if err != nil && shown > 0 {
		a.say("The instrument may hold part of the job: delete that before you send again.")
	}
	if err == nil {
		a.say("%s: sent %s at %v. Check that the instrument accepted them.", s.Port, plural(bytes.Count(file, []byte("\n")), "line"), s)
	}
	return err
}
