package httpkit

import (
	"bytes"
	"compress/gzip"
	"io"
	"mime"
	"net/http"
	"slices"
	"strings"

	"pressmark/domain/access"
	"pressmark/internal/fault"
)

// Sending returns a view of the router whose routes add headers to every
// reply, errors and preflights included.
func (rt *Router) Sending(headers http.Header) *Router {
	view := *rt
	view.headers = headers
	return &view
}

// CredentialInHeader reports whether a request shows a credential other than
// the cookie, which a browser also sends when another site makes it ask.
func CredentialInHeader(r *http.Request) bool { return headerSecret(r.Header) != "" }

// Bearer is Only for protocols that answer 401 to a credential that is wrong,
// or missing where groups are named. With no groups, strangers pass.
func Bearer(h Handler, groups ...access.Group) Handler {
	return func(w http.ResponseWriter, r *http.Request) (err error) {
		switch known := CallerOf(r.Context()).Known(); {
		case !known && CredentialInHeader(r):
			err = fault.New(fault.Unauthorized, "The token or key is not valid, or has expired.")
		case !known && len(groups) > 0:
			err = fault.New(fault.Unauthorized, "This needs a token or key in the Authorization header.")
		case len(groups) > 0:
			err = Only(h, groups...)(w, r)
		default:
			err = h(w, r)
		}
		if fault.Is(err, fault.Unauthorized) {
			w.Header().Set("WWW-Authenticate", "Bearer")
		}
		return err
	}
}

// Tags lists the entity tags of a header such as If-Match, without quotes or W/.
func Tags(r *http.Request, header string) (tags []string) {
	for _, line := range r.Header.Values(header) {
		for tag := range strings.SplitSeq(line, ",") {
			if tag = strings.Trim(strings.TrimPrefix(strings.TrimSpace(tag), "W/"), `"`); tag != "" {
				tags = append(tags, tag)
			}
		}
	}
	return tags
}

// TypedBody reads a body of one of the media types, plain or gzipped, and
// gives the charset that its sender named. The limit holds for both forms.
func TypedBody(w http.ResponseWriter, r *http.Request, limit int64, mediaTypes ...string) (body []byte, charset string, err error) {
	mediaType, parameters, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if !slices.Contains(mediaTypes, mediaType) {
		return nil, "", fault.New(fault.Unsupported, "The Content-Type must be %s, not %q.", mediaTypes[0], r.Header.Get("Content-Type"))
	}
	if body, err = Body(w, r, limit); err != nil {
		return nil, "", err
	}
	switch coding := strings.ToLower(r.Header.Get("Content-Encoding")); coding {
	case "", "identity":
	case "gzip", "x-gzip":
		body, err = gunzip(body, limit)
	default:
		err = fault.New(fault.Unsupported, "The Content-Encoding may be gzip, not %q.", coding)
	}
	return body, parameters["charset"], err
}

func gunzip(packed []byte, limit int64) (body []byte, err error) {
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err == nil {
		body, err = io.ReadAll(io.LimitReader(reader, limit+1))
	}
	switch {
	case err != nil:
		return nil, fault.New(fault.Unsupported, "The body is not the gzip that its Content-Encoding names: %w.", err)
	case int64(len(body)) > limit:
		return nil, fault.New(fault.TooLarge, "Unpacked, the body is larger than the limit of %d bytes (--max-body).", limit)
	}
	return body, nil
}
