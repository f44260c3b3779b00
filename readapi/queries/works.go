// Package queries is the read layer that the protocols' handlers and the site share.
// A query takes a context, plain parameters and, where the answer depends on it,
// the caller. It knows nothing of HTTP, and the addresses that it returns are paths.
package queries

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/access"
	formats "pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/site"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/cache"
	"pressmark/internal/platform/memory"
	"pressmark/internal/text/textdiff"
	"pressmark/projections/archive"
	"pressmark/projections/settings"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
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
		if _, covered := book.Version.File(content.FeaturedCover); covered {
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
func CoverOf(book content.Published) string { return book.CoverFile() }

// Base is the version to compare with: the one that from names, else the previous one.
// It is zero for a first version.
func (w Works) Base(ctx context.Context, caller access.Caller, to locate.Found, from string) (content.Published, error) {
	base := ident.Ident{UUID: to.Work.UUID}
	if err := base.Version.UnmarshalText([]byte(from)); err != nil {
		return content.Published{}, fault.New(fault.Invalid, "'from' must be a version, such as 2 or 2.1, not %q.", from)
	}
	if base.Version.IsZero() {
		history, err := w.Archive.History(ctx, to.Version.Ident())
		if to.Preview == nil && len(history) > 0 {
			history = history[1:]
		}
		if err != nil || len(history) == 0 {
			return content.Published{}, err
		}
		base.Version = history[0].Version
	}
	found, err := w.Version(access.NewContext(ctx, caller), base)
	return found.Version.Published, err
}

// CompareWords compares two bodies of a page. An empty hash has no words. The list is never nil.
func (w Works) CompareWords(ctx context.Context, from, to blob.Hash) ([]textdiff.Change, error) {
	changes, err := cache.Keep(ctx, w.Cache, cache.Key{Kind: "comparison", Name: string(from + " " + to)}, cache.Lasting, func() (_ []textdiff.Change, size int64, _ error) {
		changes, err := w.compareWords(ctx, from, to)
		for _, change := range changes {
			size += 2*int64(len(change.Text)) + 32 // it may be a slice of both texts
		}
		return changes, size, err
	})
	return slices.Clone(changes), err
}

func (w Works) compareWords(ctx context.Context, from, to blob.Hash) (changes []textdiff.Change, err error) {
	err = memory.Run(ctx, func(ctx context.Context) (err error) {
		var texts [2]string
		for i, body := range []blob.Hash{from, to} {
			if texts[i], err = w.pageText(ctx, body); err != nil {
				return err
			}
			if err := memory.Hold(ctx, comparing, 2*int64(len(texts[i]))); err != nil {
				return err
			}
		}
		if err := memory.Hold(ctx, comparing, textdiff.Cost(texts[0])+textdiff.Cost(texts[1])); err != nil {
			return err
		}
		changes = append([]textdiff.Change{}, textdiff.Words(texts[0], texts[1])...)
		return nil
	})
	return changes, err
}

const comparing = "Comparing these versions"

func (w Works) pageText(ctx context.Context, body blob.Hash) (string, error) {
	if body == "" {
		return "", nil
	}
	defer memory.Step(ctx)()
	document, err := blob.Load(ctx, w.Blobs, body, comparing, xmltree.Cost)
	if err != nil {
		return "", err
	}
	return markup.PageText(document)
}

var formatLabels = map[formats.Format]struct{ name, mediaType, details string }{
	formats.PDF:  {"PDF", "application/pdf", "For printing and for reading offline."},
	formats.EPUB: {"EPUB", "application/epub+zip", "For e-readers and reading apps."},
	formats.Zip:  {"Offline ZIP", "application/zip", "Web pages that read offline: unpack it and open index.html."},
}

// Download is an export of a version, built or not.
type Download struct {
	Format   string  `json:"format"`
	Filename string  `json:"filename"`
	Size     int64   `json:"size"`
	State    string  `json:"state"`
	Created  *string `json:"created"`
	Details  string  `json:"details"`
	Path     string  `json:"path"`
	Reason   string  `json:"reason,omitempty"`
	Failed   bool    `json:"-"`

	Type      formats.Format `json:"-"`
	MediaType string         `json:"-"`
	Export    archive.Export `json:"-"` // zero until a build has ended
}

// Downloads lists a version's exports in every format that it can have. It orders no build.
func (w Works) Downloads(ctx context.Context, v archive.Version) ([]Download, error) {
	exports, err := w.Archive.Exports(ctx, v.Ident())
	list := []Download{}
	for _, format := range formats.Formats(v.Kind) {
		list = append(list, DownloadOf(v, format, exports[format]))
	}
	return list, err
}

// DownloadOf describes one export of a version.
func DownloadOf(v archive.Version, format formats.Format, export archive.Export) Download {
	extension := format.Extension()
	label := formatLabels[extension]
	d := Download{Format: label.name, Details: label.details, Type: format, MediaType: label.mediaType, Export: export}
	d.Filename = wire.ExportName(v.Metadata.Title, v.Version, format)
	d.Path = "/exports/" + v.Ident().String() + "." + string(extension) + "/" + url.PathEscape(d.Filename)
	if paper := format.Paper().Name; paper != "" {
		d.Path += "?paper=" + paper
	}
	switch d.State = "missing"; {
	case export.File != "":
		d.State, d.Size, d.Created = "good", export.Size, new(wire.OffsetTime(export.Created))
	case export.Problem != "":
		d.Reason, d.Failed = export.Problem, true
	case v.State.Baking():
		d.Reason = "The book is being baked."
	default:
		d.Reason = "It is being built."
	}
	return d
}

// Papers lists those on which the download can also be had.
func (d Download) Papers() []formats.Paper {
	if d.Type != formats.PDF {
		return nil
	}
	return formats.Papers()
}
