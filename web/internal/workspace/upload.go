package workspace

import (
	"context"
	"fmt"
	"net/http"
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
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
	URL, Compare string
	Change       string
	Authors      []string
}

// Works lists the principal works.
func (u *upload) Works() (works []workSummary) {
	for _, work := range u.Submission.Principal() {
		summary := workSummary{Work: work, Ident: u.identOf(work.UUID), Change: u.changeTo(work)}
		for _, person := range work.Metadata.Credits[content.Author] {
			summary.Authors = append(summary.Authors, person.Label())
		}
		version := summary.Ident.String()
		if !u.State.Final() {
			version += fmt.Sprintf("?publication=%d", u.ID)
		}
		if u.State.Final() && u.Release == "" {
			summary.Cover, summary.Change = "", "" // its files are erased
		} else {
			summary.URL = "/contents/" + version
		}
		if summary.URL != "" && u.revises(work.UUID) && !work.Kind.Named() {
			summary.Compare = "/compare/" + version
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
	text := "A new " + string(work.Kind)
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

const uploadsPerPage = 15

type uploadsPage struct {
	Requests []openRequest
	Uploads  []publications.Publication
	Pager    *layout.Pager
	Licenses []choice
	Recipes  []string
}

func (ws *Pages) showWorkspace(r *http.Request, _ *form) (title string, _ any, err error) {
	page := &uploadsPage{Pager: pagerAt("/workspace", r, uploadsPerPage), Licenses: licenseChoices()}
	if page.Requests, err = ws.openRequests(r); err != nil {
		return "", nil, err
	}
	if page.Recipes, err = ws.Settings.Recipes(r.Context()); err != nil {
		return "", nil, err
	}
	offset, limit := page.Pager.Window()
	own, err := ws.Works.Pending.Of(r.Context(), access.CallerOf(r.Context()).User, offset, limit)
	page.Uploads = layout.Cut(page.Pager, own)
	return "Workspace", page, err
}

func licenseChoices() (choices []choice) {
	for _, license := range content.KnownLicenses() {
		if license.Version == "4.0" || license.Code == "cc0" || license.Code == "pdm" {
			choices = append(choices, choice{license.URL, license.FullName()})
		}
	}
	return append(choices, choice{content.AllRightsReserved.Name, content.AllRightsReserved.Name})
}

func (ws *Pages) submit(w http.ResponseWriter, r *http.Request, _ *form) error {
	id, err := ws.Publishing.Receive(w, r)
	return ws.redirectUnless(err, r, fmt.Sprintf("/publications/%d", id))
}
