// Package web is the site: the public pages, the workspace, and their templates, styles and scripts.
package web

import (
	"context"
	"log/slog"
	"net/http"

	"pressmark/commands/accounts"
	"pressmark/commands/annotations"
	catalogcommands "pressmark/commands/catalog"
	"pressmark/commands/curation"
	"pressmark/commands/drafts"
	"pressmark/commands/publishing"
	rightscommands "pressmark/commands/rights"
	"pressmark/commands/scans"
	"pressmark/domain/access"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/converter"
	"pressmark/internal/platform/hits"
	"pressmark/internal/platform/oidc"
	"pressmark/projections/catalog"
	"pressmark/projections/history"
	"pressmark/projections/library"
	"pressmark/projections/periodicals"
	"pressmark/projections/rights"
	"pressmark/readapi/queries"
	"pressmark/web/internal/apidocs"
	"pressmark/web/internal/layout"
	"pressmark/web/internal/public"
	"pressmark/web/internal/workspace"
)

// Branding is the operator's choice of a look and of the sites that may frame the reader, and Brand is what its Load returns.
type (
	Branding = layout.Branding
	Brand    = layout.Brand
)

// Config is what the site is made from.
type Config struct {
	Address  httpkit.Site
	Name     string
	Texts    string // a folder of Markdown; empty for the built-in texts
	MaxQuery int    // characters in a search
	MaxBody  int64  // bytes in a form
	Logger   *slog.Logger
	Brand    Brand

	// What the pages read.
	Works        queries.Works
	BookSearch   queries.BookSearch
	Finder       queries.Finder
	Dictionaries queries.Dictionaries
	Volumes      queries.Volumes
	Pipeline     queries.Pipeline
	Periodicals  periodicals.Reader
	Records      catalog.Reader
	Library      library.Reader
	Rights       rights.Reader
	History      history.Reader
	Converter    converter.Config
	Usage        hits.Usage

	// What they change.
	Accounts    *accounts.Service
	Publishing  *publishing.Service
	Drafts      *drafts.Service
	Curation    *curation.Service
	Catalog     *catalogcommands.Service
	Scans       *scans.Service
	Colleagues  *rightscommands.Service
	Annotations *annotations.Service
	Hits        *hits.Counter
	RetryJob    func(ctx context.Context, kind, key string) error

	// SignOn and Enrol are nil without a sign-on provider, and MailPasswordLink without a mail server.
	SignOn           *oidc.Client
	Enrol            func(context.Context, oidc.Identity) (access.Caller, error)
	MailPasswordLink func(ctx context.Context, username string, invited bool) error
	// Recoverable finds the accounts that may be mailed such a link, by username or address.
	Recoverable func(ctx context.Context, name string) (usernames []string, err error)
}

// Site serves the pages.
type Site struct {
	renderer  *layout.Renderer
	public    *public.Site
	workspace *workspace.Pages
}

// New fails if the texts cannot be read.
func New(c Config) (*Site, error) {
	management := queries.Management{Archive: c.Works.Archive, Rights: c.Rights}
	renderer := &layout.Renderer{
		Site: c.Address, Name: c.Name, MayManage: management.MayManage, HasRestricted: c.Works.Archive.HasRestricted, Cache: c.Works.Cache, Hits: c.Hits, Brand: c.Brand,
	}
	texts, err := public.ReadTexts(c.Texts)
	site := &Site{renderer, &public.Site{
		Renderer: renderer, Texts: texts, MaxQuery: c.MaxQuery,
		Works: c.Works, BookSearch: c.BookSearch, Finder: c.Finder, Dictionaries: c.Dictionaries, Volumes: c.Volumes,
		Periodicals: c.Periodicals, Records: c.Records, Library: c.Library, Converter: c.Converter, Drafts: c.Drafts,
	}, &workspace.Pages{
		Renderer: renderer, Logger: c.Logger, MaxBody: c.MaxBody, MaxQuery: c.MaxQuery,
		Works: c.Works.Locator, Management: management, Settings: c.Works.Settings, Pipeline: c.Pipeline, Rights: c.Rights, History: c.History, Usage: c.Usage, Records: c.Records,
		Accounts: c.Accounts, Publishing: c.Publishing, Drafts: c.Drafts, Finder: c.Finder, Curation: c.Curation, Catalog: c.Catalog, Scans: c.Scans, Colleagues: c.Colleagues, RetryJob: c.RetryJob,
		SignOn: c.SignOn, Enrol: c.Enrol, MailPasswordLink: c.MailPasswordLink, Recoverable: c.Recoverable,
		Annotations: c.Annotations,
	}}
	renderer.Describe = site.public.DescriptionOfRestricted
	return site, err
}

// Register adds the pages.
func (s *Site) Register(r *httpkit.Router) {
	s.workspace.Register(r)
	s.renderer.Register(r)
	s.public.Register(r)
	apidocs.Register(r, s.renderer)
}

// ShowError is an httpkit.ErrorPage.
func (s *Site) ShowError(w http.ResponseWriter, r *http.Request, status int, message string) error {
	return s.renderer.ShowError(w, r, status, message)
}

// ShowNotice shows a browser a short page in place of an API's reply.
func (s *Site) ShowNotice(w http.ResponseWriter, r *http.Request, n httpkit.Notice) error {
	return s.renderer.ShowNotice(w, r, n)
}
