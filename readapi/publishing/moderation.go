package publishing

import (
	"cmp"
	"fmt"
	"html"
	"math"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/projections/publications"
	"pressmark/readapi/wire"
)

type moderation struct {
	ID        int64                 `json:"id"`
	Created   string                `json:"created"`
	Publisher string                `json:"publisher"`
	Message   string                `json:"publication_message"`
	Title     string                `json:"title"` // of the last work, which is the book if there is one
	Warnings  []string              `json:"warnings"`
	Barriers  []publication.Barrier `json:"accessibility"`
	ReleaseAt *time.Time            `json:"release_at,omitempty"`
	// SentBack is the upload whose requested changes this one makes.
	SentBack *sentBack `json:"sent_back,omitempty"`

	models []model
}

type sentBack struct {
	ID     int64  `json:"id"`
	Reason string `json:"reason"`
}

type model struct {
	ID              int            `json:"id"`
	Publication     int64          `json:"publication_id"`
	UUID            uuid.UUID      `json:"uuid"`
	Major           int            `json:"major_version"`
	Minor           *int           `json:"minor_version"`
	Type            string         `json:"type"`
	Metadata        map[string]any `json:"metadata"`
	LicenseAccepted bool           `json:"license_accepted"`
	RolesAccepted   bool           `json:"roles_accepted"`

	body blob.Hash // of a page, if it is to be sent
}

func modelType(work content.Work) string {
	if work.Kind == content.Book {
		return "Binder"
	}
	return "Document"
}

// queue is the part of the moderators' queue that a request asks for, by default all.
func (s *Server) queue(w http.ResponseWriter, r *http.Request) ([]publications.Publication, error) {
	waiting, err := s.Pending.ToModerate(r.Context())
	if err != nil {
		return nil, err
	}
	window, err := httpkit.WindowOf(r, math.MaxInt, math.MaxInt)
	w.Header().Set("X-Total-Count", strconv.Itoa(len(waiting)))
	return httpkit.Cut(waiting, window), err
}

// getModerations sends the pages' bodies, as CNX does, unless content=false.
// It holds one upload's manifest at a time.
func (s *Server) getModerations(w http.ResponseWriter, r *http.Request) error {
	waiting, err := s.queue(w, r)
	if err != nil {
		return err
	}
	return s.stream(w, r, func(out *moderationWriter) error {
		out.text("[")
		for i, p := range waiting {
			u, err := s.load(r.Context(), p)
			if err != nil {
				return err
			}
			m, err := s.moderationOf(r, u)
			if err != nil {
				return err
			}
			out.separate(i)
			out.moderation(m)
		}
		out.text("]")
		return nil
	})
}

func (s *Server) getModeration(w http.ResponseWriter, r *http.Request) error {
	u, err := s.uploadInPath(r)
	if err != nil {
		return err
	}
	if u.State != publication.AwaitingModeration {
		return fault.New(fault.NotFound, "Publication %d is not waiting for moderation: its state is %q.", u.ID, u.State.InCNX())
	}
	m, err := s.moderationOf(r, u)
	if err != nil {
		return err
	}
	return s.stream(w, r, func(out *moderationWriter) error {
		out.moderation(m)
		return nil
	})
}

func (s *Server) moderationOf(r *http.Request, u upload) (moderation, error) {
	m := moderation{ID: u.ID, Created: wire.OffsetTime(u.Created), Publisher: u.Publisher, Message: u.submission.Message, Warnings: httpkit.List(u.submission.Warnings)}
	m.Barriers = httpkit.List(u.submission.Barriers)
	register, err := s.Rights.Register(r.Context(), u.submission.UUIDs()...)
	if err != nil {
		return m, err
	}
	earlier, err := s.Pending.SentBack(r.Context(), u.ID)
	if err != nil {
		return m, err
	}
	if m.ReleaseAt = u.ReleaseAt; earlier.ID != 0 {
		m.SentBack = &sentBack{earlier.ID, earlier.Reason}
	}
	withBodies := !r.URL.Query().Has("content") || httpkit.Truthy(httpkit.Query(r, "content"))
	for _, work := range u.submission.Works {
		entry := u.modelOf(work, register)
		if withBodies && work.Kind == content.Page {
			entry.body = work.Body
		}
		m.models, m.Title = append(m.models, entry), wire.Title(work.Metadata.Title)
	}
	return m, nil
}

