package curation

import (
	"context"
	"net/http"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/site"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

// maxListBytes keeps a whole list within one event.
const maxListBytes = 256 << 10

func (s *Service) putFeatured(w http.ResponseWriter, r *http.Request) error {
	return putList(s, w, r, "featured",
		func(f site.Feature) (site.Feature, error) { return s.checkFeature(r.Context(), f) },
		func(books []site.Feature) event.Event { return site.BooksFeatured{Books: books} })
}

func (s *Service) checkFeature(ctx context.Context, f site.Feature) (site.Feature, error) {
	book, standing, err := s.Archive.Published(ctx, ident.Ident{UUID: f.Book})
	if err != nil && !fault.Is(err, fault.NotFound) {
		return f, err
	}
	if book.Kind != content.Book || access.Decide(access.Caller{}, standing) != access.Public {
		return f, fault.New(fault.Invalid, "%s is not an open, published book", f.Book)
	}
	return f.Complete()
}

func (s *Service) putMessages(w http.ResponseWriter, r *http.Request) error {
	return putList(s, w, r, "messages",
		func(m site.Message) (site.Message, error) { return m.Complete(commands.Now()) },
		func(messages []site.Message) event.Event { return site.MessagesPosted{Messages: messages} })
}

// putList replaces a list, sent in the shape in which it is read.
func putList[T any](s *Service, w http.ResponseWriter, r *http.Request, key string, complete func(T) (T, error), record func([]T) event.Event) error {
	body, err := httpkit.Decode[map[string][]T](w, r, min(s.MaxBody, maxListBytes))
	if err != nil {
		return err
	}
	items := body[key]
	if items == nil {
		return fault.New(fault.Invalid, "The body needs a list called '%s'.", key)
	}
	for i := range items {
		if items[i], err = complete(items[i]); err != nil {
			return fault.New(fault.KindOf(err), "%s[%d]: %w.", key, i, err)
		}
	}
	if err := s.Store.Add(r.Context(), site.Stream, record(items)); err != nil {
		return err
	}
	s.Store.Settle(r.Context())
	return httpkit.Reply(w, http.StatusOK, map[string][]T{key: items})
}
