package web

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/httpkit"
	"pressmark/projections/publications"
	"pressmark/readapi/locate"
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

func (s *Site) queue(_ http.ResponseWriter, r *http.Request) (view, error) {
	if !httpkit.CallerOf(r.Context()).Known() {
		return view{}, s.seeOther(r, "/login?next="+queuePath)
	}
	if err := httpkit.Require(r, access.Moderators, access.Administrators); err != nil {
		return view{}, err
	}
	pending, err := s.Pending.ToModerate(r.Context())
	queue := make([]waiting, len(pending))
	for i := 0; err == nil && i < len(pending); i++ {
		queue[i], err = s.waitingOf(r.Context(), pending[i])
	}
	return view{template: "moderation", Title: "Moderation", Data: queue}, err
}

// waitingOf links to each work, except the pages that a book of the upload leads to.
func (s *Site) waitingOf(ctx context.Context, p publications.Publication) (waiting, error) {
	preview, err := s.Preview(ctx, p)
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
			item.Works = append(item.Works, link{cardOf(work).URL + previewQuery(locate.Found{Preview: preview}), work.Metadata.Title})
		}
	}
	slices.Reverse(item.Works)
	return item, nil
}

func (s *Site) moderate(w http.ResponseWriter, r *http.Request) (view, error) {
	if err := cmp.Or(httpkit.SameOrigin(r), httpkit.Require(r, access.Moderators, access.Administrators)); err != nil {
		return view{}, err
	}
	id, err := httpkit.ID(r, "publication")
	if err != nil {
		return view{}, err
	}
	r.Body = http.MaxBytesReader(w, r.Body, maxForm)
	decision := r.PostFormValue("decision")
	if decision != "approve" && decision != "reject" {
		return view{}, fault.New(fault.Invalid, "The form needs a 'decision' of approve or reject, and at most %d bytes.", maxForm)
	}
	if err := s.Publishing.Moderate(r.Context(), id, decision == "approve", httpkit.Storable(r.PostFormValue("reason"))); err != nil {
		return view{}, err
	}
	return view{}, s.seeOther(r, queuePath)
}
