package cli

import (
	"github.com/spf13/pflag"

	"pressmark/internal/app"
)

func addLibraryFlags(flags *pflag.FlagSet, c *app.LibraryConfig) {
	*c = c.WithDefaults()
	flags.DurationVar(&c.TokenLife, "token-life", c.TokenLife, "how long a library access token lasts")
	flags.DurationVar(&c.LinkLife, "link-life", c.LinkLife, "how long a download link lasts")
	flags.BoolVar(&c.BehindProxy, "behind-proxy", false, "throttle library logins by the last address in X-Forwarded-For")
}
