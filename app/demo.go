package app

import (
	"fmt"
	"net"
	"strings"

	"github.com/spf13/cobra"

	"pressmark/app/internal/server"
)

func newDemoCommand() *cobra.Command {
	cfg := server.Defaults()
	cfg.Data += "-demo"
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run the server with sample content",
		Long: `Demo is serve with a textbook, a magazine, a dictionary and a catalogued scanned
volume, published through the real pipeline. It has a data folder of its own,
and takes a free port if the usual one is in use. Without --log-level it logs
only warnings and errors.`,
		Example: "  pressmark demo",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !cmd.Flags().Changed("listen") && inUse(cfg.Listen) {
				cfg.Listen = "127.0.0.1:0"
			}
			if level := cmd.Flag("log-level"); !level.Changed {
				_ = level.Value.Set("warn") // a known name
			}
			return serve(cmd, cfg, func(running server.Running) error {
				if err := publishSamples(cmd, cfg.Storage, running.Local); err != nil {
					return err
				}
				var text strings.Builder
				addresses := map[string]string{}
				for _, s := range samples {
					addresses[s.name] = running.URL + s.path
					fmt.Fprintf(&text, "\n  %-10s  %s", s.name, addresses[s.name])
				}
				return report(cmd, addresses, "\nOpen the samples:"+text.String()+"\nPress Ctrl-C to stop.\n")
			})
		},
	}
	addServerFlags(cmd.Flags(), &cfg)
	return cmd
}

func inUse(address string) bool {
	listener, err := net.Listen("tcp", address)
	if err == nil {
		listener.Close()
	}
	return err != nil
}
