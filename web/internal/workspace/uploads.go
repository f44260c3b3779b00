package workspace

import (
	"fmt"
	"net/http"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/projections/publications"
	"pressmark/web/internal/layout"
)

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
