// Package queries is the read layer that the protocols' handlers and the site share.
// A query takes a context, plain parameters and, where the answer depends on it,
// the caller. It knows nothing of HTTP, and the addresses that it returns are paths.
package queries

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/site"
	"pressmark/projections/settings"
	"pressmark/readapi/locate"
)

// Works reads published books and pages. Its Locator finds the versions to ask about.
type Works struct {
	locate.Locator
	Settings settings.Reader
}

// Featured is a book on the front page.
type Featured struct {
	content.Published
	Type string
}

// Featured lists the featured books that everyone may read.
func (w Works) Featured(ctx context.Context) (books []Featured, err error) {
	features, err := w.features(ctx)
	if err != nil {
		return nil, err
	}
	ids := make([]uuid.UUID, len(features))
	for i, feature := range features {
		ids[i] = feature.Book
	}
	latest, err := w.Archive.Latest(ctx, ids...)
	for _, feature := range features {
		if entry, shown := latest[feature.Book]; shown {
			books = append(books, Featured{entry.Version.Published, feature.Type})
		}
	}
	return books, err
}

// features is the administrator's list. Until one is set, books feature
// themselves as on CNX, by a subject and a cover.
func (w Works) features(ctx context.Context) ([]site.Feature, error) {
	features, err := w.Settings.Featured(ctx)
	if err != nil || features != nil {
		return features, err
	}
	books, err := w.Archive.BooksAbout(ctx, site.OpenStaxFeatured, site.CNXFeatured)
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

// Messages lists the site messages that have not ended, the most urgent first. It is never nil.
func (w Works) Messages(ctx context.Context) ([]site.Message, error) {
	messages, err := w.Settings.Messages(ctx)
	messages = slices.DeleteFunc(messages, func(m site.Message) bool { return m.Ends.Before(time.Now()) })
	slices.SortStableFunc(messages, func(a, b site.Message) int { return cmp.Compare(a.Priority, b.Priority) })
	return append([]site.Message{}, messages...), err
}

// CoverOf is the SHA-1 of the picture that stands for a book; empty if it has none.
func CoverOf(book content.Published) string {
	file, _ := book.File(featuredCover)
	return cmp.Or(file.SHA1, book.Cover)
}

const featuredCover = "featured-cover.png"
