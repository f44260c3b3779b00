package archive

import (
	"context"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/locate"
)

var (
	legacyIDPattern      = regexp.MustCompile(`^(m|col)([1-9]\d{0,14})$`)
	legacyVersionPattern = regexp.MustCompile(`^(?:|latest|1\.([1-9]\d{0,8}))$`)
)

func (s *Server) getLegacy(_ http.ResponseWriter, r *http.Request) error {
	version, filename, _ := strings.Cut(httpkit.Var(r, "rest"), "/")
	found, err := s.legacy(r.Context(), httpkit.Var(r, "id"), version)
	if err != nil {
		return err
	}
	path, public := "/contents/"+found.Version.Ident().String(), found.Public()
	if filename != "" {
		file, exists := found.Version.File(filename)
		if !exists {
			return fault.New(fault.NotFound, "%s has no file %q.", found.Version.Ident(), filename)
		}
		path = "/resources/" + file.SHA1 + "/" + url.PathEscape(filename)
	} else if book, holds, err := s.legacyBook(r, found); err != nil {
		return err
	} else if holds {
		path, public = "/contents/"+book.Version.Ident().String()+":"+found.Work.UUID.String(), public && book.Public()
	}
	return httpkit.Redirect{Status: http.StatusMovedPermanently, Location: s.Site.URL(r, path), CacheControl: s.Site.CacheControl(public, locate.Brief)}
}

func (s *Server) legacy(ctx context.Context, id, version string) (locate.Found, error) {
	idParts, versionParts := legacyIDPattern.FindStringSubmatch(id), legacyVersionPattern.FindStringSubmatch(version)
	if idParts == nil || versionParts == nil {
		return locate.Found{}, fault.New(fault.NotFound, "There is no legacy content %s/%s.", id, version)
	}
	kind := content.Page
	if idParts[1] == "col" {
		kind = content.Book
	}
	number, _ := strconv.ParseInt(idParts[2], 10, 64)
	major, _ := strconv.Atoi(versionParts[1]) // zero for the latest
	entry, err := s.Archive.Legacy(ctx, kind, number, major)
	verdict := access.Hidden
	if err == nil {
		verdict, err = locate.Admit(ctx, entry.Work)
	}
	return locate.Found{Entry: entry, Verdict: verdict}, err
}

// legacyBook finds the book in the parameter "collection", if the caller may
// see it and it holds this version of the page.
func (s *Server) legacyBook(r *http.Request, page locate.Found) (book locate.Found, holds bool, err error) {
	id, version, _ := strings.Cut(strings.TrimSuffix(httpkit.Query(r, "collection"), "/"), "/")
	if book, err = s.legacy(r.Context(), id, version); err != nil {
		return book, false, httpkit.UnlessRefused(err)
	}
	for node := range content.Leaves(book.Version.Tree(true)) {
		holds = holds || node.Ident() == page.Version.Ident()
	}
	return book, holds, nil
}
