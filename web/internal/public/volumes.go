package public

import (
	"context"
	"net/http"
	"slices"
	"strconv"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
	"pressmark/web/internal/layout"
)

const sheetsOnPage = 48

func volumePage(scans record.ID) string { return "/volumes/" + scans.QName() }

// scanned describes a W whose pages the caller may see.
func (s *Site) scanned(ctx context.Context, qname string) (queries.ScannedWork, link, error) {
	m, err := s.Volumes.Work(ctx, access.CallerOf(ctx), qname)
	if err != nil {
		return m, link{}, err
	}
	return m, link{URL: "/volumes/" + qname, Label: m.Title}, m.Verdict.Refusal("scanned volume")
}

// volumeCards lists the latest scans.
func (s *Site) volumeCards(ctx context.Context) (cards []card, err error) {
	const shown = 6
	ids, err := s.Records.Synced(ctx, access.CallerOf(ctx))
	for _, id := range ids[:min(len(ids), shown)] {
		cover, err := s.Volumes.Cover(ctx, access.CallerOf(ctx), id)
		if httpkit.UnlessRefused(err) != nil {
			return nil, err
		}
		if cover.Pages > 0 {
			cards = append(cards, card{URL: volumePage(id), Title: cover.Title, Byline: layout.Count(cover.Pages, "page"), Cover: thumbnail(cover.Image)})
		}
	}
	return cards, err
}

type volumeFront struct {
	Self     link
	QName    string
	Record   string
	Contents []entry
	Sheets   []card
	Pager    *layout.Pager
}

func (s *Site) volume(r *http.Request) (layout.View, error) {
	m, self, err := s.scanned(r.Context(), httpkit.Var(r, "scans"))
	if err != nil {
		return layout.View{}, err
	}
	page := &volumeFront{Self: self, QName: m.ID.QName(), Record: wire.RecordPage(m.ID), Contents: rangeEntries(m.Ranges, self.URL), Pager: layout.PagerOf(r, sheetsOnPage)}
	for i, canvas := range layout.OnPage(page.Pager, m.Canvases) {
		number := page.Pager.Offset() + i + 1
		page.Sheets = append(page.Sheets, card{URL: leafAddress(self.URL, number), Title: strconv.Itoa(number), Cover: thumbnail(canvas.Image)})
	}
	return view("volume", m.Title, page), nil
}

func rangeEntries(ranges []queries.Range, volume string) []entry {
	return httpkit.Each(ranges, func(r queries.Range) entry {
		e := entry{Title: escaped(r.Label), Entries: rangeEntries(r.Ranges, volume), Open: true}
		if len(r.Canvases) > 0 {
			e.URL = leafAddress(volume, r.Canvases[0])
		}
		return e
	})
}

func (s *Site) volumePage(r *http.Request) (layout.View, error) {
	m, self, err := s.scanned(r.Context(), httpkit.Var(r, "scans"))
	if err != nil {
		return layout.View{}, err
	}
	v, err := s.viewerOf(r, self, len(m.Canvases))
	if err != nil {
		return layout.View{}, err
	}
	canvas := m.Canvases[v.Number-1]
	v.Label, v.Holds = canvas.Label, rangesHolding(m.Ranges, v.Number, self.URL)
	v.show(canvas.Image, canvas.Size)
	return v.view(), nil
}

func rangesHolding(ranges []queries.Range, number int, volume string) (links []link) {
	for _, r := range ranges {
		if slices.Contains(r.Canvases, number) {
			links = append(links, link{URL: leafAddress(volume, r.Canvases[0]), Label: r.Label})
		}
		links = append(links, rangesHolding(r.Ranges, number, volume)...)
	}
	return links
}
