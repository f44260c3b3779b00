package library

import (
	"context"
	"slices"
	"strings"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/library"
	"pressmark/projections"
)

// setEdition lets an edition replace the ISBNs and the date that the title's own file has.
func (c *Card) setEdition(edition content.Edition, overruled content.Overruled) {
	c.Edition = edition
	if len(edition.ISBNs) > 0 || overruled[content.ISBNField] != nil {
		c.ISBN = edition.ISBNs
	}
	issued := string(edition.Issued)
	day, _, _ := strings.Cut(c.Issued(), "T")
	if day == issued || issued == "" && overruled[content.IssuedField] == nil {
		return
	}
	c.Dates = slices.DeleteFunc(slices.Clone(c.Dates), func(d library.Date) bool { return d.Qualifier == library.Issued })
	if issued != "" {
		c.Dates = slices.Insert(c.Dates, 0, library.Date{Qualifier: library.Issued, Date: issued})
	}
}

func (s step) originalRead(ctx context.Context, e archive.OriginalRead) error {
	const keep = `INSERT INTO originals SELECT json_array_elements_text($1::json->'versions'), $1 ON CONFLICT (ident) DO UPDATE SET found = excluded.found`
	if err := s.Exec(ctx, keep, projections.AsJSON(e)); err != nil {
		return err
	}
	for _, id := range e.Versions {
		waiting, err := projections.Select(ctx, s.Tx, func(v *content.Published) []any { return []any{projections.Into(v)} },
			`SELECT document FROM unbaked WHERE ident = $1`, id.String())
		if err == nil && len(waiting) > 0 {
			err = s.Exec(ctx, `UPDATE unbaked SET document = $2 WHERE ident = $1`, id.String(), projections.AsJSON(e.Apply(waiting[0])))
		}
		if err != nil {
			return err
		}
		served, err := projections.Select(ctx, s.Tx, func(i *Item) []any { return []any{&i.ID, projections.Into(&i.Card)} },
			`SELECT id, card FROM items WHERE (uuid, major, minor) = ($1, $2, $3)`, id.UUID, id.Version.Major, id.Version.Minor)
		if err == nil && len(served) > 0 && e.Shows() {
			item := served[0]
			item.setEdition(e.Edition, e.Overruled)
			book := content.Published{Work: content.Work{UUID: id.UUID, Metadata: content.Metadata{Language: item.Language}}, Version: id.Version}
			err = projections.InOrder(
				func() error {
					return s.Exec(ctx, `UPDATE items SET card = $2 WHERE id = $1`, item.ID, projections.AsJSON(item.Card))
				},
				func() error { return s.dropExports(ctx, id) },
				func() error { return s.index(ctx, item.ID, book, item.texts()) })
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s step) pdfRead(ctx context.Context, e archive.PDFRead) error {
	var served bool
	err := s.Tx.GetContext(ctx, &served, `
		WITH kept AS (INSERT INTO readings VALUES ($1, $2) ON CONFLICT (ident) DO UPDATE SET release = excluded.release)
		SELECT EXISTS (SELECT FROM files WHERE (work, slot, version) = ($3, '', $4) AND file IS NOT NULL)`,
		e.Version.String(), e.Release, e.Version.UUID, e.Version.Version.String())
	if err != nil || !served {
		return err
	}
	return s.serveInstead(ctx, &archive.Latest{Version: e.Version, Release: e.Release})
}
