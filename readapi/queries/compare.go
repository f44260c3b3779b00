package queries

import (
	"context"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/platform/blob"
	"pressmark/internal/text/textdiff"
	"pressmark/readapi/locate"
)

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
	var texts [2]string
	for i, body := range []blob.Hash{from, to} {
		if body == "" {
			continue
		}
		document, err := blob.Bytes(ctx, w.Blobs, body)
		if err != nil {
			return nil, err
		}
		if texts[i], err = markup.PageText(document); err != nil {
			return nil, err
		}
	}
	return append([]textdiff.Change{}, textdiff.Words(texts[0], texts[1])...), nil
}
