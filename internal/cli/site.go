package cli

import (
	"github.com/spf13/pflag"

	"pressmark/internal/app"
)

func addSiteFlags(flags *pflag.FlagSet, c *app.SiteConfig) {
	flags.StringVar(&c.Pages, "pages", "", "folder with about.md, tos.md, license.md and donate.md (default: short built-in texts)")
}
