package volumes

import (
	"cmp"
	"context"

	"pressmark/domain/access"
	"pressmark/domain/record"
)

// Cover sums up the scans of a W.
type Cover struct {
	Title string
	Image string // the SHA-1 of the first page
	Pages int
}

// Cover refuses a caller who may not see the scans. It reads no outline.
func (s Source) Cover(ctx context.Context, id record.ID) (Cover, error) {
	w, shown, err := s.load(ctx, id)
	if err = cmp.Or(err, access.Decide(access.CallerOf(ctx), w.Standing).Refusal("scanned volume")); err != nil {
		return Cover{}, err
	}
	cover := Cover{Title: cmp.Or(Readable(w.Title.Text, w.Title.Lang), id.QName())}
	for _, v := range w.Volumes {
		if pages := shown[v.ID]; len(pages) > 0 {
			cover.Image, cover.Pages = cmp.Or(cover.Image, pages[0].File.SHA1), cover.Pages+len(pages)
		}
	}
	return cover, nil
}
