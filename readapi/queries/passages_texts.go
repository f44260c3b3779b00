package queries

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/mathml"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/cache"
	"pressmark/internal/platform/memory"
	"pressmark/internal/text/fulltext"
	"pressmark/internal/text/quote"
	"pressmark/projections/periodicals"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

// quotable is a version of a work, with the texts of it that the caller may read.
type quotable struct {
	kind        content.Kind
	version     ident.Version
	title, path string
	parts       []quotablePart
}

// quotablePart is a page of a book, or a piece of an issue.
type quotablePart struct {
	id, title, path string
	page            ident.Ident
	key             string // the same for the same text
	load            func(context.Context) (quote.Text, error)
}

// open finds a version, or the latest.
func (p Passages) open(ctx context.Context, id ident.Ident) (q quotable, err error) {
	if id.Version.IsZero() {
		work, err := p.Locator.Archive.Work(ctx, ident.Ref{UUID: id.UUID})
		if err != nil {
			return q, err
		}
		id.Version = work.Latest
	}
	found, err := p.Locator.Version(ctx, id)
	if err != nil {
		return q, err
	}
	v := found.Version
	q = quotable{kind: v.Kind, version: v.Version, title: v.Metadata.Title, path: "/contents/" + v.Ident().String()}
	switch v.Kind {
	case content.Page:
		q.parts = []quotablePart{p.pagePart(v.Ident(), q.title, q.path, v.Body)}
	case content.Book:
		var pages []locate.Page
		pages, err = p.Locator.Pages(ctx, found)
		for _, page := range pages {
			q.parts = append(q.parts, p.pagePart(page.Ident(), markup.Text(page.Title), q.path+":"+page.UUID.String(), page.Body))
		}
	case content.Issue:
		q.path = wire.IssuePage(v.Source)
		q.parts, err = p.pieces(ctx, v.Source)
	}
	return q, err
}

// find gives the index of the part that an address names, or -1.
func (q quotable) find(name string) int {
	if q.kind == content.Page {
		return 0
	}
	ref, err := ident.ParseRef(name)
	if number, _ := strconv.Atoi(name); q.kind == content.Book && err != nil && number >= 1 && number <= len(q.parts) {
		return number - 1
	}
	return slices.IndexFunc(q.parts, func(part quotablePart) bool {
		return part.id == name || q.kind == content.Book && err == nil && ref.Names(part.page.UUID)
	})
}

func (p Passages) cached(part quotablePart, read func(context.Context) (quote.Text, error)) quotablePart {
	part.load = func(ctx context.Context) (quote.Text, error) {
		return cache.Keep(ctx, p.Locator.Cache, cache.Key{Kind: "quotable text", Name: part.key}, cache.Lasting, func() (quote.Text, int64, error) {
			text, err := read(ctx)
			return text, text.Size(), err
		})
	}
	return part
}

// fleetingID is what a bake adds: a prefix to keep an id unique, and a running number where there was no id.
var fleetingID = regexp.MustCompile(`^(auto_[-0-9a-f]{36}_)?(\d+$)?`)

// pagePart reads a page as the site shows it: with its title, and with formulas as browsers get them.
func (p Passages) pagePart(page ident.Ident, title, path string, body blob.Hash) quotablePart {
	part := quotablePart{id: page.UUID.String(), title: title, path: path, page: page, key: string(body) + title}
	return p.cached(part, func(ctx context.Context) (quote.Text, error) {
		defer memory.Step(ctx)()
		document, err := blob.Load(ctx, p.Locator.Blobs, body, "Finding your highlights", xmltree.Cost)
		if err != nil {
			return quote.Text{}, err
		}
		root, err := xmltree.ParseStored(document)
		if err != nil {
			return quote.Text{}, fmt.Errorf("read a stored page: %s", err.Error()) // not the caller's fault
		}
		for _, n := range root.All() {
			if id := n.Attr("id"); id != "" {
				n.SetAttr("id", fleetingID.ReplaceAllString(id, ""))
			}
			if n.Local == "math" {
				mathml.ToCore(n)
			} else if n.Attr("data-type") == "metadata" && n != root {
				n.Remove()
			}
		}
		lines := fulltext.Lines(root)
		if !markup.ShowsTitle(root, title) {
			lines = slices.Insert(lines, 0, fulltext.Line{Text: title})
		}
		return quote.Paragraphs(func(yield func(text, id string) bool) {
			for _, line := range lines {
				if !yield(line.Text, line.ID) {
					return
				}
			}
		}), nil
	})
}

func (p Passages) pieces(ctx context.Context, id string) (parts []quotablePart, err error) {
	issue, _, err := locate.Periodical(ctx, p.Periodicals, id)
	if err != nil {
		return nil, err
	}
	constituents, err := p.Periodicals.Constituents(ctx, issue)
	for i, c := range constituents {
		part := quotablePart{id: c.ID, title: c.Title.Display(), path: wire.ConstituentPage(issue.ID, c.ID), key: fmt.Sprint(issue.Body, " ", i)}
		parts = append(parts, p.cached(part, func(ctx context.Context) (quote.Text, error) {
			found, err := p.Periodicals.Pieces(ctx, access.CallerOf(ctx), []periodicals.Place{{Work: issue.UUID, Position: i}})
			switch {
			case err != nil || len(found) == 0:
				return quote.Text{}, err
			case found[0].Issue.Body != issue.Body:
				return quote.Text{}, errIssueChanged
			}
			return quote.NewText(found[0].Text), nil
		}))
	}
	return parts, err
}

var errIssueChanged = fault.New(fault.Unavailable, "This issue has just changed. Try again.")
