package workspace

import (
	"fmt"
	"net/http"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/projections/publications"
	"pressmark/web/internal/frame"
)

const uploadsPerPage = 15

type workspace struct {
	Requests []request
	Uploads  []publications.Publication
	Pager    *frame.Pager
	Licenses []choice
	Recipes  []string
}

func (d *Desk) showWorkspace(r *http.Request, _ *form) (title string, _ any, err error) {
	page := &workspace{Pager: pagerAt("/workspace", r, uploadsPerPage), Licenses: licenseChoices()}
	if page.Requests, err = d.requests(r); err != nil {
		return "", nil, err
	}
	if page.Recipes, err = d.Settings.Recipes(r.Context()); err != nil {
		return "", nil, err
	}
	offset, limit := page.Pager.Window()
	own, err := d.Works.Pending.Of(r.Context(), access.CallerOf(r.Context()).User, offset, limit)
	page.Uploads = frame.Cut(page.Pager, own)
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

func (d *Desk) submit(w http.ResponseWriter, r *http.Request, _ *form) error {
	id, err := d.Publishing.Receive(w, r)
	return d.after(err, r, fmt.Sprintf("/publications/%d", id))
}
