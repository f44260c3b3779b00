package app

import (
	"context"

	"pressmark/internal/web/desk"
)

// SiteConfig holds the settings of the pages for people.
type SiteConfig struct {
	Pages string // a folder of Markdown; empty for the built-in texts
}

func (s *server) desk(context.Context) (area, error) {
	return area{routes: []routes{&desk.Desk{Frame: s.frame(), Works: s.locator, Accounts: s.accounts, Publishing: s.publishing}}}, nil
}
