// Package locate turns the idents in an address into versions of works. Every
// route that reads a book or page starts here, so this is where each of them
// redirects and checks access.
package locate

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/imprint"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/cache"
	"pressmark/projections/archive"
	"pressmark/projections/periodicals"
	"pressmark/projections/publications"
)

// Brief is the max-age of an answer that the next publication may change.
const Brief = time.Minute

// Locator finds works for callers.
type Locator struct {
	Archive archive.Reader
	Pending publications.Reader
	Blobs   blob.Store
	Site    httpkit.Site
	// Cache, if set, keeps the versions of books, whose trees are slow to decode. Nobody may change one.
	Cache *cache.Cache
}

// Found is a version that the caller may see.
type Found struct {
	archive.Entry
	Verdict access.Verdict
	// Preview is set if the version is not in the archive yet.
	Preview *Preview
}

// Public reports whether shared caches may keep what is made from the version.
func (f Found) Public() bool { return f.Verdict == access.Public }

// Target is what "id[@version][:page]" names.
type Target struct {
	Found
	// Page is the part after the colon, as written; empty if there is none.
	Page string
}

// PageRef reads Page.
func (t Target) PageRef() (ident.Ref, error) {
	ref, err := ident.ParseRef(t.Page)
	if err != nil {
		return ref, fault.New(fault.NotFound, "There is no page %s.", t.Page)
	}
	return ref, nil
}

// RecordURL is the address of a work's catalogue record; empty if it has none.
func (l Locator) RecordURL(r *http.Request, work archive.Work) string {
	if id := imprint.RecordOf(work.Kind, work.UUID); id != "" && !work.Latest.IsZero() {
		return l.Site.URL(r, "/"+id.QName())
	}
	return ""
}

// Admit checks the caller's access to a work, and turns a refusal
// into the error that every route gives.
func Admit(ctx context.Context, work archive.Work) (access.Verdict, error) {
	verdict := access.Decide(access.CallerOf(ctx), work.Standing)
	thing := string(work.Kind)
	if verdict == access.Gone && !work.WithdrawnWhole && !work.Latest.IsZero() {
		thing = "version of the " + thing
	}
	err := verdict.Refusal(thing)
	if verdict == access.Gone && work.Standing.Level == access.Open {
		err = fmt.Errorf("%w Reason: %s", err, work.Reason)
	}
	return verdict, Refuse(work.UUID, err)
}

// Refuse makes an error, unless it is nil, a Refusal.
func Refuse(work uuid.UUID, err error) error {
	if err == nil {
		return nil
	}
	return Refusal{work, err}
}

// Refusal is the error for a work that the caller may not read.
type Refusal struct {
	work uuid.UUID
	error
}

// Work names the work, so that the error page can lead its publishers on.
func (r Refusal) Work() uuid.UUID { return r.work }

func (r Refusal) Unwrap() error { return r.error }

func errNoSuch(idents string) error {
	return fault.New(fault.NotFound, "There is no book or page %s.", idents)
}

// Published resolves idents, which are in the request's path after its first
// segment. A short id or a missing version gives an httpkit.Redirect.
func (l Locator) Published(r *http.Request, idents string) (Target, error) {
	ref, page, err := split(idents)
	if err != nil {
		return Target{}, err
	}
	if ref.Short != "" || ref.Version.IsZero() {
		return Target{}, l.redirect(r, idents, ref, page)
	}
	found, err := l.Version(r.Context(), ident.Ident{UUID: ref.UUID, Version: ref.Version})
	if err == nil && page != "" && found.Work.Kind != content.Book {
		err = errNoSuch(idents)
	}
	return Target{Found: found, Page: page}, err
}

// Version finds a published version; with no version named, the head.
func (l Locator) Version(ctx context.Context, id ident.Ident) (Found, error) {
	entry, err := l.entry(ctx, id)
	if err != nil {
		return Found{}, err
	}
	verdict, err := Admit(ctx, entry.Work)
	if err != nil {
		return Found{}, err
	}
	return Found{Entry: entry, Verdict: verdict}, nil
}

func (l Locator) entry(ctx context.Context, id ident.Ident) (archive.Entry, error) {
	if id.Version.Minor == 0 {
		return l.Archive.Entry(ctx, id)
	}
	return cache.Keep(ctx, l.Cache, cache.Key{Kind: "book", Name: id.String()}, []uuid.UUID{id.UUID}, func() (_ archive.Entry, size int64, _ error) {
		const perPart = 512
		entry, err := l.Archive.Entry(ctx, id)
		for node := range content.Walk(slices.Concat(entry.Version.Contents, entry.Version.BakedTree)) {
			size += int64(perPart*(1+len(node.Sections)) + len(node.Title))
		}
		return entry, size + int64(perPart*(8+len(entry.Version.Resources))), err
	})
}

