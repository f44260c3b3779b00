package cli

import (
	"github.com/spf13/pflag"

	"pressmark/internal/app"
)

func addSiteFlags(flags *pflag.FlagSet, c *app.SiteConfig) {
	flags.StringVar(&c.Pages, "pages", "", "folder with about.md, tos.md, license.md and donate.md (default: short built-in texts)")
	flags.StringVar(&c.SMTP, "smtp", "", "mail server, as HOST:PORT or smtp[s]://USER:PASSWORD@HOST:PORT (default: send no mail)")
	flags.StringVar(&c.MailFrom, "mail-from", "", "sender of mail (default: no-reply at the host of --public-url)")
	flags.StringVar(&c.ClientID, "oidc-client-id", "", "this site's client id at the sign-on provider, for logins in a browser (default: --oidc-audience)")
	flags.StringVar(&c.ClientSecret, "oidc-client-secret", "", "its secret, if it has one; give it as a variable")
}
