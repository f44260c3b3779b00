package curation

import (
	"context"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/recipe"
	"pressmark/domain/site"
	"pressmark/internal/fault"
)

// FeatureBooks replaces the list of featured books.
type FeatureBooks struct {
	Caller access.Caller
	Books  []site.Feature
}

// Run needs an administrator, and returns the list with its defaults filled in.
func (cmd FeatureBooks) Run(ctx context.Context, s *Service) ([]site.Feature, error) {
	complete := func(f site.Feature) (site.Feature, error) { return s.completeFeature(ctx, f) }
	return replaceList(ctx, s, cmd.Caller, "featured", cmd.Books, complete, func(books []site.Feature) event.Event { return site.BooksFeatured{Books: books} })
}

func (s *Service) completeFeature(ctx context.Context, f site.Feature) (site.Feature, error) {
	book, standing, err := s.Archive.Published(ctx, ident.Ident{UUID: f.Book})
	if err != nil && !fault.Is(err, fault.NotFound) {
		return f, err
	}
	if book.Kind != content.Book || access.Decide(access.Caller{}, standing) != access.Public {
		return f, fault.New(fault.Invalid, "%s is not an open, published book", f.Book)
	}
	return f.Complete()
}

// PostMessages replaces the list of site messages.
type PostMessages struct {
	Caller   access.Caller
	Messages []site.Message
}

// Run needs an administrator, and returns the list with its defaults filled in.
func (cmd PostMessages) Run(ctx context.Context, s *Service) ([]site.Message, error) {
	complete := func(m site.Message) (site.Message, error) { return m.Complete(commands.Now()) }
	return replaceList(ctx, s, cmd.Caller, "messages", cmd.Messages, complete, func(list []site.Message) event.Event { return site.MessagesPosted{Messages: list} })
}

func replaceList[T any](ctx context.Context, s *Service, caller access.Caller, name string, items []T, complete func(T) (T, error), toEvent func([]T) event.Event) ([]T, error) {
	ctx, err := commands.Authorize(ctx, caller, access.Administrators)
	if err != nil {
		return nil, err
	}
	list := make([]T, len(items))
	for i := range items {
		if list[i], err = complete(items[i]); err != nil {
			return nil, fault.New(fault.KindOf(err), "%s[%d]: %w.", name, i, err)
		}
	}
	if err = s.Store.Add(ctx, site.Stream, toEvent(list)); err == nil {
		s.Store.Settle(ctx, recipe.Model)
	}
	return list, err
}
