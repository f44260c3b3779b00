package app

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"time"

	"pressmark/domain/archive"
	"pressmark/domain/publication"
	"pressmark/internal/platform/wait"
	"pressmark/projections/publications"
)

const pollEvery = 100 * time.Millisecond

// publisher submits files and follows their publications.
type publisher struct {
	client
	fields   map[string]*string
	authors  []string
	trial    bool
	acceptAs string
	runKey   string
	progress *progress
	// interactive is set if a person can answer the server's question, and confirmed if they have.
	interactive, confirmed bool
}

// outcome is the server's description of a publication, and where to read it.
type outcome struct {
	File        string              `json:"file"`
	Publication json.Number         `json:"publication"`
	State       publication.State   `json:"state"`
	Outcome     publication.Outcome `json:"outcome,omitempty"`
	Status      publications.Status `json:"status,omitempty"`
	Faults      []publication.Fault `json:"faults,omitempty"`
	ReleaseAt   *time.Time          `json:"release_at,omitempty"`
	Mapping     map[string]string   `json:"mapping"`
	Books       []string            `json:"books"`
	Paths       []string            `json:"paths"`
	Pages       []string            `json:"pages,omitempty"`
	Messages    []map[string]any    `json:"messages"`
	Warnings    []string            `json:"warnings"`
	WaitingFor  []string            `json:"waiting_for,omitempty"`
	Reason      string              `json:"reason,omitempty"`
	Addresses   []string            `json:"addresses"`
	BakeErrors  []string            `json:"bake_errors,omitempty"`
	// readAt has the addresses of the pages that differ from those of the API.
	readAt []string
}

func (p *publisher) publish(ctx context.Context, name string, files ...upload) (o outcome, err error) {
	o = outcome{File: name, Addresses: []string{}}
	if err := p.upload(ctx, &o, files); err != nil {
		return o, err
	}
	return p.follow(ctx, o)
}

// follow waits until a publication is served, has ended, or waits for someone.
func (p *publisher) follow(ctx context.Context, o outcome) (_ outcome, err error) {
	if p.runKey != "" { // the reply may be an earlier run's
		if err := p.refresh(ctx, &o); err != nil {
			return o, err
		}
	}
	if o.State == publication.AwaitingAcceptance && p.acceptAs != "" {
		if err := p.accept(ctx, o); err != nil {
			return o, err
		}
		o.State = publication.Processing
	}
	for o.isBusy() {
		p.progress.show("%s: %s", o.File, o.State)
		if err := p.refresh(ctx, &o); err != nil {
			return o, err
		}
	}
	if gone := o.Status == publications.Withdrawn || o.Status == publications.Erased; o.State != publication.Done || p.trial || gone {
		return o, nil
	}
	err = p.followBakes(ctx, &o)
	return o, err
}

func (o outcome) isBusy() bool {
	return o.Status != publications.Stalled &&
		(o.State == publication.Processing || o.State == publication.Publishing && o.Status != publications.AwaitingRelease)
}

func (p *publisher) refresh(ctx context.Context, o *outcome) error {
	o.WaitingFor = nil
	return p.poll(ctx, "/publications/"+o.Publication.String(), o)
}

func (p *publisher) accept(ctx context.Context, o outcome) error {
	var documents []object
	for id := range o.Mapping {
		documents = append(documents, object{"id": id, "is_accepted": true})
	}
	for _, topic := range []string{"license", "role"} {
		path := "/publications/" + o.Publication.String() + "/" + topic + "-acceptances/" + url.PathEscape(p.acceptAs)
		err := p.call(ctx, http.MethodPost, path, object{"documents": documents}, nil)
		if err != nil && statusOf(err) != http.StatusFound { // its success leads back to the form
			return err
		}
	}
	return nil
}

func (p *publisher) poll(ctx context.Context, path string, reply any) error {
	if !wait.Sleep(ctx, pollEvery, nil) {
		return ctx.Err()
	}
	return p.call(ctx, http.MethodGet, path, nil, reply)
}

type bakeStatus struct {
	State archive.State `json:"stateid"`
	Bake  struct {
		Error    string   `json:"error"`
		Warnings []string `json:"warnings"`
	} `json:"bake"`
}

func (p *publisher) followBakes(ctx context.Context, o *outcome) error {
	for _, book := range o.Books {
		status, err := p.awaitBake(ctx, book)
		if err != nil {
			return err
		}
		o.Warnings = append(o.Warnings, status.Bake.Warnings...)
		if o.Status == publications.BeingBaked {
			o.Status = publications.Published
		}
		switch status.State {
		case archive.Errored:
			o.Status = publications.NotBaked
			o.BakeErrors = append(o.BakeErrors, "baking failed: "+status.Bake.Error)
		case archive.Fallback:
			o.Warnings = append(o.Warnings, "baked with its earlier recipe, since its own failed: "+status.Bake.Error)
		}
	}
	for _, path := range o.Paths {
		o.Addresses = append(o.Addresses, p.server+path)
	}
	for _, page := range o.Pages {
		if !slices.Contains(o.Paths, page) {
			o.readAt = append(o.readAt, p.server+page)
		}
	}
	return nil
}

func (p *publisher) awaitBake(ctx context.Context, book string) (status bakeStatus, err error) {
	path := "/contents/" + book + ".json"
	for err = p.call(ctx, http.MethodGet, path, nil, &status); err == nil && status.State.Baking(); err = p.poll(ctx, path, &status) {
		p.progress.show("%s: baking", book)
	}
	return status, err
}
