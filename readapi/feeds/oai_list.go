package feeds

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"pressmark/projections/archive"
)

const secondsLayout = "2006-01-02T15:04:05Z"

var (
	minTime = time.Date(1, time.January, 1, 0, 0, 0, 0, time.UTC)
	maxTime = time.Date(9999, time.December, 31, 0, 0, 0, 0, time.UTC)
)

var errBadToken = oaiError{"badResumptionToken", "This repository did not issue that token."}

// resumption is a harvest's whole state, so a token needs no storage, never
// expires, and skips nothing when works are published meanwhile.
type resumption struct {
	Prefix string
	Window archive.Window
	Cursor int
	Total  int
}

func (s *Server) listIdentifiers(r *http.Request) ([]element, error) {
	return s.list(r, func(_ metadataFormat, work item) element { return s.header(r, work) })
}

func (s *Server) listRecords(r *http.Request) ([]element, error) {
	return s.list(r, func(format metadataFormat, work item) element { return s.record(r, format, work) })
}

func (s *Server) list(r *http.Request, describe func(metadataFormat, item) element) (list []element, err error) {
	at, err := resumptionOf(r.Form)
	if err != nil {
		return nil, err
	}
	format, err := formatByPrefix(at.Prefix)
	if err != nil {
		return nil, err
	}
	// One more than a page shows whether another follows.
	entries, err := s.Archive.Records(r.Context(), at.Window, s.OAIPageSize+1)
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, oaiError{"noRecordsMatch", "No record matches these arguments."}
	}
	page := entries[:min(len(entries), s.OAIPageSize)]
	works, err := s.items(r.Context(), page)
	if err != nil {
		return nil, err
	}
	for _, work := range works {
		list = append(list, describe(format, work))
	}
	more := len(entries) > len(page)
	if more && at.Cursor == 0 {
		at.Total, err = s.Archive.CountRecords(r.Context(), at.Window)
	}
	if more || at.Cursor > 0 {
		list = append(list, at.token(page, more))
	}
	return list, err
}

// token is empty on the last page, as the protocol asks.
func (at resumption) token(page []archive.Record, more bool) element {
	token := text("resumptionToken", "").
		with("completeListSize", strconv.Itoa(max(at.Total, at.Cursor+len(page)))).with("cursor", strconv.Itoa(at.Cursor))
	if more {
		last := page[len(page)-1]
		at.Window.From, at.Window.After, at.Cursor = last.Stamped.UTC(), last.Work, at.Cursor+len(page)
		state, _ := json.Marshal(at) // its times are within the years that JSON allows
		token.Text = base64.RawURLEncoding.EncodeToString(state)
	}
	return token
}

func resumptionOf(args url.Values) (at resumption, err error) {
	if args.Has("resumptionToken") {
		state, err := base64.RawURLEncoding.DecodeString(args.Get("resumptionToken"))
		if err != nil || json.Unmarshal(state, &at) != nil || at.Cursor < 1 || at.Window.From.Before(minTime) || at.Window.Until.Before(minTime) ||
			at.Window.Set != "" && !syntaxes["set"].MatchString(at.Window.Set) {
			return at, errBadToken
		}
		return at, nil
	}
	at.Prefix = args.Get("metadataPrefix")
	at.Window, err = windowOf(args.Get("from"), args.Get("until"))
	at.Window.Set = args.Get("set")
	return at, err
}

func windowOf(from, until string) (archive.Window, error) {
	w := archive.Window{From: minTime, Until: maxTime}
	if from != "" && until != "" && len(from) != len(until) {
		return w, badArgument("'from' and 'until' must have the same granularity.")
	}
	var err error
	if from != "" {
		if w.From, _, err = span("from", from); err != nil {
			return w, err
		}
	}
	if until != "" {
		if _, w.Until, err = span("until", until); err != nil {
			return w, err
		}
	}
	if from != "" && until != "" && !w.From.Before(w.Until) {
		return w, badArgument("'from' is later than 'until'.")
	}
	if w.Until.After(maxTime) {
		w.Until = maxTime
	}
	return w, nil
}

// span is the day or the second that a datestamp names. The end is exclusive.
func span(name, datestamp string) (start, end time.Time, err error) {
	layout, length := secondsLayout, time.Second
	if len(datestamp) == len(time.DateOnly) {
		layout, length = time.DateOnly, 24*time.Hour
	}
	if start, err = time.Parse(layout, datestamp); err != nil || len(datestamp) != len(layout) || start.Before(minTime) {
		return start, end, badArgument("'%s' must be YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ, not %q.", name, datestamp)
	}
	return start, start.Add(length), nil
}
