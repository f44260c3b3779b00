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
	"pressmark/internal/lists"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
	"pressmark/web/internal/layout"
)

const (
	scansOnPage    = 8
	articlesOnPage = 50
)

// snapshotPage shows a version of a magazine, issue, dictionary or library file that
// is in no read model, as it is pending or was replaced.
type snapshotPage struct {
	*workVersion
	Details      facts
	Constituents []constituentRow
	Scans        []scanPage
	Articles     []template.HTML
	Pager        *layout.Pager
}

// namedWork redirects the latest version to the work's own page, and shows any other as a snapshot.
func (s *Site) namedWork(r *http.Request, found locate.Found) (layout.View, error) {
	if found.Preview == nil && found.Version.Version == found.Work.Latest {
		return layout.View{}, s.Renderer.SeeOther(r, wire.PageOf(found.Version.Work))
	}
	work, err := s.workVersionOf(r, found)
	if err != nil {
		return layout.View{}, err
	}
	page := &snapshotPage{workVersion: work}
	switch found.Work.Kind {
	case content.Issue:
		page.Pager = layout.PagerOf(r, scansOnPage)
		err = s.showIssue(r.Context(), page)
	case content.Dictionary:
		page.Pager = layout.PagerOf(r, articlesOnPage)
		err = s.showArticles(r.Context(), page)
	case content.Item:
		err = page.showFile()
	}
	return view("snapshot", work.Title, page).About(work.managed()), err
}

func (s *Site) showIssue(ctx context.Context, page *snapshotPage) error {
	read, err := s.Periodicals.Read(ctx, page.Version.Published)
	if err != nil {
		return err
	}
	page.Details = periodicalFacts(read.Work)
	if page.Pager.Number == 1 {
		page.Constituents = lists.Map(read.Constituents, constituentRowOf)
	}
	for i, p := range layout.OnPage(page.Pager, read.Pages) {
		number := page.Pager.Offset() + i + 1
		// Scans are tiled only once they are published.
		page.Scans = append(page.Scans, scanPage{Number: number, Image: resource(p.Scan), Size: p.Size, MachineRead: p.MachineRead, Text: paragraphs(read.Texts[number].Text, "", "")})
	}
	return nil
}

func (s *Site) showArticles(ctx context.Context, page *snapshotPage) error {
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
	toSkip := page.Pager.WithTotal(detail.Articles).Offset()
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

func (page *snapshotPage) showFile() error {
	detail, err := lending.DetailOf(page.Version.Work)
	page.Details.add("Format", string(detail.Format))
	for _, file := range page.Version.Resources {
		page.Details.link("File", fixedURL(resource(file.SHA1)+"/"+url.PathEscape(file.Filename)), file.Filename+", "+layout.Size(file.Size))
	}
	page.Details = append(page.Details, accessibilityFacts(detail.Accessibility, detail.Narrators)...)
	return err
}
