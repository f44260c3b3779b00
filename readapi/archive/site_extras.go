package archive

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/site"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

type siteExtra struct {
	key  string
	list func(*Server, context.Context) (any, error)
}

var siteExtras = []siteExtra{
	{"subjects", (*Server).subjects},
	{"languages", (*Server).languages},
	{"licenses", (*Server).licenses},
	{"featured", (*Server).featured},
	{"messages", (*Server).messages},
}

func (s *Server) getSiteExtras(wanted ...siteExtra) httpkit.Handler {
	return func(w http.ResponseWriter, r *http.Request) (err error) {
		reply := map[string]any{}
		for _, extra := range wanted {
			if reply[extra.key], err = extra.list(s, r.Context()); err != nil {
				return err
			}
		}
		s.Site.Cache(w, true, locate.Brief)
		return httpkit.SendJSON(w, r, reply)
	}
}

func (s *Server) subjects(ctx context.Context) (any, error) {
	type subject struct {
		ID    int            `json:"id"`
		Name  string         `json:"name"`
		Count map[string]int `json:"count"`
	}
	counts, err := s.Archive.Subjects(ctx)
	var subjects []subject
	for i, name := range content.Subjects() {
		if name != site.OpenStaxFeatured && name != site.CNXFeatured {
			subjects = append(subjects, subject{i + 1, name, map[string]int{"module": counts[name].Pages, "collection": counts[name].Books}})
		}
	}
	return subjects, err
}

func (s *Server) languages(ctx context.Context) (any, error) {
	counts, err := s.Archive.Languages(ctx)
	pairs := make([][2]any, len(counts))
	for i, count := range counts {
		pairs[i] = [2]any{count.Value, count.Books + count.Pages}
	}
	return pairs, err
}

func (s *Server) licenses(context.Context) (any, error) {
	type license struct {
		content.License
		Valid bool `json:"isValidForPublication"`
	}
	var licenses []license
	for _, known := range content.KnownLicenses() {
		licenses = append(licenses, license{known, content.Publishable(known.URL)})
	}
	return licenses, nil
}

const featuredCover = "featured-cover.png"

type featuredBook struct {
	ID            uuid.UUID     `json:"id"`
	Version       ident.Version `json:"version"`
	Title         string        `json:"title"`
	LegacyID      *string       `json:"legacy_id"`
	LegacyVersion *string       `json:"legacy_version"`
	Abstract      *string       `json:"abstract"`
	ResourcePath  *string       `json:"resourcePath"`
	Type          string        `json:"type"`
}

func (s *Server) featured(ctx context.Context) (any, error) {
	featured, err := s.Featured(ctx)
	books := []featuredBook{}
	for _, book := range featured {
		books = append(books, featuredBookOf(book.Published, book.Type))
	}
	return books, err
}

// Featured is a book on the front page.
type Featured struct {
	content.Published
	Type string
}

// Featured lists the featured books that everyone may read.
func (s *Server) Featured(ctx context.Context) (books []Featured, err error) {
	features, err := s.features(ctx)
	if err != nil {
		return nil, err
	}
	ids := make([]uuid.UUID, len(features))
	for i, feature := range features {
		ids[i] = feature.Book
	}
	latest, err := s.Archive.Latest(ctx, ids...)
	for _, feature := range features {
		if entry, shown := latest[feature.Book]; shown {
			books = append(books, Featured{entry.Version.Published, feature.Type})
		}
	}
	return books, err
}

// features is the administrator's list. Until one is set, books feature
// themselves as on CNX, by a subject and a cover.
func (s *Server) features(ctx context.Context) ([]site.Feature, error) {
	features, err := s.Settings.Featured(ctx)
	if err != nil || features != nil {
		return features, err
	}
	books, err := s.Archive.BooksAbout(ctx, site.OpenStaxFeatured, site.CNXFeatured)
	for _, book := range books {
		feature := site.Feature{Book: book.Work.UUID, Type: site.CNXFeatured}
		if slices.Contains(book.Version.Metadata.Subjects, site.OpenStaxFeatured) {
			feature.Type = site.OpenStaxFeatured
		}
		if _, covered := book.Version.File(featuredCover); covered {
			features = append(features, feature)
		}
	}
	return features, err
}

func featuredBookOf(book content.Published, kind string) featuredBook {
	f := featuredBook{
		ID: book.UUID, Version: book.Version, Title: wire.Title(book.Metadata.Title), Type: kind,
		LegacyID: wire.LegacyID(book), LegacyVersion: wire.LegacyVersion(book), Abstract: wire.Abstract(book.Metadata.Summary),
	}
	if cover := CoverOf(book); cover != "" {
		f.ResourcePath = new("/resources/" + cover)
	}
	return f
}

// CoverOf is the SHA-1 of the picture that stands for a book; empty if it has none.
func CoverOf(book content.Published) string {
	file, _ := book.File(featuredCover)
	return cmp.Or(file.SHA1, book.Cover)
}

func (s *Server) messages(ctx context.Context) (any, error) { return s.Messages(ctx) }

// Messages lists those that have not ended, the most urgent first.
func (s *Server) Messages(ctx context.Context) ([]site.Message, error) {
	messages, err := s.Settings.Messages(ctx)
	messages = slices.DeleteFunc(messages, func(m site.Message) bool { return m.Ends.Before(time.Now()) })
	slices.SortStableFunc(messages, func(a, b site.Message) int { return cmp.Compare(a.Priority, b.Priority) })
	return httpkit.List(messages), err
}
