package server

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/url"

	"pressmark/internal/platform/mail"
	"pressmark/internal/platform/oidc"
	"pressmark/projections/history"
	"pressmark/projections/members"
	archiveapi "pressmark/readapi/archive"
	"pressmark/web"
	"pressmark/workers/notify"
)

// SiteConfig holds the settings of the pages for people.
type SiteConfig struct {
	Pages string // a folder of Markdown; empty for the built-in texts

	SMTP, MailFrom string
}

// pages is the site, and the mail that links to it.
func (s *server) pages(context.Context) (area, error) {
	notifier, err := s.notifier()
	if err != nil {
		return area{}, fmt.Errorf("--smtp and --mail-from: %w", err)
	}
	pages := web.Workspace{
		DB: s.db, Log: s.log, Runner: s.runner, Logger: s.logger,
		Works: s.locator, Rights: s.rights, History: history.Reader{DB: s.db}, Settings: s.settings, Records: s.records,
		Accounts: s.accounts, Publishing: s.publishing, Curation: s.curation,
		Catalog: s.cataloguing, MaxBody: s.cfg.Uploads.Body,
	}
	if notifier.Sender != nil {
		pages.MailPasswordLink = notifier.MailPasswordLink
	}
	if s.signOn != nil {
		client := oidc.Client{Provider: s.signOn.Verifier, ID: cmp.Or(s.cfg.SignOn.ClientID, s.signOn.Verifier.Audience), Secret: s.cfg.SignOn.ClientSecret}
		pages.SignOn = &web.SignOn{Client: client, Enrol: s.signOn.Enrol}
	}
	s.web, err = web.New(web.Config{Address: s.site, Name: s.cfg.Feeds.Name, Texts: s.cfg.Site.Pages, Workspace: pages, Public: web.Public{
		Locator: s.locator, Find: s.find, Search: s.searchAPI, Volumes: s.volumes(),
		Works: &archiveapi.Server{Locator: s.locator, Settings: s.settings}, Hits: &s.hits,
	}})
	if err != nil {
		return area{}, fmt.Errorf("--pages: %w", err)
	}
	return area{routes: []routes{s.web}, jobs: notifier.Handlers()}, nil
}

func (s *server) notifier() (n *notify.Notifier, err error) {
	n = &notify.Notifier{
		DB: s.db, Accounts: s.accounts, Publications: s.locator.Pending, Rights: s.rights, Members: members.Reader{DB: s.db},
		Logger: s.logger, SiteName: s.cfg.Feeds.Name, SiteURL: cmp.Or(s.cfg.PublicURL, s.cfg.local),
	}
	if s.cfg.Site.SMTP == "" {
		return n, nil
	}
	host := "localhost"
	if site, err := url.Parse(s.cfg.PublicURL); err == nil && site.Host != "" && net.ParseIP(site.Hostname()) == nil {
		host = site.Hostname()
	}
	n.Sender, err = mail.New(s.cfg.Site.SMTP, cmp.Or(s.cfg.Site.MailFrom, "no-reply@"+host))
	return n, err
}
