package public

import (
	"bytes"
	"context"
	"fmt"
	"html/template"
	"net/http"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	lending "pressmark/domain/library"
	"pressmark/internal/fault"
	"pressmark/internal/format/imaging"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/cache"
	"pressmark/internal/platform/converter"
	"pressmark/internal/platform/memory"
	"pressmark/internal/text/fulltext"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
	"pressmark/web/internal/layout"
)

// pdf is a version of a library file that can be read page by page.
type pdf struct {
	locate.Found
	lending.Detail
}

func (s *Site) loadPDF(r *http.Request) (pdf, error) {
	target, err := s.Works.Asked(r, httpkit.Var(r, "uuid"))
	if err != nil {
		return pdf{}, err
	}
	detail, err := lending.DetailOf(target.Version.Work)
	if target.Version.Kind == content.Issue || err == nil && detail.Pages == 0 { // an issue's pages are of another shape
		err = fault.New(fault.NotFound, "This is no PDF that can be read here.")
	}
	return pdf{target.Found, detail}, err
}

func (s *Site) pagesOf(ctx context.Context, p locate.Found) ([]string, error) {
	return cache.Keep(ctx, s.Works.Cache, cache.Key{Kind: "pdf text", Name: string(p.Version.Body)}, []uuid.UUID{p.Work.UUID}, func() ([]string, int64, error) {
		text, err := blob.Load(ctx, s.Works.Blobs, p.Version.Body, "Showing this text", memory.PerByte(2))
		return strings.Split(string(text), lending.PageBreak), int64(len(text)), err
	})
}

func (s *Site) drawPage(ctx context.Context, p pdf, number int) ([]byte, error) {
	const longerSide = 2000
	file := p.Version.Resources[0].Blob
	return cache.Keep(ctx, s.Works.Cache, cache.Key{Kind: "pdf page", Name: fmt.Sprint(file, " ", number)}, []uuid.UUID{p.Work.UUID}, func() ([]byte, int64, error) {
		stored, err := s.Works.Blobs.Open(ctx, file)
		if err != nil {
			return nil, 0, err
		}
		defer stored.Close()
		jpeg, err := s.Converter.DrawPage(ctx, stored, number, longerSide)
		if converter.Unreadable(err) {
			return nil, 1, nil
		}
		return jpeg, int64(len(jpeg)), err
	})
}

// pdfPage shows the text alone of a page that cannot be drawn.
func (s *Site) pdfPage(r *http.Request, p pdf) (layout.View, error) {
	v, err := s.viewerOf(r, link{URL: "/library/" + httpkit.Var(r, "uuid"), Label: p.Version.Metadata.Title}, p.Pages)
	if err != nil {
		return layout.View{}, err
	}
	pages, err := s.pagesOf(r.Context(), p.Found)
	if err != nil {
		return layout.View{}, err
	}
	jpeg, err := s.drawPage(r.Context(), p, v.Number)
	if size, unread := imaging.Measure(bytes.NewReader(jpeg)); unread == nil {
		v.Size, v.Image = size, wire.ScanPage("/library/"+p.Version.Ident().String(), v.Number)+"/image"+previewQuery(p.Found)
	}
	v.Work.URL, v.Language = wire.TitlePage(p.title()), p.Version.Metadata.Language
	v.MachineRead = p.MachineRead > 0
	v.Text = paragraphs(pages[min(v.Number, len(pages))-1], v.Query, v.Language)
	view := v.view().About(p.Work.UUID).Shows(p.Work.UUID, nil)
	view.Sources, view.Reads = []uuid.UUID{p.Work.UUID}, []uuid.UUID{p.title()}
	return view, err
}

func (p pdf) title() uuid.UUID {
	if p.Of != uuid.Nil {
		return p.Of
	}
	return p.Work.UUID
}

func (s *Site) getPDFImage(w http.ResponseWriter, r *http.Request) error {
	p, err := s.loadPDF(r)
	if err != nil {
		return err
	}
	var jpeg []byte
	if number, _ := strconv.Atoi(httpkit.Var(r, "page")); 1 <= number && number <= p.Pages {
		jpeg, err = s.drawPage(r.Context(), p, number)
	}
	if err == nil && jpeg == nil {
		err = fault.New(fault.NotFound, "There is no picture of page %.20s.", httpkit.Var(r, "page"))
	}
	if err == nil {
		s.Works.Site.Cache(w, p.Public(), locate.Brief)
		httpkit.NewEntity("image/jpeg", jpeg).Send(w, r)
	}
	return err
}

// searchPDF lists the pages that have all the words and phrases.
func (s *Site) searchPDF(r *http.Request, work uuid.UUID, query string) (hits []hit, err error) {
	const snippetWords = 30
	p, err := s.Works.Version(r.Context(), ident.Ident{UUID: work})
	if err != nil {
		return nil, err
	}
	pages, err := s.pagesOf(r.Context(), p)
	patterns, language := fulltext.Query(query), fulltext.LanguageOf(p.Version.Metadata.Language)
	matcher := fulltext.NewMatcher(patterns...)
	for i, page := range pages {
		found := map[int]bool{}
		for match := range matcher.Matches(page, language) {
			found[match.Pattern] = true
		}
		if len(found) > 0 && len(found) == len(patterns) {
			snippet, _ := matcher.Snippet(page, language, snippetWords, fulltext.Tag{Name: "mark", Ellipsis: true})
			hits = append(hits, hit{URL: wire.AtWords(wire.PDFPage(work, i+1), query), Title: escaped(fmt.Sprint("Page ", i+1)), Snippet: template.HTML(snippet)})
		}
	}
	return hits, err
}
