package catalog

import (
	"context"
	"errors"
	"math"
	"net/http"

	"pressmark/domain/access"
	"pressmark/domain/outline"
	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/table"
	"pressmark/internal/http/httpkit"
)

// upload is a sheet, and all that its request says about it.
type upload struct {
	warnings []outline.Problem // once it is applied
	save
	head   record.OutlineHead
	sheet  table.Table
	target record.Outlined
	scope  outline.Scope
}

// blocked refuses a sheet, with the problems in its rows.
type blocked []outline.Problem

func (blocked) Error() string { return "the sheet has blocking problems" }

func (s *Service) putOutline(w http.ResponseWriter, r *http.Request) error {
	u, err := s.findOutline(r)
	if err != nil {
		return err
	}
	if err := s.readSheet(w, r, &u); err != nil {
		return err
	}
	result, err := s.revise(r.Context(), u.target.OutlineID(), s.applySheet(r.Context(), &u))
	if problems, ok := errors.AsType[blocked](err); ok {
		return httpkit.Reply(w, http.StatusBadRequest, problems)
	}
	if err == nil {
		s.acknowledge(w, r, result)
	}
	return err
}

func (s *Service) findOutline(r *http.Request) (u upload, err error) {
	scans, err := record.ParseTyped(httpkit.Var(r, "scans"), record.ImageInstance)
	if err != nil {
		return u, err
	}
	target, err := s.Index.Outlined(r.Context(), scans)
	if err != nil {
		return u, err
	}
	return s.uploadTo(r.Context(), target)
}

func (s *Service) uploadTo(ctx context.Context, target record.Outlined) (u upload, err error) {
	u.target = target
	if err := target.Secrecy.Check(access.CallerOf(ctx), target.Scans); err != nil {
		return u, err
	}
	g, err := s.graph(ctx, target.Scans)
	if err != nil {
		return u, err
	}
	u.scope = outline.Scope{
		Outline: u.target.OutlineID().Term(), Instance: u.target.Instance.Term(), Scans: target.Scans.Term(),
		Volumes: record.HighestVolume(record.Volumes(g, target.Scans)),
	}
	return u, nil
}

func (s *Service) readSheet(w http.ResponseWriter, r *http.Request, u *upload) error {
	const attribution = "X-Outline-Attribution"
	body, charset, err := httpkit.TypedBody(w, r, s.Limits.Body, "text/csv", "text/tab-separated-values")
	if err != nil {
		return err
	}
	if u.save, err = s.readSave(r, false); err != nil {
		return err
	}
	if u.head.Status, err = record.ParseStatus(r.Header.Get("X-Status")); err != nil {
		return err
	}
	if u.head.Attribution, err = record.ParseMessage(attribution, r.Header.Get(attribution), math.MaxInt); err != nil {
		return err
	}
	u.sheet, err = outline.Read(body, charset)
	return err
}

func (s *Service) applySheet(ctx context.Context, u *upload) edit {
	return func(now record.Record, g *rdf.Graph) (*record.Revised, error) {
		next, err := u.guarded(u.target.OutlineID(), now, g, func() (err error) {
			u.warnings, err = u.applyTo(g)
			return err
		})
		if err == nil && len(u.warnings) > 0 {
			next.Warnings, err = s.keepJSON(ctx, u.warnings)
		}
		return next, err
	}
}

const mintedLength = 6

func (u upload) applyTo(g *rdf.Graph) (warnings []outline.Problem, err error) {
	if err := u.head.Write(g, u.target); err != nil {
		return nil, err
	}
	result, err := outline.Import(u.sheet, g, u.scope, func() string { return random(mintedLength) })
	switch {
	case err != nil:
		return nil, err
	case result.Blocked():
		return nil, blocked(result.Problems)
	}
	*g = *result.Graph
	return result.Problems, nil
}
