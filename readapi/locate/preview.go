package locate

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/access"
	versioning "pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/memory"
	"pressmark/projections/archive"
	"pressmark/projections/publications"
)

// Preview is a pending publication, numbered as if it were committed now.
type Preview struct {
	Publication publications.Publication
	Submission  publication.Submission
	Forecast    versioning.Release
}

// Numbered loads an upload with its works' versions: exact once it is in the
// archive, and a forecast before. It does not check access.
func (l Locator) Numbered(ctx context.Context, p publications.Publication) (submission publication.Submission, release versioning.Release, err error) {
	if submission, err = p.Manifest(ctx, l.Blobs); err != nil {
		return submission, release, err
	}
	const costOfWork = 4 << 10
	defer memory.Step(ctx)() // a list loads one upload at a time
	if err := memory.Hold(ctx, "Reading this upload", costOfWork*int64(len(submission.Works))); err != nil {
		return submission, release, err
	}
	if p.Release != "" {
		release, err = blob.JSON[versioning.Release](ctx, l.Blobs, p.Release)
		return submission, release, err
	}
	heads, err := l.Archive.Heads(ctx, submission.UUIDs())
	return submission, versioning.Commit(submission, versioning.Index{Heads: heads}, p.Created), err
}

// Find returns the uploaded work that ref names, if the publication changes it.
func (p *Preview) Find(ref ident.Ref) (Found, bool) {
	i := slices.IndexFunc(p.Forecast.Versions, func(v content.Published) bool {
		return Matches(content.Node{UUID: v.UUID, Version: v.Version}, ref)
	})
	if i < 0 {
		return Found{}, false
	}
	version := p.Forecast.Versions[i]
	version.LegacyID = 0
	work := archive.Work{UUID: version.UUID, Kind: version.Kind, Standing: p.Publication.Standing(), Head: version.Version}
	return Found{Entry: archive.Entry{Work: work, Version: archive.Version{Published: version}}, Verdict: access.Private, Preview: p}, true
}

// PublishedOrPending is Published, and finds what still waits for acceptance
// or moderation too. Where two publications upload one work, it finds the
// newer, or the one in the query parameter "publication".
func (l Locator) PublishedOrPending(r *http.Request, idents string) (Target, error) {
	target, missing := l.Published(r, idents)
	if !fault.Is(missing, fault.NotFound) && !fault.Is(missing, fault.Gone) || !access.CallerOf(r.Context()).Known() {
		return target, missing
	}
	ref, page, err := split(idents)
	if err != nil {
		return Target{}, err
	}
	found, exists, err := l.pending(r.Context(), ref, int64(httpkit.Number(r, "publication", 1, 0)))
	switch {
	case err != nil:
		return Target{}, err
	case !exists:
		return Target{}, missing
	case ref.Version.IsZero():
		return Target{}, httpkit.Redirect{Status: http.StatusFound, Location: l.rewrite(r, idents, found.Version.Ident())}
	}
	return Target{Found: found, Page: page}, nil
}

func (l Locator) pending(ctx context.Context, ref ident.Ref, only int64) (Found, bool, error) {
	candidates, err := l.candidates(ctx, ref.UUID, only)
	if err != nil {
		return Found{}, false, err
	}
	for _, p := range candidates {
		if !p.Readable() || !access.Decide(access.CallerOf(ctx), p.Standing()).Visible() {
			continue
		}
		preview := &Preview{Publication: p}
		if preview.Submission, preview.Forecast, err = l.Numbered(ctx, p); err != nil {
			return Found{}, false, err
		}
		if found, exists := preview.Find(ref); exists {
			return found, true, l.refuseWithdrawn(ctx, ref)
		}
	}
	return Found{}, false, nil
}

// candidates lists the pending uploads of a work, or the one that is named,
// which may also have been sent back for changes.
func (l Locator) candidates(ctx context.Context, work uuid.UUID, only int64) ([]publications.Publication, error) {
	if only == 0 {
		return l.Pending.Holding(ctx, work)
	}
	p, err := l.Pending.Get(ctx, only)
	if err != nil {
		return nil, httpkit.UnlessRefused(err)
	}
	return []publications.Publication{p}, nil
}

// SentBack previews the upload whose requested changes a pending work makes.
func (l Locator) SentBack(ctx context.Context, work Found) (Found, error) {
	missing := fault.New(fault.NotFound, "This upload follows none that was sent back for changes.")
	if work.Preview == nil {
		return Found{}, missing
	}
	earlier, err := l.Pending.SentBack(ctx, work.Preview.Publication.ID)
	if err != nil || earlier.ID == 0 {
		return Found{}, cmp.Or(err, missing)
	}
	id := work.Work.UUID
	if !slices.Contains(earlier.Principal, id) && slices.Contains(work.Preview.Publication.Principal, id) {
		id = earlier.Principal[0] // a file with no identifier is a new work each time
	}
	found, exists, err := l.pending(ctx, ident.Ref{UUID: id}, earlier.ID)
	if err == nil && (!exists || found.Work.Kind != work.Work.Kind) {
		err = missing
	}
	return found, err
}

// refuseWithdrawn keeps a pending revision from showing a work that was taken down.
func (l Locator) refuseWithdrawn(ctx context.Context, ref ident.Ref) error {
	work, err := l.Archive.Work(ctx, ref)
	if work.WithdrawnWhole {
		_, err = Admit(ctx, work)
	}
	if fault.Is(err, fault.NotFound) {
		return nil
	}
	return err
}

// placedInPreview finds an uploaded page, or the published page that a pointer names.
func (l Locator) placedInPreview(ctx context.Context, book Found, ref ident.Ref) (archive.Placement, error) {
	for node := range content.Leaves(book.Version.Contents) {
		if !Matches(node, ref) {
			continue
		}
		page, uploaded := book.Preview.Find(ident.Ref{UUID: node.UUID, Version: node.Version})
		err := l.refuseWithdrawn(ctx, ident.Ref{UUID: node.UUID})
		if !uploaded {
			page, err = l.Version(ctx, node.Ident())
		}
		return archive.Placement{Ident: node.Ident(), Kind: content.Page, Body: page.Version.Body, Page: &page.Work}, err
	}
	return archive.Placement{}, errNotInBook(book)
}

// Previewed finds a work in the publication that the query parameter
// "publication" names, if that is pending and the caller may see it.
func (l Locator) Previewed(r *http.Request, work uuid.UUID) (Found, bool, error) {
	publication := httpkit.Number(r, "publication", 1, 0)
	if publication == 0 {
		return Found{}, false, nil
	}
	return l.pending(r.Context(), ident.Ref{UUID: work}, int64(publication))
}

// Asked is PublishedOrPending, but for a named publication it needs no version
// to prefer the upload to what is served.
func (l Locator) Asked(r *http.Request, idents string) (Target, error) {
	if ref, page, err := split(idents); err == nil && ref.Version.IsZero() {
		if found, exists, err := l.Previewed(r, ref.UUID); exists || err != nil {
			return Target{Found: found, Page: page}, err
		}
	}
	return l.PublishedOrPending(r, idents)
}
