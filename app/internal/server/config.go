// Package server is the one place that wires Pressmark's parts together.
package server

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"pressmark/commands/drafts"
	"pressmark/commands/intake"
	"pressmark/commands/publishing"
	"pressmark/domain/archive"
	"pressmark/internal/fault"
	"pressmark/internal/http/idempotency"
	"pressmark/internal/http/traffic"
	"pressmark/internal/platform/converter"
	"pressmark/internal/platform/memory"
	"pressmark/internal/text/translit"
	"pressmark/readapi/feeds"
	"pressmark/web"
	"pressmark/workers/collate"
)

// The roles of a process.
const (
	RoleAPI       = "api"
	RoleProjector = "projector"
	RoleWorker    = "worker"
)

// The values of Config.Moderate.
const (
	ModerateUnvetted = "unvetted" // the new works of users who are not vetted
	ModerateAlways   = "always"
)

// Config holds every setting of a server.
type Config struct {
	Storage
	Listen     string
	PublicURL  string
	Roles      []string
	RenewAdmin bool
	Moderate   string

	MaxAge    time.Duration
	Memory    int64 // 0 for a part of the machine's
	CacheSize int64
	WriteWait time.Duration
	MaxQuery  int
	MaxPixels int64

	Traffic    traffic.Limits
	Retries    idempotency.Limits
	Uploads    publishing.Limits
	Drafts     drafts.Limits
	Bake       collate.Limits
	Browser    string
	PrintTime  time.Duration
	Paper      string
	Converter  converter.Config
	Feeds      feeds.Settings
	RobotsFile string

	Dictionary       string // the siglum of the one at /v1
	DictionaryScheme string // of Sanskrit and Pāli in M-SALT replies
	Catalog          CatalogConfig
	Library          LibraryConfig
	Site             SiteConfig
	SignOn           SignOnConfig

	brand web.Brand
	paper archive.Paper
	local string // the address at which it listens, once it does
}

// Defaults is the configuration of a server that is given no settings.
func Defaults() Config {
	return Config{
		Storage:   Storage{Data: DefaultData()},
		Listen:    "127.0.0.1:8080",
		Roles:     []string{RoleAPI, RoleProjector, RoleWorker},
		Moderate:  ModerateUnvetted,
		MaxAge:    time.Hour,
		CacheSize: 128 << 20,
		WriteWait: 30 * time.Second,
		MaxQuery:  1000,
		MaxPixels: 400_000_000,
		Traffic:   traffic.DefaultLimits(),
		Retries:   idempotency.DefaultLimits(),
		Uploads:   publishing.Limits{Upload: 2 << 30, Body: 32 << 20, Intake: intake.DefaultLimits(), Pending: 100, PendingBytes: 4 << 30},
		Drafts:    drafts.Limits{DraftBytes: 256 << 20, Suggestions: 30},
		Bake:      collate.DefaultLimits(),
		PrintTime: 10 * time.Minute,
		Paper:     archive.Papers()[0].Name,
		Converter: converter.Config{}.WithDefaults(),
		Catalog:   CatalogConfig{MaxMessage: 150, MaxIDs: 1000, MaxNesting: 512, MaxTriples: 1_000_000},
		Library:   LibraryConfig{TokenLife: 24 * time.Hour, LinkLife: time.Hour},
		SignOn:    SignOnConfig{Audience: "pressmark", GroupsClaim: "groups", Scopes: []string{"openid", "profile", "email"}},
		Feeds: feeds.Settings{
			Name: "Pressmark", AdminEmail: "admin@example.invalid",
			OAIPageSize: 100, SitemapSize: feeds.MaxSitemapSize, MaxResults: 1000,
		},
	}
}

// DefaultData is the user's data folder. Root's is the system's state folder,
// since PostgreSQL will not run as root and cannot reach root's home.
func DefaultData() string {
	if os.Geteuid() == 0 {
		return "/var/lib/pressmark"
	}
	home, _ := os.UserHomeDir()
	return filepath.Join(cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(home, ".local", "share")), "pressmark")
}

// AdminKeyFile holds the key that the first start makes.
func (s Storage) AdminKeyFile() string { return filepath.Join(s.Data, "admin.key") }

func (s Storage) spool() string { return filepath.Join(s.Data, "spool") }

// complete checks the settings, and reads the files that they name.
func (c *Config) complete() (err error) {
	c.serves = true
	for _, role := range c.Roles {
		if !slices.Contains(Defaults().Roles, role) {
			return fmt.Errorf("--roles: there is no role %q; the roles are %s", role, strings.Join(Defaults().Roles, ", "))
		}
	}
	if c.Moderate = strings.ToLower(c.Moderate); c.Moderate != ModerateUnvetted && c.Moderate != ModerateAlways {
		return fmt.Errorf("--moderate is %q; it must be %s or %s", c.Moderate, ModerateUnvetted, ModerateAlways)
	}
	scheme, known := translit.SchemeOf(c.DictionaryScheme)
	if !known && c.DictionaryScheme != "" {
		return fmt.Errorf("--dictionary-scheme is %q; it must be %s", c.DictionaryScheme, fault.List(translit.Schemes(), "or"))
	}
	c.DictionaryScheme = string(scheme)
	c.PublicURL = strings.TrimRight(c.PublicURL, "/")
	if u, err := url.Parse(c.PublicURL); c.PublicURL != "" && (err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" || u.Path != "") {
		return fmt.Errorf("--public-url: %q is not a scheme and host such as https://press.example.org", c.PublicURL)
	}
	if c.Feeds.SitemapSize < 1 || c.Feeds.SitemapSize > feeds.MaxSitemapSize {
		return fmt.Errorf("--sitemap-size must be from 1 to %d", feeds.MaxSitemapSize)
	}
	if c.Feeds.OAIPageSize < 1 || c.Feeds.MaxResults < 1 || c.MaxQuery < 1 || c.WriteWait <= 0 || c.PrintTime <= 0 || c.MaxAge < 0 {
		return errors.New("--oai-page-size, --max-results, --max-query, --write-wait and --max-pdf-time must be above 0, and --max-age not below")
	}
	if c.brand, err = c.Site.Load(); err != nil {
		return err
	}
	if c.paper, err = archive.ParsePaper(c.Paper); err != nil {
		return fmt.Errorf("--paper: %w", err)
	}
	if c.Memory = cmp.Or(c.Memory, memory.Default()); c.Memory < memory.Least {
		return fmt.Errorf("--memory must be at least %dMiB", memory.Least>>20)
	}
	c.CacheSize = min(c.CacheSize, c.Memory/4)
	if err := c.Traffic.Check(); err != nil {
		return err
	}
	if c.Retries.Life <= 0 || c.Retries.Wait < 0 {
		return errors.New("--idempotency-life must be above 0, and --idempotency-wait not below")
	}
	if c.RobotsFile != "" {
		if c.Feeds.Robots, err = os.ReadFile(c.RobotsFile); err != nil {
			return fmt.Errorf("--robots: %w", err)
		}
	}
	return nil
}
