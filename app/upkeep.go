package app

import (
	"time"

	"github.com/spf13/cobra"

	"pressmark/app/internal/server"
)

// conclusion is what a command prints. With a failure it then exits non-zero.
type conclusion struct {
	result  any
	text    string
	failure error
}

// upkeepCommand gives a command the storage flags and a line of progress.
func upkeepCommand(cmd *cobra.Command, run func(*cobra.Command, server.Upkeep, []string) (conclusion, error)) *cobra.Command {
	storage := server.Defaults().Storage
	addStorageFlags(cmd.Flags(), &storage)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		line := newProgress(cmd)
		done, err := run(cmd, server.Upkeep{Storage: storage, Logger: newLogger(cmd), Progress: showStages(line, cmd.Name())}, args)
		if line.clear(); err != nil {
			return err
		}
		if err := report(cmd, done.result, done.text); err != nil {
			return err
		}
		return done.failure
	}
	return cmd
}

func showStages(line *progress, command string) func(stage string, done, total int) {
	const interval = 100 * time.Millisecond
	var shown time.Time
	return func(stage string, done, total int) {
		if time.Since(shown) < interval {
			return
		}
		if shown = time.Now(); total > 0 {
			line.show("%s: %s, %d of %d", command, stage, done, total)
		} else {
			line.show("%s: %s, %d", command, stage, done)
		}
	}
}
