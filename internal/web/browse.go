package web

import (
	"cmp"
	"html/template"
	"net/http"
	"strconv"
	"strings"

	"pressmark/domain/content"
	"pressmark/internal/httpkit"
	"pressmark/internal/web/frame"
	"pressmark/readapi/wire"
)

const booksOnHome = 48

type bookCard struct{ URL, Title, Authors, Cover, Language string }

func (s *Site) home(_ http.ResponseWriter, r *http.Request) (frame.View, error) {
	books, err := s.Archive.Recent(r.Context(), content.Book, 0, booksOnHome)
	cards := make([]bookCard, len(books))
	for i, book := range books {
		cards[i] = cardOf(book.Version.Published)
	}
	return frame.View{Template: templates["home"], Title: "Recent books", Data: cards}, err
}

func cardOf(work content.Published) bookCard {
	var authors []string
	for _, person := range work.Metadata.Credits[content.Author] {
		authors = append(authors, cmp.Or(person.Name, person.User))
	}
	return bookCard{
		URL:   "/contents/" + work.Ident().String() + "/" + wire.BrowserSlug(work.Metadata.Title),
		Title: work.Metadata.Title, Authors: strings.Join(authors, "; "), Cover: work.Cover, Language: work.Metadata.Language,
	}
}

// hit holds markup that the search routes have escaped or cleaned.
type hit struct {
	URL, Kind      string
	Title, Snippet template.HTML
}

type results struct {
	Query          string
	Total          int
	Hits           []hit
	Previous, Next string
}

func (s *Site) find(_ http.ResponseWriter, r *http.Request) (frame.View, error) {
	reply, err := s.Search.Search(r)
	found := results{Query: httpkit.Query(r, "q"), Total: reply.Results.Total}
	for _, item := range reply.Results.Items {
		h := hit{URL: "/contents/" + item.ID.String(), Kind: "Page", Title: template.HTML(item.Title)}
		if item.MediaType == wire.MediaType(content.Book) {
			h.Kind = "Book"
		}
		h.Snippet = template.HTML(*cmp.Or(item.BodySnippet, item.SummarySnippet, new("")))
		found.Hits = append(found.Hits, h)
	}
	if page := reply.Query.Page; page > 1 {
		found.Previous = pageLink(r, page-1)
	}
	if page := reply.Query.Page; page*reply.Query.PerPage < found.Total {
		found.Next = pageLink(r, page+1)
	}
	return frame.View{Template: templates["search"], Title: "Search", Data: found}, err
}

func pageLink(r *http.Request, page int) string {
	query := r.URL.Query()
	query.Set("page", strconv.Itoa(page))
	return "?" + query.Encode()
}
