package search

import (
	"context"
	"time"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/format/markup"
	"pressmark/internal/platform/textindex"
	"pressmark/internal/text/fulltext"
	"pressmark/projections"
)

// profile is what matching, sorting and counting need of a latest version.
type profile struct {
	Version  ident.Version     `json:"v"`
	Book     bool              `json:"b,omitempty"`
	Derived  bool              `json:"d,omitempty"`
	Revised  int64             `json:"r"`
	Language fulltext.Language `json:"l"`
	Facts    []fact            `json:"f"`
	Links    []link            `json:"t"`
}

// link is a text by which a work is found.
type link struct {
	Text  textindex.ID `json:"t"`
	Owner int32        `json:"o"` // the work itself, or the page of a book
	Field field        `json:"f"`
}

// Card is what a result shows of a version.
type Card struct {
	Ident    ident.Ident       `json:"ident"`
	Kind     content.Kind      `json:"kind"`
	Title    string            `json:"title"`   // plain text
	Summary  string            `json:"summary"` // plain text
	Language fulltext.Language `json:"language"`
	Authors  []content.Person  `json:"authors"`
	Keywords []string          `json:"keywords"`
	Revised  time.Time         `json:"revised"`
}

func cardOf(v content.Published) Card {
	return Card{
		Ident: v.Ident(), Kind: v.Kind, Title: v.Metadata.Title, Summary: markup.Text(v.Metadata.Summary), Language: languageOf(v),
		Authors: v.Metadata.Credits[content.Author], Keywords: v.Metadata.Keywords, Revised: v.Revised.UTC(),
	}
}

// serve makes each version its work's latest, unless a higher one is.
func (s step) serve(ctx context.Context, versions []content.Published) error {
	links, err := s.linksOf(ctx, versions)
	if err != nil {
		return err
	}
	rows := make([]projections.Row, len(versions))
	for i, v := range versions {
		rows[i] = projections.Row{
			"uuid": v.UUID, "major": v.Version.Major, "minor": v.Version.Minor, "card": cardOf(v), "folded": foldedFields(v),
			"profile": profileOf(v, links),
		}
	}
	return s.Exec(ctx, `
		UPDATE works SET major = r.major, minor = r.minor, profile = r.profile, card = r.card, folded = r.folded, changed_at = $2
		FROM json_to_recordset($1) AS r(uuid uuid, major integer, minor integer, profile json, card json, folded text[])
		WHERE works.uuid = r.uuid AND (works.major IS NULL OR (works.major, works.minor) < (r.major, r.minor))`,
		projections.Rows(rows), s.Position)
}

// profileOf links a book to the titles and bodies of the page versions that it holds.
func profileOf(v content.Published, links map[ident.Ident][]link) profile {
	p := profile{
		Version: v.Version, Book: v.Kind == content.Book, Derived: v.Metadata.Parent != nil, Revised: v.Revised.UnixMicro(),
		Language: languageOf(v), Facts: factsOf(v), Links: links[v.Ident()],
	}
	seen := map[ident.Ident]bool{}
	for page := range content.Leaves(v.Contents) {
		for _, l := range links[page.Ident()] {
			if l.Field != aboutField && !seen[page.Ident()] {
				p.Links = append(p.Links, l)
			}
		}
		seen[page.Ident()] = true
	}
	return p
}

// linksOf gives the own texts of the versions and of their pages.
func (s step) linksOf(ctx context.Context, versions []content.Published) (map[ident.Ident][]link, error) {
	var idents []ident.Ident
	for _, v := range versions {
		idents = append(idents, v.Ident())
		for page := range content.Leaves(v.Contents) {
			idents = append(idents, page.Ident())
		}
	}
	type row struct {
		n int
		link
	}
	rows, err := projections.Select(ctx, s.Tx, func(r *row) []any { return []any{&r.n, &r.Text, &r.Field, &r.Owner} }, `
		SELECT n, text, field, (SELECT id FROM works WHERE uuid = i.uuid)
		FROM (SELECT uuid, version, min(n) AS n FROM unnest($1::uuid[], $2::text[]) WITH ORDINALITY AS u(uuid, version, n) GROUP BY 1, 2) i,
			LATERAL (SELECT text, field FROM uses WHERE (uuid, version) = (i.uuid, i.version) AND field < $3 OFFSET 0) u
		ORDER BY n, field`, append(identColumns(idents), bakedField)...)
	links := map[ident.Ident][]link{}
	for _, r := range rows {
		links[idents[r.n-1]] = append(links[idents[r.n-1]], r.link)
	}
	return links, err
}
