package desk

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/httpkit"
	"pressmark/internal/web/frame"
	"pressmark/projections/publications"
)

// queuePath is where the moderation feed links to.
const queuePath = "/a/moderation/"

// waiting is a publication in the moderators' queue.
type waiting struct {
	ID                 int64
	Publisher, Message string
	Created            time.Time
	Access             access.Level
	Works              []link
	Warnings           []string
}

func (d *Desk) queue(_ http.ResponseWriter, r *http.Request) (frame.View, error) {
	if !httpkit.CallerOf(r.Context()).Known() {
		return frame.View{}, d.SeeOther(r, "/login?next="+queuePath)
	}
	if err := httpkit.Require(r, access.Moderators, access.Administrators); err != nil {
		return frame.View{}, err
	}
	pending, err := d.Works.Pending.ToModerate(r.Context())
	queue := make([]waiting, len(pending))
	for i := 0; err == nil && i < len(pending); i++ {
		queue[i], err = d.waitingOf(r.Context(), pending[i])
	}
	return frame.View{Template: templates["moderation"], Title: "Moderation", Data: queue}, err
}

// waitingOf links to each work, except the pages that a book of the upload leads to.
func (d *Desk) waitingOf(ctx context.Context, p publications.Publication) (waiting, error) {
	preview, err := d.Works.Preview(ctx, p)
	if err != nil {
		return waiting{}, err
	}
	item := waiting{
		ID: p.ID, Publisher: p.Publisher, Created: p.Created.UTC(), Access: p.Access,
		Message: preview.Submission.Message, Warnings: preview.Submission.Warnings,
	}
	inBook := map[uuid.UUID]bool{}
	for _, work := range slices.Backward(preview.Forecast.Versions) { // books come last
		for page := range content.Leaves(work.Contents) {
			inBook[page.UUID] = true
		}
		if !inBook[work.UUID] {
			item.Works = append(item.Works, link{fmt.Sprintf("/contents/%s?publication=%d", work.Ident(), p.ID), work.Metadata.Title})
		}
	}
	slices.Reverse(item.Works)
	return item, nil
}

func (d *Desk) moderate(w http.ResponseWriter, r *http.Request) (frame.View, error) {
	if err := cmp.Or(httpkit.SameOrigin(r), httpkit.Require(r, access.Moderators, access.Administrators)); err != nil {
		return frame.View{}, err
	}
	id, err := httpkit.ID(r, "publication")
	if err != nil {
		return frame.View{}, err
	}
	r.Body = http.MaxBytesReader(w, r.Body, maxForm)
	decision := r.PostFormValue("decision")
	if decision != "approve" && decision != "reject" {
		return frame.View{}, fault.New(fault.Invalid, "The form needs a 'decision' of approve or reject, and at most %d bytes.", maxForm)
	}
	if err := d.Publishing.Moderate(r.Context(), id, decision == "approve", httpkit.Storable(r.PostFormValue("reason"))); err != nil {
		return frame.View{}, err
	}
	return frame.View{}, d.SeeOther(r, queuePath)
}

type link struct{ URL, Label string }
