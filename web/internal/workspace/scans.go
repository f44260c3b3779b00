package workspace

import (
	"fmt"
	"net/http"

	"pressmark/commands/scans"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/readapi/wire"
	"pressmark/web/internal/layout"
)

type scansPage struct {
	Record record.ID
	// Scans is empty until the instance has a W.
	Scans   record.ID
	Volumes []record.Volume
	Next    int
	Filled  *scans.Filled
}

func (ws *Pages) showScans(r *http.Request, f *form) (title string, _ any, err error) {
	var page scansPage
	if page.Record, _, err = ws.findEdited(r); err != nil {
		return "", nil, err
	}
	if kind := page.Record.Type(); kind != record.Instance && kind != record.ImageInstance {
		return "", nil, fault.New(fault.NotFound, "Scans belong to an instance (MW), and %s is none.", page.Record.QName())
	}
	page.Scans, page.Volumes, _, err = ws.Scans.Lookup.Describe(r.Context(), page.Record)
	page.Next = record.HighestVolume(page.Volumes) + 1
	page.Filled, _ = f.result.(*scans.Filled)
	return "Scans of " + page.Record.QName(), page, err
}

// URL is where readers see the scans.
func (p scansPage) URL() string { return wire.VolumePage(p.Scans) }

func (ws *Pages) fillVolume(w http.ResponseWriter, r *http.Request, f *form) error {
	id, _, err := ws.findEdited(r)
	if err != nil {
		return err
	}
	filled, err := ws.Scans.Receive(w, r, id)
	if err == nil {
		f.result = &filled
		f.Done = fmt.Sprintf("Added %s and %s. Volume %d has %s.",
			layout.Count(filled.Added, "scan"), layout.Count(filled.Texts, "text"), filled.Number, layout.Count(filled.Pages, "page"))
	}
	return err
}
