package httpkit

import (
	"net/http"
)

const (
	// Published markup shares an origin with the moderators' pages, so no
	// policy here lets a script run or anything load from another host.
	sources    = "default-src 'none'; img-src 'self' data:; media-src 'self'; font-src 'self' data:; style-src 'self' 'unsafe-inline'; base-uri 'none'"
	pagePolicy = sources + "; form-action 'self'; frame-ancestors 'self'"
	filePolicy = sources + "; form-action 'none'; sandbox allow-downloads"
)

// commonHeaders start every reply. No cache may keep one until its handler says so.
var commonHeaders = http.Header{
	"Access-Control-Allow-Origin":  {"*"},
	"Access-Control-Allow-Methods": {"GET, OPTIONS"},
	"Access-Control-Allow-Headers": {"origin,dnt,accept-encoding,accept-language,keep-alive,user-agent,x-requested-with,if-modified-since,cache-control,content-type"},
	"Content-Security-Policy":      {pagePolicy},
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
