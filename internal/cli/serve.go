package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pressmark/internal/app"
)

func newServeCommand() *cobra.Command {
	cfg := app.Defaults()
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
			return serve(cmd, cfg, func(app.Running) error { return nil })
		},
	}
	addServerFlags(cmd.Flags(), &cfg)
	return cmd
}

func addServerFlags(flags *pflag.FlagSet, c *app.Config) {
	flags.SortFlags = false
	addStorageFlags(flags, &c.Storage)
	flags.StringVar(&c.Listen, "listen", c.Listen, "address to listen on")
	flags.StringVar(&c.PublicURL, "public-url", "", "address for links and redirects (default: that of each request)")
	flags.StringSliceVar(&c.Roles, "roles", c.Roles, "what this process does")
	flags.BoolVar(&c.RenewAdmin, "renew-admin", false, "write a new admin.key and print a new password link")
	flags.StringVar(&c.Feeds.Name, "site-name", c.Feeds.Name, "name in pages and feeds")
	flags.StringVar(&c.Feeds.AdminEmail, "admin-email", c.Feeds.AdminEmail, "contact address for OAI-PMH harvesters")
	flags.StringVar(&c.RobotsFile, "robots", "", "file to serve as /robots.txt (default: allow all crawlers)")
	flags.StringVar(&c.Browser, "chromium", "", "browser that prints PDFs (default: one that is installed)")
	flags.DurationVar(&c.MaxAge, "max-age", c.MaxAge, "longest time for which outside caches may keep a reply")
	flags.Var(size{&c.CacheSize}, "cache-size", "memory for rendered pages")
	flags.DurationVar(&c.WriteWait, "write-wait", c.WriteWait, "longest wait of a write for its effect to be readable")
	flags.DurationVar(&c.Retries.Life, "idempotency-life", c.Retries.Life, "how long a write can be repeated with its Idempotency-Key")
	flags.DurationVar(&c.Retries.Wait, "idempotency-wait", c.Retries.Wait, "longest wait of a repeated write for the attempt that is under way")
	flags.IntVar(&c.Feeds.OAIPageSize, "oai-page-size", c.Feeds.OAIPageSize, "records in one OAI-PMH reply")
	flags.IntVar(&c.Feeds.SitemapSize, "sitemap-size", c.Feeds.SitemapSize, "addresses in one sitemap")
	flags.StringVar(&c.Dictionary, "default-dictionary", "", "siglum of the dictionary at /v1 (default: the first one published)")
	addCatalogFlags(flags, &c.Catalog)
	addLibraryFlags(flags, &c.Library)
	addSiteFlags(flags, &c.Site)
	addLimitFlags(flags, c)
}

func addLimitFlags(flags *pflag.FlagSet, c *app.Config) {
	intake := &c.Uploads.Intake
	intake.XML = intake.XML.WithDefaults()
	flags.Var(size{&c.Uploads.Upload}, "max-upload", "largest upload")
	flags.Var(size{&intake.Unpacked}, "max-unpacked", "most bytes in an upload, unpacked")
	flags.IntVar(&intake.Entries, "max-entries", intake.Entries, "most files in an upload")
	flags.Var(size{&intake.Resource}, "max-resource", "largest resource in an upload in the CNX format")
	flags.Var(size{&intake.XML.MaxBytes}, "max-xml-bytes", "largest XML document")
	flags.IntVar(&intake.XML.MaxDepth, "max-xml-depth", intake.XML.MaxDepth, "deepest nesting in an XML document")
	flags.IntVar(&intake.Text, "max-text", intake.Text, "most bytes in a title, name, keyword or identifier")
	flags.IntVar(&intake.Message, "max-message", intake.Message, "most bytes in a publication message")
	flags.Var(size{&intake.Manifest}, "max-manifest", "most bytes in an upload's metadata, trees and file lists")
	flags.Var(size{&c.Uploads.Body}, "max-body", "largest JSON, Turtle or CSV body, or recipe")
	flags.IntVar(&c.MaxQuery, "max-query", c.MaxQuery, "most characters in a search query")
	flags.IntVar(&c.Feeds.MaxResults, "max-results", c.Feeds.MaxResults, "most results in one reply")
	flags.Int64Var(&c.MaxPixels, "max-pixels", c.MaxPixels, "most pixels in an image that is tiled")
	flags.DurationVar(&c.PrintTime, "max-pdf-time", c.PrintTime, "longest time for printing one PDF")
	addBakeLimitFlags(flags, &c.Bake)
	flags.IntVar(&c.Traffic.Connections, "max-connections", c.Traffic.Connections, "most open connections")
	flags.IntVar(&c.Traffic.Requests, "max-requests", c.Traffic.Requests, "most reads that are worked on at once, and most writes")
	flags.DurationVar(&c.Traffic.Queue, "queue-wait", c.Traffic.Queue, "longest wait of a request beyond those for its turn")
	flags.DurationVar(&c.Traffic.Timeout, "client-timeout", c.Traffic.Timeout, "longest time for a client to send its headers, or to send or take 4 KiB")
}

func serve(cmd *cobra.Command, cfg app.Config, then func(app.Running) error) error {
	slog.SetDefault(newLogger(cmd))
	err := app.Serve(cmd.Context(), cfg, slog.Default(), func(running app.Running) error {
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