func (u upload) modelOf(work content.Work, register rights.Register) model {
	version := u.mapping[work.UUID].Version
	m := model{
		ID: u.order[work.UUID], Publication: u.ID, UUID: work.UUID, Major: version.Major, Type: modelType(work),
		Metadata: u.metadataOf(work), LicenseAccepted: true, RolesAccepted: true,
	}
	if work.Kind == content.Book {
		m.Minor = &version.Minor
		m.Metadata["_tree"] = map[string]any{"id": u.mapping[work.UUID], "title": wire.Title(work.Metadata.Title), "contents": u.treeOf(work.Contents)}
	}
	for _, request := range register.Unaccepted(rights.Requests(work)) {
		if request.Topic() == rights.License {
			m.LicenseAccepted = false
		} else {
			m.RolesAccepted = false
		}
	}
	return m
}

func (u upload) metadataOf(work content.Work) map[string]any {
	m := work.Metadata
	fields := map[string]any{
		"title": wire.Title(m.Title), "summary": m.Summary, "language": m.Language,
		"created": wire.Time(cmp.Or(m.Created, u.Created)), "revised": wire.Time(u.Created),
		"license_url": m.License.URL, "license_text": m.License.Name,
		"subjects": httpkit.List(m.Subjects), "keywords": httpkit.List(m.Keywords), "print_style": httpkit.OrNull(m.PrintStyle),
		"derived_from_uri": nil, "derived_from_title": nil, "canonical_book_uuid": nil,
		"cnx-archive-uri": work.UUID, "cnx-archive-shortid": ident.Short(work.UUID), "slug": wire.PageSlug(m.Title),
	}
	if m.Parent != nil {
		fields["derived_from_uri"], fields["derived_from_title"] = m.Parent.Ident, wire.Title(m.Parent.Title)
	}
	for _, role := range content.Roles() {
		people := []map[string]any{}
		for _, person := range m.Credits[role] {
			entry := map[string]any{"id": httpkit.OrNull(person.User), "name": person.Name, "type": nil}
			if person.User != "" {
				entry["type"] = "cnx-id"
			}
			people = append(people, entry)
		}
		fields[strings.ReplaceAll(strings.ToLower(string(role)), " ", "_")+"s"] = people
	}
	return fields
}

func (u upload) treeOf(nodes []content.Node) []map[string]any {
	tree := make([]map[string]any, len(nodes))
	for i, node := range nodes {
		tree[i] = map[string]any{"title": wire.NodeTitle(node.Title)}
		switch {
		case node.Kind == content.Chapter:
			tree[i]["id"], tree[i]["contents"] = "subcol", u.treeOf(node.Contents)
		case node.Version.IsZero():
			tree[i]["id"] = u.mapping[node.UUID]
		default:
			tree[i]["id"] = node.Ident()
		}
	}
	return tree
}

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
	waiting, err := s.queue(w, r)
	feed := wire.Channel{Title: "Publishing Moderation List", Link: s.Site.URL(r, "/a/moderation/"), Items: make([]wire.Item, len(waiting))}
	for i := 0; err == nil && i < len(waiting); i++ {
		feed.Items[i], err = s.itemOf(r, waiting[i], feed.Link)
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

func (s *Server) itemOf(r *http.Request, p publications.Publication, link string) (wire.Item, error) {
	u, err := s.load(r.Context(), p)
	if err != nil {
		return wire.Item{}, err
	}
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
