package app

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"pressmark/app/internal/server"
)

func newServeCommand() *cobra.Command {
	cfg := server.Defaults()
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the server",
		Long: `Serve runs the API, the projectors and the workers.

Without --database it runs a private PostgreSQL under the data folder, and stops
it on exit. The first start creates the user admin, writes their key to
admin.key in the data folder, and prints a link to set their password.`,
		Example: `  pressmark serve
  pressmark serve --database postgres://press@localhost/press --public-url https://press.example.org`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return serve(cmd, cfg, func(server.Running) error { return nil })
		},
	}
	addServerFlags(cmd.Flags(), &cfg)
	return cmd
}

func serve(cmd *cobra.Command, cfg server.Config, then func(server.Running) error) error {
	slog.SetDefault(newLogger(cmd))
	err := server.Serve(cmd.Context(), cfg, slog.Default(), func(running server.Running) error {
		text := fmt.Sprintf("Pressmark is serving at %s\nIts data is in %s\n", running.URL, cfg.Data)
		result := map[string]string{"url": running.URL, "listen": running.Local, "data": cfg.Data}
		if running.PasswordLink != "" {
			text += fmt.Sprintf("The key of the user admin is in %s\nSet their password, once, at %s\n", cfg.AdminKeyFile(), running.PasswordLink)
			result["password_link"] = running.PasswordLink
		}
		if err := report(cmd, result, text); err != nil {
			return err
		}
		return then(running)
	})
	if errors.Is(err, context.Canceled) && cmd.Context().Err() != nil {
		return nil // asked to stop while starting
	}
	return err
}
