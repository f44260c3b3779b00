package library

import (
	"slices"
	"strconv"
	"time"

	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/library"
	"pressmark/internal/format/markup"
	"pressmark/internal/platform/blob"
	"pressmark/projections"
)

// Card is the description of a title, which is public even if it is restricted.
type Card struct {
	Title     string         `json:"title"`
	Abstract  string         `json:"abstract"` // plain text
	Creators  []string       `json:"creators,omitempty"`
	Subjects  []string       `json:"subjects,omitempty"`
	ISBN      []string       `json:"isbn,omitempty"`
	Language  string         `json:"language"`            // a tag
	Languages []string       `json:"languages,omitempty"` // ISO 639-2/B
	Dates     []library.Date `json:"dates,omitempty"`
	Rights    string         `json:"rights"`
	Cover     string         `json:"cover,omitempty"` // the SHA-1 of a resource, which is no part of the description
	CoverType string         `json:"cover_type,omitempty"`
}

func cardOf(v content.Published, detail library.Detail) Card {
	m := v.Metadata
	card := Card{
		Title: m.Title, Abstract: markup.Text(m.Summary), Subjects: slices.Concat(m.Subjects, m.Keywords),
		ISBN: detail.ISBN, Language: m.Language, Dates: detail.Dates, Rights: m.License.Name,
	}
	card.Creators = projections.Map(m.Credits[content.Author], func(p content.Person) string { return p.Name })
	if m.Language != "" {
		card.Languages = []string{library.LanguageCode(m.Language)}
	}
	if detail.Format == "" {
		card.Dates = []library.Date{{Qualifier: library.Created, Date: m.Created.UTC().Format(time.DateOnly)}}
	}
	if i := slices.IndexFunc(v.Resources, func(r content.Resource) bool { return r.SHA1 == v.Cover }); i >= 0 {
		card.Cover, card.CoverType = v.Cover, v.Resources[i].MediaType
	}
	return card
}

// Issued is the date of publication as the package gives it, or empty.
func (c Card) Issued() string {
	if i := slices.IndexFunc(c.Dates, func(d library.Date) bool { return d.Qualifier == library.Issued }); i >= 0 {
		return c.Dates[i].Date
	}
	return ""
}

// File is a file that a title offers.
type File struct {
	ID            int64                 `json:"id,omitempty"`
	Format        library.Format        `json:"format"`
	Export        archive.Format        `json:"export,omitempty"` // empty for an uploaded file
	Name          string                `json:"name,omitempty"`   // of an uploaded file
	MediaType     string                `json:"media_type"`
	Blob          blob.Hash             `json:"blob"`
	Size          int64                 `json:"size"`
	Narrators     []string              `json:"narrators,omitempty"`
	Accessibility library.Accessibility `json:"accessibility"`
}

// Item is a title that is served and not withdrawn.
type Item struct {
	Card
	ID       int64
	Ident    ident.Ident
	Kind     content.Kind
	Standing access.Standing
	Revised  time.Time
	Files    []File

	// Set by a search:
	Relevance float64
	Snippet   string // XHTML
}

// Path is where the library describes the item.
func (i Item) Path() string { return "/api/v1.0/repo_items/" + strconv.FormatInt(i.ID, 10) }

const (
	// offered is the files of the item i.
	offered = `library.files f WHERE f.item = i.id AND f.file IS NOT NULL
		AND NOT EXISTS (SELECT FROM unnest(f.holds) AS held JOIN library.withdrawn ON withdrawn.work = held)`
	listed      = `i.card IS NOT NULL AND NOT EXISTS (SELECT FROM library.withdrawn WHERE work = i.uuid)`
	itemColumns = `i.card, i.id, i.uuid, i.major, i.minor, i.kind, i.access, i.people, i.revised,
		(SELECT jsonb_agg(f.file || jsonb_build_object('id', f.id) ORDER BY f.slot, f.id) FROM ` + offered + `)`
)

func (i *Item) fields() []any {
	return []any{
		projections.Into(&i.Card), &i.ID, &i.Ident.UUID, &i.Ident.Version.Major, &i.Ident.Version.Minor, &i.Kind,
		&i.Standing.Level, pq.Array(&i.Standing.People), &i.Revised, projections.Into(&i.Files),
	}
}
