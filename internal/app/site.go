package app

// SiteConfig holds the settings of the pages for people.
type SiteConfig struct {
	Pages string // a folder of Markdown; empty for the built-in texts
}
