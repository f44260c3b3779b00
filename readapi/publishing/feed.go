package publishing

import (
	"fmt"
	"html"
	"net/http"
	"strings"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/wire"
)

func (s *Server) getFeed(w http.ResponseWriter, r *http.Request) error {
	caller, err := s.feedCaller(r)
	if err != nil {
		return err
	}
	if !caller.Known() {
		// Most feed readers send a password only when challenged.
		w.Header().Set("WWW-Authenticate", `Basic realm="Pressmark moderation", charset="UTF-8"`)
		return fault.New(fault.Unauthorized, "This feed needs a moderator's API key: as the Basic password, in a header, or as ?key=.")
	}
	if !caller.Moderates() {
		return fault.New(fault.Forbidden, "This feed is for moderators.")
	}
	uploads, err := s.queue(r.Context())
	feed := wire.Channel{Title: "Publishing Moderation List", Link: s.Site.URL(r, "/a/moderation/"), Items: make([]wire.Item, len(uploads))}
	for i := 0; err == nil && i < len(uploads); i++ {
		feed.Items[i], err = s.itemOf(r, uploads[i], feed.Link)
	}
	if err != nil {
		return err
	}
	return feed.Send(w, r)
}

// feedCaller takes Basic credentials and a key in the address here only, since
// browsers resend the one to any route and logs keep the other.
func (s *Server) feedCaller(r *http.Request) (access.Caller, error) {
	if username, password, sent := r.BasicAuth(); sent {
		return s.IdentifyBasic(r.Context(), httpkit.Storable(username), password)
	}
	if key := httpkit.Query(r, "key"); key != "" {
		return s.IdentifyBasic(r.Context(), "", key)
	}
	return access.CallerOf(r.Context()), nil
}

func (s *Server) itemOf(r *http.Request, u upload, link string) (wire.Item, error) {
	contested, err := s.Pending.Contested(r.Context(), u.ID)
	query := ""
	if contested {
		query = fmt.Sprintf("?publication=%d", u.ID)
	}
	var text strings.Builder
	fmt.Fprintf(&text, "<p>Created: %s<br/>\nBy: %s<br/>\nMessage: %s</p>\n<ul>\n",
		wire.OffsetTime(u.Created), html.EscapeString(u.Publisher), html.EscapeString(u.submission.Message))
	for _, work := range u.submission.Works {
		href := s.Site.URL(r, "/contents/"+u.mapping[work.UUID].String()+query)
		fmt.Fprintf(&text, "<li>%c <a href=\"%s\">%s</a></li>\n", modelType(work)[0], html.EscapeString(href), html.EscapeString(work.Metadata.Title))
	}
	text.WriteString("</ul>")
	return wire.Item{
		Title: fmt.Sprintf("Publication #%d", u.ID), Link: link, Description: text.String(), PubDate: wire.FeedTime(u.Created),
		GUID: wire.GUID{Value: s.Site.URL(r, fmt.Sprintf("/publications/%d", u.ID))},
	}, err
}
