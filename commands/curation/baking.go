package curation

import (
	"context"
	"net/http"
	"slices"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/erasure"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
)

func (s *Service) postBake(w http.ResponseWriter, r *http.Request) error {
	if err := s.Rebake(r.Context(), httpkit.Var(r, "ident")); err != nil {
		return err
	}
	return httpkit.Reply(w, http.StatusOK, nil)
}

// Rebake asks for a version of a book to be baked again.
func (s *Service) Rebake(ctx context.Context, version string) error {
	book, err := s.bakeable(ctx, version)
	if err != nil {
		return err
	}
	err = s.Store.UpdateIndexed(ctx, archive.Stream, func() ([]event.Event, error) {
		progress, err := s.Archive.Progress(ctx, book)
		return archive.RequestBake(progress), err
	})
	if err == nil {
		s.Store.Settle(ctx, archive.Stream)
	}
	return err
}

func (s *Service) bakeable(ctx context.Context, text string) (ident.Ident, error) {
	id, err := ident.Parse(text)
	if err != nil {
		return id, fault.New(fault.NotFound, "There is no book %s. This route needs a full uuid and version.", text)
	}
	version, standing, err := s.Archive.Published(ctx, id)
	if err != nil {
		return id, err
	}
	switch verdict := access.Decide(access.CallerOf(ctx), standing); {
	case !verdict.Visible():
		return id, verdict.Refusal(string(version.Kind))
	case id.Version.IsZero():
		return id, fault.New(fault.Invalid, "must specify the version")
	case version.Kind != content.Book:
		return id, fault.New(fault.Invalid, "%s is not a book", id)
	}
	return id, nil
}

// StartBake takes up a book if it waits for a bake, or was left in one by a crash.
func (s *Service) StartBake(ctx context.Context, book ident.Ident) (began archive.Progress, err error) {
	err = s.Store.UpdateIndexed(ctx, archive.Stream, func() ([]event.Event, error) {
		if began, err = s.Archive.Progress(ctx, book); err != nil || began.State != archive.Queued {
			return nil, err
		}
		return []event.Event{archive.BakeStarted{Book: book}}, nil
	})
	return began, err
}

// Finish records how a bake or an export ended. If that is no longer wanted,
// the blobs that it made are given up, as they may hold withdrawn text.
func (s *Service) Finish(ctx context.Context, began archive.Progress, outcome event.Event, made ...blob.Hash) error {
	var late bool
	err := s.Store.UpdateIndexed(ctx, archive.Stream, func() ([]event.Event, error) {
		now, err := s.Archive.Progress(ctx, began.Ident)
		if late = now.Outdates(began); late {
			return nil, err
		}
		return []event.Event{outcome}, err
	})
	for some := range slices.Chunk(made, erasure.PerEvent) {
		if late && err == nil {
			err = s.Store.Add(ctx, erasure.Stream, erasure.BlobsAbandoned{Blobs: some})
		}
	}
	return err
}
