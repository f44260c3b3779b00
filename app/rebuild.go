package app

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"pressmark/app/internal/server"
)

func newRebuildCommand() *cobra.Command {
	storage := server.Defaults().Storage
	var all []string
	for _, model := range server.Models(nil) {
		all = append(all, model.Name)
	}
	cmd := &cobra.Command{
		Use:   "rebuild [MODEL...]",
		Short: "Make the read models anew from the log",
		Long: `Rebuild makes read models anew from the log and the blobs. Each is built beside
its live copy and swapped in, so the server may be up or down.

The models are ` + strings.Join(all, ", ") + `. With none named, all are rebuilt.`,
		Example: `  pressmark rebuild
  pressmark rebuild search --data /srv/pressmark`,
		ValidArgs: all,
		Args:      cobra.OnlyValidArgs,
		RunE: func(cmd *cobra.Command, names []string) error {
			if len(names) == 0 {
				names = all
			}
			line, start := newProgress(cmd), time.Now()
			err := server.Rebuild(cmd.Context(), storage, newLogger(cmd), func(percent int) { line.show("Rebuilding: %d%%", percent) }, names...)
			if line.clear(); err != nil {
				return err
			}
			took := time.Since(start).Round(time.Millisecond)
			return report(cmd, map[string]any{"models": names, "seconds": took.Seconds()}, fmt.Sprintf("Rebuilt %s in %s\n", strings.Join(names, ", "), took))
		},
	}
	addStorageFlags(cmd.Flags(), &storage)
	return cmd
}
