package archive

import (
	"bytes"
	"context"
	"html"
	"net/http"
	"net/url"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/format/markup"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/memory"
	"pressmark/projections/archive"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

// view is the book, page, chapter or composite page that an address names.
type view struct {
	locate.Found
	book     ident.Ident // in which it is read, if any
	collated bool
	tree     *wire.Node
	body     []byte
	slug     string
	canonURL string
	history  []archive.Revision
}

func (s *Server) viewOf(r *http.Request, key cacheKey, target locate.Target) (v view, err error) {
	v = view{Found: target.Found}
	v.slug = wire.PageSlug(v.Version.Metadata.Title)
	switch target.Work.Kind {
	case content.Page:
		v.body, err = s.loadBody(r.Context(), v.Version.Body)
	case content.Book:
		v.book, v.collated = v.Version.Ident(), key.collated && v.Version.Baked()
		if target.Page == "" {
			v.tree = new(wire.Tree(v.Version.Published, v.Version.Tree(v.collated)))
			v.slug = v.tree.Slug
		}
	default:
		v.body = placeholderPage(v.Version.Work)
	}
	if target.Page != "" {
		err = s.selectNode(r, &v, target)
	}
	path := v.Version.UUID.String() + "/" + wire.CanonicalSlug(v.Version.Metadata.Title)
	if v.Work.Canonical.Valid {
		path = v.Work.Canonical.UUID.String() + ":" + path
	}
	v.canonURL = s.Site.ReaderURL(r, "/contents/"+path)
	return v, err
}

func (s *Server) loadBody(ctx context.Context, body blob.Hash) ([]byte, error) {
	const copies = 6 // as it is stored, as a string, and as JSON in two growing buffers
	return blob.Load(ctx, s.Blobs, body, "Sending this page", memory.PerByte(copies))
}

// selectNode turns the view of a book into that of one of its nodes.
func (s *Server) selectNode(r *http.Request, v *view, target locate.Target) error {
	ref, err := target.PageRef()
	if err != nil {
		return err
	}
	if chapter, found := locate.Chapter(v.Version, v.collated, ref); found {
		subtree, _ := wire.Branch(v.Version.Tree(v.collated), chapter.Ident())
		v.describeAsPart(content.Chapter, chapter.Ident(), markup.Text(chapter.Title))
		v.tree, v.slug = &subtree, subtree.Slug
		return nil
	}
	placed, err := s.Placed(r.Context(), v.Found, v.collated, ref)
	if err != nil {
		return err
	}
	if !v.collated {
		to := url.URL{Path: "/contents/" + placed.Ident.String() + extensionOf(r.URL.Path), RawQuery: r.URL.RawQuery}
		return httpkit.Redirect{Status: http.StatusFound, Location: s.Site.URL(r, to.String()), CacheControl: s.Site.CacheControl(v.Public(), locate.Brief)}
	}
	node, _ := wire.Branch(v.Version.Tree(true), placed.Ident)
	v.slug = node.Slug
	if v.body, err = s.loadBody(r.Context(), placed.Body); err != nil {
		return err
	}
	if placed.Kind == content.Composite {
		v.describeAsPart(content.Composite, placed.Ident, placed.Title)
		return nil
	}
	bakedOn := v.Version.BakedOn
	v.Found, err = s.Version(r.Context(), placed.Ident)
	v.Version.BakedOn = bakedOn
	return err
}

// describeAsPart describes a chapter or composite page, which has no record of its
// own, by its book's people, licence and dates.
func (v *view) describeAsPart(kind content.Kind, id ident.Ident, title string) {
	v.Work.Canonical = uuid.NullUUID{UUID: v.book.UUID, Valid: true}
	part := &v.Version.Published
	part.Kind, part.UUID, part.Version, part.Metadata.Title = kind, id.UUID, id.Version, title
	part.LegacyID, part.Resources, part.Cover, part.Metadata.Summary, part.Metadata.Parent = 0, nil, "", "", nil
}

func (s *Server) historyOf(ctx context.Context, v view) ([]archive.Revision, error) {
	own := archive.Revision{Version: v.Version.Version, Revised: v.Version.Revised, Message: v.Version.Message, Submitter: v.Version.Submitter}
	first := own.Version.Major == 1 && own.Version.Minor <= 1
	if first || v.Version.Kind == content.Chapter || v.Version.Kind == content.Composite || v.Preview != nil {
		return []archive.Revision{own}, nil
	}
	return s.Archive.History(ctx, v.Version.Ident())
}

// placeholderPage stands in for the text of a named work, which its own protocol serves.
func placeholderPage(work content.Work) []byte {
	title := markup.Escape(work.Metadata.Title)
	return []byte(`<html xmlns="http://www.w3.org/1999/xhtml"><head><title>` + title + `</title></head><body><h1><a href="` +
		html.EscapeString(work.Home) + `">` + title + `</a></h1><div>` + work.Metadata.Summary + `</div></body></html>`)
}

const noIndex = `<meta name="robots" content="noindex"/>`

func (v view) xhtml() []byte {
	if v.tree == nil {
		return bytes.Replace(v.body, []byte("</head>"), []byte(noIndex+"</head>"), 1)
	}
	var page bytes.Buffer
	page.WriteString(`<html xmlns="http://www.w3.org/1999/xhtml"><head><title>` + markup.Escape(v.Version.Metadata.Title) + `</title>` + noIndex + `</head><body><ul>`)
	root := content.Node{UUID: v.Version.UUID, Version: v.Version.Version, Title: markup.Escape(v.Version.Metadata.Title), Contents: v.Version.Tree(v.collated)}
	if v.Version.Kind == content.Chapter {
		root, _ = locate.Chapter(v.Version, v.collated, ident.Ref{UUID: v.Version.UUID})
	}
	v.writeItem(&page, root)
	page.WriteString(`</ul></body></html>`)
	return page.Bytes()
}

func (v view) writeItem(page *bytes.Buffer, node content.Node) {
	idents := v.book.String()
	if node.UUID != v.book.UUID {
		idents += ":" + node.Ident().String()
	}
	page.WriteString(`<li><a href="/contents/` + idents + `.html">` + node.Title + `</a>`)
	if len(node.Contents) > 0 {
		page.WriteString(`<ul>`)
		for _, child := range node.Contents {
			v.writeItem(page, child)
		}
		page.WriteString(`</ul>`)
	}
	page.WriteString(`</li>`)
}
