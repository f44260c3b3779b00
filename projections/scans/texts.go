package scans

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lib/pq"

	"pressmark/domain/content"
	"pressmark/domain/record"
	"pressmark/domain/scan"
	"pressmark/internal/format/ocr"
	"pressmark/internal/format/tei"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/memory"
	"pressmark/internal/text/fulltext"
	"pressmark/projections"
)

// Source is the file that a page's text is from.
type Source struct {
	File        content.Resource `json:"file"`
	MachineRead bool             `json:"machine_read,omitempty"`
	// Size and PerInch are those of an ocr.Page.
	Size    image.Point `json:"size"`
	PerInch int         `json:"per_inch,omitempty"`
}

func addText(ctx context.Context, s projections.Step, blobs blob.Store, e scan.TextAdded) error {
	id, filename := fmt.Sprint(s.Stream, " ", e.Volume, " ", e.Page, " ", e.File.Blob, " ", e.Index), e.File.Filename
	if e.MachineRead {
		filename = ""
	}
	id = string(blob.Sum([]byte(id)))
	err := s.Exec(ctx, `
		WITH added AS (
			INSERT INTO additions VALUES ($1, $2, $3, $4, $5)
			ON CONFLICT (scans, volume, page) DO UPDATE SET filename = excluded.filename, text = excluded.text)
		UPDATE pages SET text = $5 WHERE $4 = '' AND (scans, volume, synced, sha1) = ($1, $2, true, $3) AND text IS NULL`,
		scan.OfStream(s.Stream), e.Volume, e.Page, filename, id)
	if err != nil || e.File.Blob == "" || blobs == nil {
		return err
	}
	defer memory.Step(ctx)()
	data, err := blob.Load(ctx, blobs, e.File.Blob, "Reading this text", tei.Cost)
	if err != nil {
		return err
	}
	pages, err := ocr.Read(data, xmltree.Limits{MaxBytes: math.MaxInt32}) // it was checked on upload
	if err != nil {
		return err
	}
	page := pages[e.Index]
	text, language, terms := tei.PageTextOf(page), cmp.Or(page.Language, e.Language), map[string]bool{}
	for _, term := range new(fulltext.Analyzer).Terms(text.Text, fulltext.LanguageOf(language)) {
		terms[term] = true
	}
	return s.Exec(ctx, `INSERT INTO texts SELECT $1, $2, $3, $4, $5, $6, $7 WHERE $3 <> '' ON CONFLICT DO NOTHING`,
		id, language, text.Text, pq.Array(slices.Sorted(maps.Keys(terms))), projections.AsJSON(Source{e.File, e.MachineRead, page.Size, page.PerInch}),
		projections.AsJSON(text.Words), projections.AsJSON(text.Lines))
}

// Text is the text of a synced page.
type Text struct {
	ID                 string
	Scans, Volume      record.ID
	Filename, Language string
	Source
	tei.PageText
}

// Detail says how much of a Text is read.
type Detail int

// The details, from the least.
const (
	WithoutWords Detail = iota
	WithWords
	WithZones
)

const withTexts = ` FROM scans.pages p JOIN scans.texts t ON t.id = p.text `

func (r Reader) texts(ctx context.Context, detail Detail, where string, args ...any) ([]Text, error) {
	columns := [...]string{`'', NULL, NULL`, `t.text, NULL, NULL`, `t.text, t.words, t.lines`}[detail]
	return projections.Select(ctx, r.DB, func(t *Text) []any {
		return []any{&t.ID, &t.Scans, &t.Volume, &t.Filename, &t.Language, projections.Into(&t.Source), &t.Text, projections.Into(&t.Words), projections.Into(&t.Lines)}
	}, `SELECT t.id, p.scans, p.volume, p.filename, t.language, t.source, `+columns+withTexts+`WHERE `+where, args...)
}

// Texts lists those of a W, in no order.
func (r Reader) Texts(ctx context.Context, scans record.ID) ([]Text, error) {
	return r.texts(ctx, WithoutWords, `p.scans = $1`, scans)
}

// TextsByID finds texts, and leaves out those that are no longer shown.
func (r Reader) TextsByID(ctx context.Context, ids []string, detail Detail) (map[string]Text, error) {
	texts, err := r.texts(ctx, detail, `t.id = ANY($1)`, pq.Array(ids))
	return projections.ByKey(texts, func(t Text) string { return t.ID }), err
}

// Found is a text that has all the words of a search.
type Found struct {
	ID    string
	Scans record.ID
}

// Having lists the texts that have all the patterns, by their volumes and names. It does not check access.
func (r Reader) Having(ctx context.Context, patterns []fulltext.Pattern) (found []Found, err error) {
	phrases := fulltext.Phrases(patterns)
	has, args := []string{"true"}, []any{len(phrases) > 0}
	for _, pattern := range patterns {
		for _, slot := range pattern.Slots {
			args = append(args, pq.Array(slot.Terms))
			has = append(has, fmt.Sprintf("t.terms && $%d", len(args)))
		}
	}
	rows, err := r.DB.QueryContext(ctx, `SELECT t.id, p.scans, t.language, CASE WHEN $1 THEN t.text ELSE '' END`+withTexts+`
		WHERE `+strings.Join(has, " AND ")+` ORDER BY p.scans, p.volume, length(p.filename), p.filename`, args...)
	if err != nil {
		return nil, fmt.Errorf("search scanned volumes: %w", err)
	}
	defer rows.Close()
	for hasPhrases := fulltext.MatchingAll(phrases); rows.Next(); {
		var f Found
		var language, text string
		if err := rows.Scan(&f.ID, &f.Scans, &language, &text); err != nil {
			return nil, fmt.Errorf("search scanned volumes: %w", err)
		} else if hasPhrases(text, fulltext.LanguageOf(language)) {
			found = append(found, f)
		}
	}
	return found, rows.Err()
}

// Unread lists the synced pages of a W that have no text, and that OCR has not tried.
func (r Reader) Unread(ctx context.Context, scans record.ID) ([]Placed, error) {
	return r.placed(ctx, `scans = $1 AND synced AND text IS NULL ORDER BY volume, filename`, scans)
}

// AwaitingOCR lists the Ws that have such pages.
func (r Reader) AwaitingOCR(ctx context.Context) (ids []record.ID, err error) {
	err = r.DB.SelectContext(ctx, &ids, `SELECT DISTINCT scans FROM scans.pages WHERE synced AND text IS NULL`)
	return ids, err
}
