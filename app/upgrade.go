package app

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"pressmark/app/internal/server"
)

func newUpgradeCommand() *cobra.Command {
	var discard bool
	cmd := maintenanceCommand(&cobra.Command{
		Use:   "upgrade",
		Short: "Prepare the read models of this release while an earlier one serves",
		Long: `Upgrade builds the read models that this release changes beside those in use, and
changes nothing else. Run it with the new program while the old server goes on.
Then stop that server and start the new one, which has only the last events to
apply. If upgrade is interrupted, run it again: it resumes where it stopped.

If you stay with the old release, run it with --discard. The old server knows
nothing of the new copies, so they would keep the text of works purged later.`,
		Example: `  pressmark upgrade --data /srv/pressmark
  pressmark upgrade --discard`,
		Args: cobra.NoArgs,
	}, func(cmd *cobra.Command, u server.Maintenance, _ []string) (commandOutput, error) {
		if discard {
			dropped, err := u.Discard(cmd.Context())
			return commandOutput{result: map[string]int{"discarded": len(dropped)}, text: fmt.Sprintf("Discarded %d copies of read models\n", len(dropped))}, err
		}
		start := time.Now()
		names, err := u.Upgrade(cmd.Context())
		if err != nil && cmd.Context().Err() != nil {
			err = errors.New("interrupted; run upgrade again to resume")
		}
		took := time.Since(start).Round(time.Millisecond)
		return commandOutput{result: map[string]any{"models": names, "seconds": took.Seconds()}, text: describeUpgrade(names, took)}, err
	})
	cmd.Flags().BoolVar(&discard, "discard", false, "drop what was prepared, and what an interrupted rebuild has left")
	return cmd
}

func describeUpgrade(models []string, took time.Duration) string {
	if len(models) == 0 {
		return "The read models are those of this release already\n"
	}
	return fmt.Sprintf("Prepared %s in %s\nNow stop the old server and start this release. To stay with the old one, run: pressmark upgrade --discard\n",
		strings.Join(models, ", "), took)
}
