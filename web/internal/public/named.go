package public

import (
	"context"
	"encoding/json"
	"html/template"
	"net/http"
	"net/url"

	"pressmark/domain/content"
	"pressmark/domain/dictionary"
	lending "pressmark/domain/library"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
	"pressmark/web/internal/layout"
)

const (
	leavesOnPage   = 8
	articlesOnPage = 50
)

// unserved shows a version of a magazine, issue, dictionary or library file that
// is in no read model, as it is pending or was replaced.
type unserved struct {
	*edition
	Details      facts
	Constituents []piece
	Leaves       []leaf
	Articles     []template.HTML
	Pager        *layout.Pager
}

// namedWork leads to the work's own page, which has its latest version.
func (s *Site) namedWork(r *http.Request, found locate.Found) (layout.View, error) {
	if found.Preview == nil && found.Version.Version == found.Work.Latest {
		return layout.View{}, s.Renderer.SeeOther(r, pageOf(found.Version.Published))
	}
	e, err := s.editionOf(r, found)
	if err != nil {
		return layout.View{}, err
	}
	page := &unserved{edition: e}
	switch found.Work.Kind {
	case content.Issue:
		page.Pager = layout.PagerOf(r, leavesOnPage)
		err = s.showIssue(r.Context(), page)
	case content.Dictionary:
		page.Pager = layout.PagerOf(r, articlesOnPage)
		err = s.showArticles(r.Context(), page)
	case content.Item:
		err = page.showFile()
	}
	return view("unserved", e.Title, page), err
}

func pageOf(v content.Published) string {
	switch v.Kind {
	case content.Magazine:
		return wire.MagazinePage(v.Source)
	case content.Issue:
		return wire.IssuePage(v.Source)
	}
	return v.Home
}

func (s *Site) showIssue(ctx context.Context, page *unserved) error {
	read, err := s.Periodicals.Read(ctx, page.Version.Published)
	if err != nil {
		return err
	}
	page.Details = periodicalFacts(read.Work)
	if page.Pager.Number == 1 {
		page.Constituents = httpkit.Each(read.Constituents, pieceOf)
	}
	for i, p := range layout.OnPage(page.Pager, read.Pages) {
		number := page.Pager.Offset() + i + 1
		// Scans are tiled only once they are published.
		page.Leaves = append(page.Leaves, leaf{Number: number, Image: resource(p.Scan), Size: p.Size, Text: paragraphs(read.Texts[number].Text, "", "")})
	}
	return nil
}

func (s *Site) showArticles(ctx context.Context, page *unserved) error {
	var detail dictionary.Detail
	if err := json.Unmarshal(page.Version.Detail, &detail); err != nil {
		return err
	}
	page.Details.add("Size", extentOf(detail))
	body, err := s.Works.Blobs.Open(ctx, page.Version.Body)
	if err != nil {
		return err
	}
	defer body.Close()
	toSkip := page.Pager.Of(detail.Articles).Offset()
	for e, err := range dictionary.Entries(body) {
		if err != nil || len(page.Articles) == articlesOnPage {
			return err
		}
		if e.HTML == "" {
			continue // more headwords for another entry's article
		}
		if toSkip--; toSkip < 0 {
			page.Articles = append(page.Articles, script{}.article(e.HTML, detail.Language))
		}
	}
	return nil
}

func (page *unserved) showFile() error {
	detail, err := lending.DetailOf(page.Version.Work)
	page.Details.add("Format", string(detail.Format))
	for _, file := range page.Version.Resources {
		page.Details.link("File", to(resource(file.SHA1)+"/"+url.PathEscape(file.Filename)), file.Filename+", "+layout.Size(file.Size))
	}
	page.Details = append(page.Details, accessibilityFacts(detail.Accessibility, detail.Narrators)...)
	return err
}
