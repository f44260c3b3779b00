package web

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/imprint"
	"pressmark/internal/httpkit"
	"pressmark/internal/web/booktext"
	"pressmark/internal/web/frame"
	archiveapi "pressmark/readapi/archive"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

// edition is one version of a work, with what each of its pages says about it.
type edition struct {
	locate.Found
	card
	Notice    string
	Onward    link // from the notice
	Versions  string
	Citation  citation
	Downloads []archiveapi.Download
}

func (s *Site) editionOf(r *http.Request, found locate.Found) (e *edition, err error) {
	v := found.Version
	e = &edition{Found: found, card: cardOf(v.Published), Versions: "/versions/" + v.Ident().String() + previewQuery(found)}
	e.URL += previewQuery(found)
	e.Notice, e.Onward = noticeOf(found)
	e.Citation = s.cite(r, v.Published, v.Metadata, "", "/contents/"+v.Ident().String())
	if found.Preview == nil && !v.Kind.Named() {
		e.Downloads, err = s.Works.Downloads(r.Context(), v)
	}
	return e, err
}

func noticeOf(found locate.Found) (string, link) {
	switch v := found.Version; {
	case found.Preview != nil:
		id := strconv.FormatInt(found.Preview.Publication.ID, 10)
		return "This is a preview of publication " + id + ": " + string(found.Preview.Publication.State) + ".", link{URL: "/publications/" + id, Label: "Follow it"}
	case v.State.Baking() && !v.Baked():
		return "This book is being baked. Until then it has no numbers and no end matter.", link{}
	case v.Version.Compare(found.Work.Latest) < 0:
		return "There is a newer version, " + found.Work.Latest.String() + ".", link{URL: "/contents/" + v.UUID.String(), Label: "Read it"}
	case v.State == archive.Errored && !v.Baked():
		return "This version could not be baked, so it has no numbers and no end matter: " + v.Problem, link{}
	}
	return "", link{}
}

// previewQuery keeps a reader within the one publication that they began with.
func previewQuery(found locate.Found) string {
	if found.Preview == nil {
		return ""
	}
	return "?publication=" + strconv.FormatInt(found.Preview.Publication.ID, 10)
}

// Direction is that in which the pages follow each other.
func (e *edition) Direction() string { return cmp.Or(e.Version.Metadata.Progression, "ltr") }

func names(people []content.Person) []string { return each(people, content.Person.Label) }

func byline(m content.Metadata) string { return strings.Join(names(m.Credits[content.Author]), "; ") }

// described lists what a version says of itself, but for its title and summary.
func described(m content.Metadata) (f facts) {
	for _, role := range content.Roles() {
		var address func(string) string
		if role == content.Author {
			address = func(name string) string { return "/search?q=" + url.QueryEscape(`author:"`+name+`"`) }
		}
		f.link(inWords(strings.ToLower(string(role))), address, names(m.Credits[role])...)
	}
	f.link("Licence", to(m.License.URL), m.License.FullName())
	if m.Parent != nil {
		f.link("Derived from", to("/contents/"+m.Parent.Ident.String()), phrase(", by ", m.Parent.Title, strings.Join(names(m.Parent.Authors), "; ")))
	}
	f.add("Language", languageName(m.Language))
	f.link("Subjects", withValue("/browse?subject="), m.Subjects...)
	f.link("Keywords", withValue("/search?keyword="), m.Keywords...)
	return f
}

// Facts describes the edition.
func (e *edition) Facts() facts {
	f := described(e.Version.Metadata)
	f.link("Version", to(e.Versions), e.Version.Version.String()+", "+frame.Day(e.Version.Revised))
	if e.Preview != nil || e.Work.Latest.IsZero() {
		return f
	}
	if e.Work.Kind == content.Book {
		f.link("Library", to(wire.TitlePage(e.Work.UUID)), "Formats and accessibility")
	}
	if id := imprint.RecordOf(e.Work.Kind, e.Work.UUID); id != "" {
		f.link("Catalogue", to(wire.RecordPage(id)), "Its record")
	}
	return f
}

type citation struct{ Text, BibTeX string }

var forTeX = strings.NewReplacer(`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`, "~", `\~{}`, "^", `\^{}`)

// cite names a version, or a part of it that has its own authors.
func (s *Site) cite(r *http.Request, v content.Published, own content.Metadata, part, path string) citation {
	address, year := s.Site.ReaderURL(r, path), v.Revised.UTC().Year()
	if part != "" {
		part = "“" + part + "”"
	}
	text := phrase(". ", strings.TrimSuffix(byline(own), "."), phrase(", in ", part, v.Metadata.Title)+", version "+v.Version.String(), fmt.Sprintf("%s, %d", s.Frame.Name, year), address)
	return citation{text, fmt.Sprintf("@book{%s-%d,\n  author = {%s},\n  title = {%s},\n  version = {%s},\n  publisher = {%s},\n  year = {%d},\n  url = {%s}\n}",
		wire.RootSlug(v.Metadata.Title), year, forTeX.Replace(strings.Join(names(own.Credits[content.Author]), " and ")),
		forTeX.Replace(v.Metadata.Title), v.Version, forTeX.Replace(s.Frame.Name), year, address)}
}

// front is a book's first page: its description and contents, or what a search found in it.
type front struct {
	*edition
	Contents []entry
	First    *entry
	Query    string
	Hits     []hit
	Pager    *frame.Pager
}

func (s *Site) frontPage(r *http.Request, e *edition) (frame.View, error) {
	nav := navigationOf(e.Found)
	page := &front{edition: e, First: nav.at(0), Query: httpkit.Query(r, "q"), Pager: frame.PagerOf(r, hitsOnPage)}
	if page.Query == "" || e.Preview != nil {
		page.Contents = nav.entries(e.Version.Tree(true), content.Node{})
		return view("book", e.Title, page), nil
	}
	found, err := s.Search.InBook(r, locate.Target{Found: e.Found})
	for _, item := range frame.OnPage(page.Pager, found.Items) {
		matches, _ := strconv.Atoi(item.Matches)
		page.Hits = append(page.Hits, hit{
			URL: nav.base + item.ID + atMatch(page.Query), Place: frame.Count(matches, "place"),
			Title: booktext.Title(item.Title), Snippet: booktext.Title(*cmp.Or(item.Snippet, new(""))),
		})
	}
	return view("found", page.Query+" · "+e.Title, page), err
}
