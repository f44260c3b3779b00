package httpkit

import (
	"net/http"
	"strconv"
	"strings"
	"time"
)

// Forever is the max-age of immutable content. Site.MaxAge shortens it.
const Forever = 365 * 24 * time.Hour

// Site is the server's public address and cache policy.
type Site struct {
	// PublicURL has no trailing slash. If it is empty, requests tell the address.
	PublicURL string
	// MaxAge is the longest time for which a shared cache may keep anything,
	// and so the longest that a takedown can take.
	MaxAge time.Duration
}

// URL makes an escaped path absolute.
func (s Site) URL(r *http.Request, path string) string {
	switch {
	case s.PublicURL != "":
		return s.PublicURL + path
	case r.TLS != nil:
		return "https://" + r.Host + path
	}
	return "http://" + r.Host + path
}

// ReaderURL is URL for an address that people read. Where the archive has its
// own host, "archive.example.org", they read at "example.org".
func (s Site) ReaderURL(r *http.Request, path string) string {
	if s.PublicURL != "" {
		return s.PublicURL + path
	}
	return strings.Replace(s.URL(r, path), "://archive.", "://", 1)
}

// CacheControl is the header for a reply that stays valid for age.
// What is not public is never cached.
func (s Site) CacheControl(public bool, age time.Duration) string {
	if !public {
		return noStore
	}
	return "max-age=" + strconv.Itoa(int(min(age, s.MaxAge).Seconds())) + ", public"
}

// Cache sets CacheControl on a reply.
func (s Site) Cache(w http.ResponseWriter, public bool, age time.Duration) {
	w.Header().Set("Cache-Control", s.CacheControl(public, age))
}