func split(idents string) (ref ident.Ref, page string, err error) {
	first, page, inBook := strings.Cut(idents, ":")
	if ref, err = ident.ParseRef(first); err != nil || inBook && page == "" {
		return ref, "", errNoSuch(idents)
	}
	return ref, page, nil
}

func (l Locator) redirect(r *http.Request, idents string, ref ident.Ref, page string) error {
	work, err := l.Archive.Work(r.Context(), ref)
	if err != nil {
		return err
	}
	verdict, err := Admit(r.Context(), work)
	if err != nil {
		return err
	}
	to := ident.Ident{UUID: work.UUID, Version: ref.Version}
	status, age := http.StatusMovedPermanently, httpkit.Forever
	if ref.Version.IsZero() {
		status, age = http.StatusFound, Brief
		to.Version, err = l.latest(r.Context(), work, page)
	}
	if err == nil && to.Version != work.Latest {
		err = l.refuseMissing(r.Context(), to)
	}
	if err != nil {
		return err
	}
	return httpkit.Redirect{Status: status, Location: l.rewrite(r, idents, to), CacheControl: l.Site.CacheControl(verdict == access.Public, age)}
}

// refuseMissing is the error of Version, without the cost of loading one that is served.
func (l Locator) refuseMissing(ctx context.Context, id ident.Ident) error {
	progress, err := l.Archive.Progress(ctx, id)
	if progress.Withdrawn {
		_, err = l.Version(ctx, id)
	}
	return err
}

// latest prefers the highest version that holds the page. Failing that it is
// the latest, which then answers for a chapter, or that there is no such page.
func (l Locator) latest(ctx context.Context, work archive.Work, page string) (ident.Version, error) {
	if work.Latest.IsZero() {
		return work.Latest, fault.New(fault.NotFound, "No version of %s is baked yet. The newest is %s@%s.", work.UUID, work.UUID, work.Head)
	}
	ref, err := ident.ParseRef(page)
	if err != nil {
		return work.Latest, nil
	}
	version, err := l.Archive.NewestHolding(ctx, work.UUID, ref)
	if !fault.Is(err, fault.NotFound) {
		return version, err
	}
	entry, lookup := l.Archive.Entry(ctx, ident.Ident{UUID: work.UUID, Version: work.Latest})
	if lookup != nil {
		return version, lookup
	}
	if _, isChapter := Chapter(entry.Version, true, ref); isChapter {
		return work.Latest, nil
	}
	return version, err
}

// rewrite replaces the first ident of the request's address and keeps the rest.
func (l Locator) rewrite(r *http.Request, idents string, to ident.Ident) string {
	first, _, _ := strings.Cut(idents, ":")
	route, rest, _ := strings.Cut(r.URL.Path[1:], "/")
	moved := url.URL{Path: "/" + route + strings.Replace("/"+rest, "/"+first, "/"+to.String(), 1), RawQuery: r.URL.RawQuery}
	return l.Site.URL(r, moved.String())
}

// Periodical finds a magazine or an issue that the caller may see.
func Periodical(ctx context.Context, from periodicals.Reader, id string) (periodicals.Work, access.Verdict, error) {
	work, err := from.Work(ctx, id)
	if err != nil {
		return periodicals.Work{}, access.Hidden, err
	}
	verdict, err := Admit(ctx, archive.Work{UUID: work.UUID, Kind: work.Kind, Standing: work.Standing, Reason: work.Reason})
	if err != nil {
		return periodicals.Work{}, verdict, err
	}
	return work, verdict, nil
}

// File finds a resource by its SHA-1 or MD5. It is as visible as the most
// visible work that uploaded it.
func (l Locator) File(ctx context.Context, hash string) (best content.Sighting, err error) {
	consider := func(resource content.Resource, standing access.Standing) {
		if verdict := access.Decide(access.CallerOf(ctx), standing); best.Resource.SHA1 == "" || verdict > best.Verdict {
			best = content.Sighting{Resource: resource, Verdict: verdict, Pending: standing.Pending}
		}
	}
	published, err := l.Archive.Files(ctx, hash)
	for _, file := range published {
		consider(file.Resource, file.Standing)
	}
	if err != nil || best.Verdict.Visible() {
		return best, err
	}
	pending, err := l.Pending.Files(ctx, hash)
	for _, file := range pending {
		consider(file.Resource, file.In.Standing())
	}
	return best, err
}
