package archive

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"time"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/archive"
	"pressmark/readapi/locate"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
)

const extrasAge = 10 * time.Minute

type extras struct {
	IsLatest      bool               `json:"isLatest"`
	LatestVersion *string            `json:"latestVersion"`
	HeadVersion   string             `json:"headVersion"`
	State         string             `json:"state"`
	Bake          *bakeNotes         `json:"bake,omitempty"`
	CanPublish    []string           `json:"canPublish"`
	Downloads     []queries.Download `json:"downloads"`
	Books         []containingBook   `json:"books"`
	Record        string             `json:"record,omitempty"` // the address of its catalogue record

	waiting bool // something in it is about to change
	private bool // it shows what an anonymous caller may not see
}

type bakeNotes struct {
	Recipe   *string  `json:"recipe"`
	Error    *string  `json:"error"`
	Warnings []string `json:"warnings"`
}

func bakeNotesOf(v archive.Version) *bakeNotes {
	if v.Kind != content.Book {
		return nil
	}
	return &bakeNotes{Recipe: httpkit.OrNull(v.Recipe.Name), Error: httpkit.OrNull(v.Problem), Warnings: httpkit.List(v.Warnings)}
}

type containingBook struct {
	Title     string   `json:"title"`
	IdentHash string   `json:"ident_hash"`
	ShortID   string   `json:"shortid"`
	Revised   string   `json:"revised"`
	Authors   []author `json:"authors"`
}

type author struct {
	Username string `json:"username"`
	wire.Name
}

func (s *Server) getExtras(w http.ResponseWriter, r *http.Request) error {
	target, err := s.Published(r, httpkit.Var(r, "idents"))
	if err != nil {
		return err
	}
	var x extras
	if target.Page == "" {
		x, err = s.extrasAlone(r.Context(), target.Found)
		x.Record = s.RecordURL(r, target.Work)
	} else {
		x, err = s.extrasInBook(r.Context(), target)
	}
	if err != nil {
		return err
	}
	age := extrasAge
	if x.waiting {
		age = 0
	}
	s.Site.Cache(w, target.Public() && !x.private, age)
	return httpkit.SendJSON(w, r, x)
}

func stateOf(found locate.Found) extras {
	work, v := found.Work, found.Version
	return extras{
		IsLatest: v.Version == work.Latest, LatestVersion: httpkit.OrNull(work.Latest.String()), HeadVersion: work.Head.String(),
		State: v.State.String(), CanPublish: []string{}, Downloads: []queries.Download{}, Books: []containingBook{},
	}
}

func (s *Server) extrasOf(ctx context.Context, found locate.Found) (extras, error) {
	x, v := stateOf(found), found.Version
	x.Bake = bakeNotesOf(v)
	register, err := s.Rights.Register(ctx, v.UUID)
	if err != nil {
		return x, err
	}
	x.CanPublish = httpkit.List(register[v.UUID].Publishers)
	x.waiting = v.State.Baking()
	x.Downloads, err = s.works().Downloads(ctx, v)
	for i := 0; err == nil && i < len(x.Downloads); i++ {
		x.waiting = x.waiting || x.Downloads[i].Export == archive.Export{}
		err = s.orderIfDue(ctx, v, x.Downloads[i])
	}
	return x, err
}

func (s *Server) extrasAlone(ctx context.Context, found locate.Found) (extras, error) {
	x, err := s.extrasOf(ctx, found)
	if err != nil || found.Work.Kind == content.Book {
		return x, err
	}
	books, err := s.Archive.BooksHolding(ctx, found.Version.Ident())
	slices.SortStableFunc(books, func(a, b archive.Entry) int {
		return cmp.Or(authorDistance(found.Version, a.Version)-authorDistance(found.Version, b.Version), b.Version.Revised.Compare(a.Version.Revised))
	})
	for _, book := range books {
		if verdict := access.Decide(access.CallerOf(ctx), book.Work.Standing); verdict.Visible() {
			x.Books, x.private = append(x.Books, containingBookOf(book.Version)), x.private || verdict != access.Public
		}
	}
	return x, err
}

// authorDistance is 0 for a book with the page's authors, 1 for one with some
// of them, and 2 for any other.
func authorDistance(page, book archive.Version) int {
	own, others := page.Metadata.Credits[content.Author], book.Metadata.Credits[content.Author]
	shared := 0
	for _, person := range own {
		if slices.ContainsFunc(others, func(other content.Person) bool { return other.ID() == person.ID() }) {
			shared++
		}
	}
	switch {
	case shared == len(own) && shared == len(others):
		return 0
	case shared > 0:
		return 1
	}
	return 2
}

// extrasInBook describes a composite page by its book, whose version it has.
func (s *Server) extrasInBook(ctx context.Context, book locate.Target) (extras, error) {
	ref, err := book.PageRef()
	if err != nil {
		return extras{}, err
	}
	placed, err := s.Placed(ctx, book.Found, true, ref)
	if err != nil {
		return extras{}, err
	}
	x := stateOf(book.Found)
	if placed.Kind == content.Page {
		page, err := s.Version(ctx, placed.Ident)
		if err != nil {
			return x, err
		}
		if x, err = s.extrasOf(ctx, page); err != nil {
			return x, err
		}
	}
	x.Books = []containingBook{containingBookOf(book.Version)}
	return x, nil
}

func containingBookOf(book archive.Version) containingBook {
	h := containingBook{
		Title: wire.Title(book.Metadata.Title), IdentHash: book.Ident().String(), ShortID: book.Ident().Short(),
		Revised: wire.OffsetTime(book.Revised), Authors: []author{},
	}
	for _, person := range wire.People(book.Metadata.Credits[content.Author]) {
		h.Authors = append(h.Authors, author{Username: person.ID, Name: person.Name})
	}
	return h
}
