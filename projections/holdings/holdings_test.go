package holdings_test

import (
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/erasure"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/imagery"
	"pressmark/domain/publication"
	"pressmark/domain/recipe"
	"pressmark/domain/scan"
	"pressmark/internal/platform/blob"
	"pressmark/internal/testkit/pgtest"
	"pressmark/projections/holdings"
	pt "pressmark/projections/internal/projectiontest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func submit(f *pt.Fixture, id int64, outcome event.Event, body blob.Hash, files ...content.Resource) {
	submission := publication.Submission{Works: []content.Work{{UUID: uuid.UUID{byte(id)}, Body: body, Resources: files}}}
	submission.Original = &content.Resource{Blob: body + ".epub"}
	f.Given(publication.Stream(id), publication.Submitted{ID: id, Submission: f.Manifest(submission)}, outcome)
}

func unneeded(t *testing.T, f *pt.Fixture, want ...blob.Hash) {
	t.Helper()
	require.ElementsMatch(t, want, pt.Must(holdings.Reader{DB: f.DB}.Unneeded(t.Context(), 100)))
}

func TestOnlyAnUploadThatReachedTheArchiveKeepsItsBlobs(t *testing.T) {
	f := pt.New(t, holdings.Model)
	submit(f, 1, publication.Completed{Release: "release"}, "kept", content.Resource{Blob: "shared"}, content.Resource{Blob: "failed", Borrowed: true})
	submit(f, 2, publication.Failed{}, "failed", content.Resource{Blob: "shared"})
	submit(f, 3, publication.Rejected{}, "rejected")
	submit(f, 4, publication.Completed{}, "trial")
	unneeded(t, f, "failed", "failed.epub", "rejected", "rejected.epub", "trial", "trial.epub")
	require.True(t, pt.Must(holdings.Reader{DB: f.DB}.Needed(t.Context(), "shared")))
	require.False(t, pt.Must(holdings.Reader{DB: f.DB}.Needed(t.Context(), "trial")))
}

func TestAPurgeReleasesAWorkAndWhatQuotesIt(t *testing.T) {
	f := pt.New(t, holdings.Model)
	page, book := []uuid.UUID{{1}}, pt.Version(content.Book, 2, "Owls").Ident()
	submit(f, 1, publication.Completed{Release: "release"}, "page", content.Resource{Blob: "image"})
	f.Given(imagery.Stream("image"), imagery.Tiled{Image: "image", Pyramid: "tiles"})
	f.Given(archive.Stream,
		archive.BookBaked{Book: book, Bake: f.Manifest(content.Bake{Pages: []content.BakedPage{{Ident: book, Body: "baked"}}})},
		archive.ExportFinished{Work: book, Format: archive.PDF, File: "pdf"},
		archive.WorksWithdrawn{Work: page[0], Works: page, Unbaked: []ident.Ident{book}})
	unneeded(t, f)

	f.Given(archive.Stream, archive.WorksPurged{Works: page})
	released := []blob.Hash{"page", "page.epub", "image", "baked", "pdf"}
	unneeded(t, f, released...)

	f.Given(erasure.Stream, erasure.BlobsPurged{Blobs: released})
	unneeded(t, f, "tiles")
}

func TestAnAbandonedBlobStaysIfSomethingHoldsIt(t *testing.T) {
	f := pt.New(t, holdings.Model)
	f.Given("recipes", recipe.Registered{Name: "mine", Source: "recipe"})
	f.Given(scan.Stream("W1"), scan.PageUploaded{Page: scan.Page{File: content.Resource{Blob: "scan"}}})
	f.Given(erasure.Stream, erasure.BlobsAbandoned{Blobs: []blob.Hash{"recipe", "scan", "stray"}})
	unneeded(t, f, "stray")
}
