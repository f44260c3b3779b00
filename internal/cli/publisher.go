package cli

import (
	"context"
	"encoding/json"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"path/filepath"
	"strconv"
	"time"

	"pressmark/domain/archive"
	"pressmark/domain/publication"
)

const pollEvery = 100 * time.Millisecond

// publisher submits files and follows their publications.
type publisher struct {
	client
	fields   map[string]*string
	trial    bool
	acceptAs string
	line     *progress
}

// outcome is the server's account of a publication, and where to read it.
type outcome struct {
	File        string            `json:"file"`
	Publication json.Number       `json:"publication"`
	State       publication.State `json:"state"`
	Mapping     map[string]string `json:"mapping"`
	Books       []string          `json:"books"`
	Paths       []string          `json:"paths"`
	Messages    []map[string]any  `json:"messages"`
	Warnings    []string          `json:"warnings"`
	WaitingFor  []string          `json:"waiting_for,omitempty"`
	Reason      string            `json:"reason,omitempty"`
	Addresses   []string          `json:"addresses"`
	BakeErrors  []string          `json:"bake_errors,omitempty"`
}

func (p *publisher) publish(ctx context.Context, name string, file io.Reader, size int64) (o outcome, err error) {
	o = outcome{File: name, Addresses: []string{}}
	if err := p.upload(ctx, &o, &metered{Reader: file, name: name, size: size, line: p.line}); err != nil {
		return o, err
	}
	if o.State == publication.AwaitingAcceptance && p.acceptAs != "" {
		if err := p.accept(ctx, o); err != nil {
			return o, err
		}
		o.State = publication.Processing
	}
	for o.State == publication.Processing || o.State == publication.Publishing {
		p.line.show("%s: %s", name, o.State)
		o.WaitingFor = nil
		if err := p.poll(ctx, "/publications/"+o.Publication.String(), &o); err != nil {
			return o, err
		}
	}
	if o.State != publication.Done || p.trial {
		return o, nil
	}
	err = p.followBakes(ctx, &o)
	return o, err
}

func (p *publisher) upload(ctx context.Context, o *outcome, file io.Reader) error {
	body, pipe := io.Pipe()
	defer body.Close()
	form := multipart.NewWriter(pipe)
	name := filepath.Base(o.File)
	go func() { pipe.CloseWithError(p.writeForm(form, name, file)) }()
	return p.send(ctx, http.MethodPost, "/publications", form.FormDataContentType(), body, o)
}

func (p *publisher) writeForm(form *multipart.Writer, name string, file io.Reader) error {
	err := form.WriteField("pre-publication", strconv.FormatBool(p.trial))
	for field, value := range p.fields {
		if err == nil && *value != "" {
			err = form.WriteField(field, *value)
		}
	}
	if err != nil {
		return err
	}
	part, err := form.CreateFormFile("epub", name)
	if err != nil {
		return err
	}
	if _, err := io.Copy(part, file); err != nil {
		return err
	}
	return form.Close()
}

// metered shows how much of a file has been sent.
type metered struct {
	io.Reader
	name       string
	sent, size int64
	line       *progress
}

func (m *metered) Read(buffer []byte) (int, error) {
	n, err := m.Reader.Read(buffer)
	if m.sent += int64(n); m.sent < m.size {
		m.line.show("%s: uploading, %d%%", m.name, 100*m.sent/m.size)
	} else {
		m.line.show("%s: checking and storing", m.name)
	}
	return n, err
}

func (p *publisher) accept(ctx context.Context, o outcome) error {
	var documents []map[string]any
	for id := range o.Mapping {
		documents = append(documents, map[string]any{"id": id, "is_accepted": true})
	}
	for _, topic := range []string{"license", "role"} {
		path := "/publications/" + o.Publication.String() + "/" + topic + "-acceptances/" + url.PathEscape(p.acceptAs)
		if err := p.call(ctx, http.MethodPost, path, map[string]any{"documents": documents}, nil); err != nil {
			return err
		}
	}
	return nil
}

func (p *publisher) poll(ctx context.Context, path string, reply any) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(pollEvery):
		return p.call(ctx, http.MethodGet, path, nil, reply)
	}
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
		switch status.State {
		case archive.Errored:
			o.BakeErrors = append(o.BakeErrors, "baking failed: "+status.Bake.Error)
		case archive.Fallback:
			o.Warnings = append(o.Warnings, "baked with its earlier recipe, since its own failed: "+status.Bake.Error)
		}
	}
	for _, path := range o.Paths {
		o.Addresses = append(o.Addresses, p.server+path)
	}
	return nil
}

func (p *publisher) awaitBake(ctx context.Context, book string) (status bakeStatus, err error) {
	path := "/contents/" + book + ".json"
	for err = p.call(ctx, http.MethodGet, path, nil, &status); err == nil && status.State.Baking(); err = p.poll(ctx, path, &status) {
		p.line.show("%s: baking", book)
	}
	return status, err
}
