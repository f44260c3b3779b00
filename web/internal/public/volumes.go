package public

import (
	"context"
	"net/http"
	"slices"
	"strconv"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/iiif"
	"pressmark/readapi/wire"
	"pressmark/web/internal/layout"
)

const sheetsOnPage = 48

func volumePage(scans record.ID) string { return "/volumes/" + scans.QName() }

// scanned describes a W whose pages the caller may see.
func (s *Site) scanned(ctx context.Context, qname string) (iiif.Manifest, link, error) {
	m, err := s.Volumes.Manifest(ctx, qname)
	if err != nil {
		return m, link{}, err
	}
	return m, link{URL: "/volumes/" + qname, Label: m.Label}, m.Verdict.Refusal("scanned volume")
}

// volumeCards lists the latest scans.
func (s *Site) volumeCards(ctx context.Context) (cards []card, err error) {
	const shown = 6
	ids, err := s.Find.Records.Synced(ctx, access.CallerOf(ctx))
	for _, id := range ids[:min(len(ids), shown)] {
		cover, err := s.Volumes.Cover(ctx, id)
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
	id, err := record.ParseQName(httpkit.Var(r, "scans"))
	page := &volumeFront{Self: self, QName: id.QName(), Record: wire.RecordPage(id), Contents: rangeEntries(m.Ranges, self.URL), Pager: layout.PagerOf(r, sheetsOnPage)}
	for i, canvas := range layout.OnPage(page.Pager, m.Canvases) {
		number := page.Pager.Offset() + i + 1
		page.Sheets = append(page.Sheets, card{URL: leafAddress(self.URL, number), Title: strconv.Itoa(number), Cover: thumbnail(canvas.Image)})
	}
	return view("volume", m.Label, page), err
}

func rangeEntries(ranges []iiif.Range, volume string) []entry {
	return httpkit.Each(ranges, func(r iiif.Range) entry {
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

func rangesHolding(ranges []iiif.Range, number int, volume string) (links []link) {
	for _, r := range ranges {
		if slices.Contains(r.Canvases, number) {
			links = append(links, link{URL: leafAddress(volume, r.Canvases[0]), Label: r.Label})
		}
		links = append(links, rangesHolding(r.Ranges, number, volume)...)
	}
	return links
}
