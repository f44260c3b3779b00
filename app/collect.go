package app

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"pressmark/app/internal/server"
)

func newCollectCommand() *cobra.Command {
	var grace time.Duration
	var dryRun bool
	cmd := upkeepCommand(&cobra.Command{
		Use:   "collect",
		Short: "Remove the blobs that nothing names",
		Long: `Collect removes what failed or interrupted writes have left in the blob store: the
blobs that no event names. The server may be up or down. Do not run it on a
folder or bucket prefix that two sites share.`,
		Example: `  pressmark collect --dry-run
  pressmark collect --older-than 168h`,
		Args: cobra.NoArgs,
	}, func(cmd *cobra.Command, u server.Upkeep, _ []string) (conclusion, error) {
		collected, err := u.Collect(cmd.Context(), grace, dryRun)
		verb := "Removed"
		if dryRun {
			verb = "Would remove"
		}
		return conclusion{result: collected, text: fmt.Sprintf("%s %d blobs (%s) that nothing names; %d more are too new\n",
			verb, len(collected.Blobs), roughSize(collected.Bytes), collected.Spared)}, err
	})
	cmd.Flags().DurationVar(&grace, "older-than", 24*time.Hour, "spare newer blobs")
	cmd.Flags().BoolVar(&dryRun, "dry-run", false, "remove nothing; with --json, list what would go")
	return cmd
}
