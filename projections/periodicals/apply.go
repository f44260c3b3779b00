package periodicals

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/internal/format/tei"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
	"pressmark/internal/text/fulltext"
	"pressmark/projections"
)

type step struct {
	projections.Step
	blobs blob.Store
}

func (s step) apply(ctx context.Context) error {
	const mark = `UPDATE works SET withdrawn = $2, reason = $3 WHERE uuid = ANY($1)`
	switch e := s.Event.(type) {
	case archive.VersionsCommitted:
		return s.commit(ctx, e)
	case archive.WorksWithdrawn:
		return s.Exec(ctx, mark, pq.Array(e.Works), true, e.Reason)
	case archive.WorksRestored:
		return s.Exec(ctx, mark, pq.Array(e.Works), false, "")
	case archive.WorksPurged:
		return s.dropEditions(ctx, e.Works...)
	}
	return nil
}

func (s step) dropEditions(ctx context.Context, works ...uuid.UUID) error {
	return s.Exec(ctx, `DELETE FROM editions WHERE work = ANY($1)`, pq.Array(works))
}

func (s step) commit(ctx context.Context, e archive.VersionsCommitted) error {
	release, err := blob.JSON[archive.Release](ctx, s.blobs, e.Release)
	if err != nil {
		return err
	}
	for _, v := range release.Versions {
		if v.Kind != content.Magazine && v.Kind != content.Issue {
			continue
		}
		if err := s.save(ctx, v); err != nil {
			return fmt.Errorf("%s %s: %w", v.Kind, v.Source, err)
		}
	}
	return nil
}

func (s step) save(ctx context.Context, v content.Published) error {
	return projections.InOrder(
		func() error {
			return s.Exec(ctx, `
				INSERT INTO works VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (uuid) DO UPDATE
				SET people = ARRAY(SELECT DISTINCT unnest(works.people || excluded.people) ORDER BY 1)`,
				v.UUID, v.Source, v.Kind, s.Position, v.Access, pq.Array(v.People()))
		},
		func() error { return s.dropEditions(ctx, v.UUID) },
		func() error { return s.saveEdition(ctx, v) },
	)
}

func (s step) saveEdition(ctx context.Context, v content.Published) error {
	read, document, err := readVersion(ctx, s.blobs, v)
	if errors.Is(err, blob.ErrPurged) {
		return nil
	}
	if err != nil {
		return err
	}
	err = s.Exec(ctx, `INSERT INTO editions VALUES ($1, $2, $3, $4, $5)`,
		v.UUID, read.Magazine, read.Start.Day(), projections.AsJSON(read.Edition), projections.Rows(read.Pages))
	if err != nil || v.Kind != content.Issue {
		return err
	}
	return projections.InOrder(
		func() error { return s.saveConstituents(ctx, v.UUID, read.Constituents) },
		func() error { return s.indexConstituents(ctx, v, document, read.Constituents) },
		func() error { return s.saveTexts(ctx, v.UUID, read.Texts, len(read.Pages)) },
	)
}

func bylinesOf(c tei.Constituent) string { return strings.Join(tei.Bylines(c.Names), "\n") }

func (s step) saveConstituents(ctx context.Context, work uuid.UUID, constituents []tei.Constituent) error {
	rows := make([]projections.Row, len(constituents))
	for i, c := range constituents {
		rows[i] = projections.Row{"position": i, "constituent": c, "words": wordsOf(bylinesOf(c))}
	}
	return s.Exec(ctx, `
		WITH new AS (SELECT * FROM json_to_recordset($2) AS r(position integer, constituent json, words text[])),
		words AS (INSERT INTO byline_words SELECT $1, position, unnest(words) FROM new)
		INSERT INTO constituents SELECT $1, position, constituent FROM new`, work, projections.Rows(rows))
}

// indexConstituents keeps terms in arrays. A textindex numbers its texts, and
// a rebuild could not count those of a purged issue.
func (s step) indexConstituents(ctx context.Context, v content.Published, document tei.Document, constituents []tei.Constituent) error {
	var analyzer fulltext.Analyzer
	divs, rows := document.Divs(), make([]projections.Row, len(constituents))
	for i, c := range constituents {
		language := fulltext.LanguageOf(cmp.Or(cmp.Or(c.Languages...), v.Metadata.Language))
		heading, text := c.Title.Words()+"\n"+bylinesOf(c), runningText(divs[c.ID])
		rows[i] = projections.Row{
			"work": v.UUID, "position": i, "id": c.ID, "title": c.Title.Display(), "short": c.Title.Short(), "language": language,
			"heading": heading, "text": text,
			"heading_terms": termsOf(&analyzer, heading, language), "terms": termsOf(&analyzer, heading+"\n"+text, language),
		}
	}
	return s.Exec(ctx, `INSERT INTO constituent_texts SELECT * FROM json_populate_recordset(NULL::constituent_texts, $1)`, projections.Rows(rows))
}

// runningText reads divs as a document of their own, which makes broken words whole.
func runningText(divs []*xmltree.Node) string {
	if len(divs) == 0 {
		return ""
	}
	pages := tei.Document{Root: tei.Element("TEI", tei.Element("text", tei.Joined(divs)))}.PageTexts()
	var texts []string
	for _, number := range slices.Sorted(maps.Keys(pages)) {
		texts = append(texts, pages[number].Text)
	}
	return strings.Join(texts, " ")
}

func (s step) saveTexts(ctx context.Context, work uuid.UUID, texts map[int]tei.PageText, count int) error {
	var rows []projections.Row
	for page := 1; page <= count; page++ {
		if t := texts[page]; t.Text != "" {
			rows = append(rows, projections.Row{"page": page, "text": t.Text, "words": t.Words, "lines": t.Lines})
		}
	}
	return s.Exec(ctx, `
		INSERT INTO page_texts SELECT $1, * FROM json_to_recordset($2) AS r(page integer, text text, words json, lines json)`,
		work, projections.Rows(rows))
}
