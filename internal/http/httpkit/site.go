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

const (
	// Published markup shares an origin with the moderators' pages, so no
	// policy here lets a script run or anything load from another host.
	sources = "default-src 'none'; img-src 'self' data:; media-src 'self'; font-src 'self' data:; style-src 'self' 'unsafe-inline'; base-uri 'none'"
	// PagePolicy is the Content-Security-Policy with which every reply starts.
	PagePolicy = sources + "; form-action 'self'; frame-ancestors 'self'"
	filePolicy = sources + "; form-action 'none'; sandbox allow-downloads"
)

// commonHeaders start every reply. No cache may keep one until its handler says so.
var commonHeaders = http.Header{
	"Access-Control-Allow-Origin":  {"*"},
	"Access-Control-Allow-Methods": {"GET, OPTIONS"},
	"Access-Control-Allow-Headers": {"origin,dnt,accept-encoding,accept-language,keep-alive,user-agent,x-requested-with,if-modified-since,cache-control,content-type"},
	"Content-Security-Policy":      {PagePolicy},
	"X-Content-Type-Options":       {"nosniff"},
	"Cache-Control":                {noStore},
}

const noStore = "private, no-store"

// answerPreflight lets a page of any origin ask for a format and send a key.
// Browsers add no cookie to such requests, as the allowed origin is "*".
func answerPreflight(h http.Header, r *http.Request) {
	const name = "Access-Control-Allow-Headers"
	if r.Header.Get("Access-Control-Request-Headers") != "" {
		h.Set(name, h.Get(name)+",accept,range,if-none-match,authorization,x-api-key,access-token,idempotency-key")
		h.Set("Access-Control-Max-Age", "7200")
	}
}

// Sandbox marks a reply that holds uploaded markup, as SendFile does.
func Sandbox(w http.ResponseWriter) { w.Header().Set("Content-Security-Policy", filePolicy) }
