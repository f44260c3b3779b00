package find

import (
	"cmp"
	"context"
	"slices"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/text/fulltext"
	"pressmark/projections"
	"pressmark/projections/catalog"
	"pressmark/projections/dictionaries"
	"pressmark/projections/library"
	"pressmark/projections/periodicals"
	"pressmark/projections/search"
	"pressmark/readapi/wire"
)

// piles has one pile for each of kinds, or none for a query without words.
func (s *Server) piles(ctx context.Context, q query, visible []*dictionaries.Dictionary) ([]pile, error) {
	if len(q.patterns) == 0 {
		return nil, nil
	}
	var books, pages, constituents, articles, records, items pile
	err := projections.InOrder(
		func() (err error) { books, pages, err = s.works(ctx, q); return err },
		func() (err error) { constituents, err = s.constituents(ctx, q); return err },
		func() (err error) { articles, err = articlesIn(ctx, q, visible); return err },
		func() (err error) { records, err = s.records(ctx, q); return err },
		func() (err error) { items, err = s.items(ctx, q); return err })
	return []pile{books, pages, constituents, articles, records, items}, err
}

func (s *Server) works(ctx context.Context, q query) (books, pages pile, err error) {
	pileOf := func(ranking search.Ranking) pile {
		return pile{ranking.Total, ranking.Exact, func(ctx context.Context, offset, limit int) ([]Hit, error) {
			items, err := ranking.Items(ctx, offset, limit)
			return describeWorks(items, q), err
		}}
	}
	ofBooks, ofPages, err := s.Works.Rank(ctx, search.Query{Terms: q.patterns, Mode: search.All, Scope: access.ScopeOf(q.caller), Mark: mark}, q.names)
	return pileOf(ofBooks), pileOf(ofPages), err
}

func describeWorks(items []search.Item, q query) []Hit {
	matcher := fulltext.NewMatcher(q.patterns...)
	return httpkit.Each(items, func(item search.Item) Hit {
		snippet := cmp.Or(item.BodySnippet, quote(matcher, item.Language, item.Summary, item.Title))
		return Hit{Kind: string(item.Kind), Title: item.Title, URL: "/contents/" + item.Ident.String(), Snippet: snippet, Work: item.Ident}
	})
}

func (s *Server) constituents(ctx context.Context, q query) (pile, error) {
	places, exact, err := s.Periodicals.Having(ctx, q.caller, q.patterns, q.names)
	return pile{len(places), exact, func(ctx context.Context, offset, limit int) ([]Hit, error) {
		pieces, err := s.Periodicals.Pieces(ctx, q.caller, places[offset:offset+limit])
		matcher := fulltext.NewMatcher(q.patterns...)
		return httpkit.Each(pieces, func(p periodicals.Piece) Hit {
			return Hit{
				Title: p.Title, In: p.Issue.Label(), Snippet: quote(matcher, p.Language, p.Text, p.Heading),
				URL: wire.ConstituentPage(p.Issue.ID, p.ID),
			}
		}), err
	}}, err
}

func (s *Server) records(ctx context.Context, q query) (pile, error) {
	asked := catalog.Query{Text: q.text, Clearance: record.Clearance(q.caller)}
	total, exact, err := s.Records.Count(ctx, asked)
	return pile{total, exact, func(ctx context.Context, offset, limit int) ([]Hit, error) {
		asked.Page = catalog.Page{Offset: offset, Limit: limit}
		found, err := s.Records.Hits(ctx, asked)
		matcher := fulltext.NewMatcher(q.patterns...)
		return httpkit.Each(found, func(h catalog.Hit) Hit {
			path := "/" + h.Record.QName()
			if h.Resource != h.Record {
				path += "#" + string(h.Resource)
			}
			return Hit{Title: h.Label.Text, URL: path, Snippet: quote(matcher, "", h.Label.Text), Record: h.Resource}
		}), err
	}}, err
}

// likelyItems is how many of the library's best hits are checked for the very
// title. It ranks titles that have all the words above all others.
const likelyItems = 20

func (s *Server) items(ctx context.Context, q query) (pile, error) {
	find := func(ctx context.Context, offset, limit int) (library.Results, error) {
		return s.Library.Find(ctx, q.typed, access.ScopeOf(q.caller), offset, limit)
	}
	best, err := find(ctx, 0, likelyItems)
	exact := slices.DeleteFunc(slices.Clone(best.Items), func(i library.Item) bool { return !q.names(i.Title) })
	first := slices.Concat(exact, slices.DeleteFunc(best.Items, func(i library.Item) bool { return q.names(i.Title) }))
	return pile{best.Total, len(exact), func(ctx context.Context, offset, limit int) (_ []Hit, err error) {
		items := first[min(offset, len(first)):min(offset+limit, len(first))]
		var later library.Results
		if len(items) < limit {
			later, err = find(ctx, offset+len(items), limit-len(items))
		}
		return httpkit.Each(slices.Concat(items, later.Items), func(i library.Item) Hit {
			return Hit{Title: i.Title, URL: i.Path(), Snippet: i.Snippet}
		}), err
	}}, err
}
