package periodicals

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/internal/text/fulltext"
	"pressmark/projections"
)

// Place names a constituent.
type Place struct {
	Work     uuid.UUID `json:"work"`
	Position int       `json:"position"`
}

// Having lists the constituents that have all the patterns in their title,
// bylines and text. The first exact of them have a title that isExact takes.
// Those with more patterns in title and bylines follow, and then the rest by date.
func (r Reader) Having(ctx context.Context, caller access.Caller, patterns []fulltext.Pattern, isExact func(title string) bool) (places []Place, exact int, err error) {
	phrases := slices.DeleteFunc(slices.Clone(patterns), func(p fulltext.Pattern) bool { return len(p.Slots) == 1 })
	query, args := havingQuery(patterns, within(caller, len(phrases) > 0))
	rows, err := r.DB.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, 0, fmt.Errorf("search constituents: %w", err)
	}
	defer rows.Close()
	var first []Place
	hasPhrases := matchingAll(phrases)
	for rows.Next() {
		var p Piece
		var short string
		if err := rows.Scan(&p.Work, &p.Position, &p.Title, &short, &p.Language, &p.Text); err != nil {
			return nil, 0, fmt.Errorf("search constituents: %w", err)
		}
		switch {
		case !hasPhrases(p):
		case isExact(p.Title) || isExact(short):
			first = append(first, p.Place)
		default:
			places = append(places, p.Place)
		}
	}
	return append(first, places...), len(first), rows.Err()
}

// havingQuery asks for every word. It reads the texts only if $3 says that the
// order of some words is left to check.
func havingQuery(patterns []fulltext.Pattern, args []any) (string, []any) {
	has, inHeading := []string{"true"}, []string{"0"}
	for _, pattern := range patterns {
		for _, slot := range pattern.Slots {
			args = append(args, pq.Array(slot.Terms))
			has = append(has, fmt.Sprintf("t.terms && $%d", len(args)))
			inHeading = append(inHeading, fmt.Sprintf("(t.heading_terms && $%d)::int", len(args)))
		}
	}
	return `SELECT t.work, t.position, t.title, t.short, t.language, CASE WHEN $3 THEN t.heading || E'\n' || t.text ELSE '' END
		FROM` + visible + `JOIN periodicals.constituent_texts t ON t.work = w.uuid WHERE ` + strings.Join(has, " AND ") + `
		ORDER BY (SELECT sum(n) FROM unnest(ARRAY[` + strings.Join(inHeading, ", ") + `]) n) DESC, e.day = '', e.day, w.id, t.position`, args
}

func matchingAll(patterns []fulltext.Pattern) func(Piece) bool {
	matchers := make([]*fulltext.Matcher, len(patterns))
	for i, pattern := range patterns {
		matchers[i] = fulltext.NewMatcher(pattern)
	}
	return func(p Piece) bool {
		return !slices.ContainsFunc(matchers, func(m *fulltext.Matcher) bool { return m.Count(p.Text, p.Language) == 0 })
	}
}

// Piece is a constituent with its text.
type Piece struct {
	Place
	Issue     Work
	ID, Title string
	Language  fulltext.Language
	Heading   string // its title and bylines
	Text      string
}

// Pieces reads, in order, the constituents that the caller may still see.
func (r Reader) Pieces(ctx context.Context, caller access.Caller, places []Place) ([]Piece, error) {
	return projections.Select(ctx, r.DB, func(p *Piece) []any {
		return append(p.Issue.fields(), &p.Work, &p.Position, &p.ID, &p.Title, &p.Language, &p.Heading, &p.Text)
	}, `SELECT `+workColumns+`, t.work, t.position, t.id, t.title, t.language, t.heading, t.text
		FROM`+visible+`JOIN periodicals.constituent_texts t ON t.work = w.uuid
		JOIN ROWS FROM (json_to_recordset($3) AS (work uuid, position integer)) WITH ORDINALITY AS p(work, position, n)
			ON (p.work, p.position) = (t.work, t.position)
		ORDER BY p.n`, within(caller, projections.Rows(places))...)
}
