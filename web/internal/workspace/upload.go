package workspace

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/periodical"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/projections/publications"
	"pressmark/web/internal/layout"
)

// upload is a publication with all that the pages say about it.
type upload struct {
	publications.Publication
	Submission publication.Submission
	// release is exact once it is in the archive, and a forecast before.
	release  archive.Release
	register rights.Register

	// These are set only for the pages that show them.
	Status publications.Status
	// SentBack is the upload whose requested changes this one makes; its ID is 0 if there is none.
	SentBack publications.Publication
	// Newer is the last upload of the same work that waits too, or 0.
	Newer int64
	// MayTrust holds if vetting its publisher would make a difference.
	MayTrust bool
	gone     []uuid.UUID // its works that were withdrawn since
}

// addReview adds what a moderator needs to decide on an upload that waits.
func (ws *Pages) addReview(ctx context.Context, u *upload) (err error) {
	publisher, err := ws.Accounts.Account(ctx, u.Publisher)
	u.MayTrust = !publisher.Vetted && !publisher.Erased && !ws.Publishing.ModerateAll
	if err != nil || u.State.Final() {
		return err
	}
	situation, err := ws.Works.Pending.Situation(ctx, u.ID)
	for _, newer := range situation.Newer {
		u.Newer = newer.ID
	}
	if err == nil {
		u.SentBack, err = ws.Works.Pending.SentBack(ctx, u.ID)
	}
	return err
}

// Waits reports whether it waits for a person or a date, and so can be cancelled.
func (u *upload) Waits() bool {
	return u.State == publication.AwaitingAcceptance || u.State == publication.AwaitingModeration || u.State == publication.AwaitingRelease
}

func (u *upload) releaseTime() time.Time { return *cmp.Or(u.ReleaseAt, &time.Time{}) }

// Embargo is the release time while it is still to come, or else nil.
func (u *upload) Embargo() *time.Time {
	if u.State.Final() || !u.releaseTime().After(time.Now()) {
		return nil
	}
	return new(u.ReleaseAt.UTC())
}

// NextUpload is the address of the form for its next version.
func (u *upload) NextUpload() string {
	if works := u.Submission.Principal(); u.Submission.Ordinary && len(works) == 1 && works[0].Kind == content.Book {
		return "/workspace?replaces=" + works[0].UUID.String()
	}
	return "/workspace"
}

func (ws *Pages) loadUpload(ctx context.Context, p publications.Publication) (_ *upload, err error) {
	u := &upload{Publication: p}
	if u.Submission, u.release, err = ws.Works.Numbered(ctx, p); err != nil {
		return nil, err
	}
	u.register, err = ws.Rights.Register(ctx, u.Submission.UUIDs()...)
	return u, err
}

// visibleUpload finds a publication for those who could see it while it was pending,
// since its page names moderators and people's answers.
func (ws *Pages) visibleUpload(r *http.Request, id int64) (*upload, error) {
	p, err := ws.Works.Pending.Get(r.Context(), id)
	if err != nil {
		return nil, err
	}
	if !access.Decide(access.CallerOf(r.Context()), access.Standing{Pending: true, People: p.People}).Visible() {
		return nil, publication.ErrNoSuch(id)
	}
	return ws.loadUpload(r.Context(), p)
}

// Path is the publication's own page.
func (u *upload) Path() string { return fmt.Sprintf("/publications/%d", u.ID) }

// workSummary is one of the works that an upload is about.
type workSummary struct {
	content.Work
	Ident ident.Ident
	// URL is empty if there is nothing to read, and Compare if there is no earlier version.
	// Since compares it with the upload that was sent back.
	URL, Compare, Since string
	Change              string
	Authors             []string
}

// Works lists the principal works.
func (u *upload) Works() (works []workSummary) {
	for _, work := range u.Submission.Principal() {
		summary := workSummary{Work: work, Ident: u.identOf(work.UUID), Change: u.changeTo(work)}
		for _, person := range work.Metadata.Credits[content.Author] {
			summary.Authors = append(summary.Authors, person.Label())
		}
		version := summary.Ident.String()
		if u.Readable() {
			version += fmt.Sprintf("?publication=%d", u.ID)
		}
		if !u.Readable() && u.Release == "" || slices.Contains(u.gone, work.UUID) {
			summary.Cover, summary.Change = "", "" // its files cannot be read
		} else {
			summary.URL = "/contents/" + version
		}
		if summary.URL != "" && u.revises(work.UUID) && !work.Kind.Named() {
			summary.Compare = "/compare/" + version
		}
		if u.SentBack.ID != 0 {
			summary.Since = "/compare/" + version + "&from=sent-back"
		}
		works = append(works, summary)
	}
	return works
}

func (u *upload) identOf(work uuid.UUID) ident.Ident {
	if i := slices.IndexFunc(u.release.Mapping, func(id ident.Ident) bool { return id.UUID == work }); i >= 0 {
		return u.release.Mapping[i]
	}
	return ident.Ident{UUID: work}
}

func isFirstVersion(v ident.Version) bool { return v.Major == 1 && v.Minor <= 1 }

func (u *upload) revises(work uuid.UUID) bool {
	return slices.ContainsFunc(u.release.Versions, func(v content.Published) bool { return v.UUID == work && !isFirstVersion(v.Version) })
}

// changeTo says what the upload does to a work, and to a book's pages.
func (u *upload) changeTo(work content.Work) string {
	made := map[uuid.UUID]ident.Version{}
	for _, v := range u.release.Versions {
		made[v.UUID] = v.Version
	}
	version, changed := made[work.UUID]
	if !changed {
		return "Nothing has changed since version " + u.identOf(work.UUID).Version.String() + "."
	}
	text := "A new " + periodical.KindOf(work)
	if !isFirstVersion(version) {
		text = "Version " + version.String()
	}
	tally := map[string]int{}
	for page := range content.Leaves(work.Contents) {
		switch version, changed := made[page.UUID]; {
		case !changed:
			tally["unchanged page"]++
		case isFirstVersion(version):
			tally["new page"]++
		default:
			tally["changed page"]++
		}
	}
	for _, kind := range []string{"new page", "changed page", "unchanged page"} {
		if tally[kind] > 0 {
			text += ", " + layout.Count(tally[kind], kind)
		}
	}
	return text + "."
}

// Size is the total size of the files in the upload, each counted once.
func (u *upload) Size() (bytes int64) {
	seen := map[string]bool{}
	for _, work := range u.Submission.Works {
		for _, file := range work.Resources {
			if !file.Borrowed && !seen[file.SHA1] {
				bytes, seen[file.SHA1] = bytes+file.Size, true
			}
		}
	}
	return bytes
}
