package archive

import (
	"context"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"

	"pressmark/domain/access"
	formats "pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/archive"
	"pressmark/readapi/locate"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
)

const (
	// exportTimeout is how long a download waits for its file to be built.
	exportTimeout      = 25 * time.Second
	exportPollInterval = 100 * time.Millisecond
)

// orderIfDue has a missing export built, unless the book is still being baked.
func (s *Server) orderIfDue(ctx context.Context, v archive.Version, d queries.Download) error {
	if v.State.Baking() || !d.Export.Due(time.Now()) {
		return nil
	}
	return s.OrderExport(ctx, v.Ident(), d.Type)
}

func (s *Server) getExport(w http.ResponseWriter, r *http.Request) error {
	file := httpkit.Var(r, "file")
	format := formats.Format(strings.TrimPrefix(path.Ext(file), "."))
	if !slices.Contains(formats.Formats(content.Book), format) { // a book has every format
		return fault.New(fault.NotFound, "There is no export %q. The types are pdf, epub and zip.", file)
	}
	target, err := s.Published(r, strings.TrimSuffix(file, path.Ext(file)))
	if err != nil {
		return err
	}
	if target.Page != "" || !slices.Contains(formats.Formats(target.Work.Kind), format) {
		return fault.New(fault.NotFound, "There is no export %q.", file)
	}
	d, err := s.awaitExport(r.Context(), target.Version.Ident(), format)
	if err != nil {
		return err
	}
	v := target.Version.Published
	name := strings.ReplaceAll(url.QueryEscape(d.Filename), "+", "%20")
	w.Header().Set("Content-Disposition", "attachment; filename="+name+"; filename*=UTF-8''"+name)
	w.Header().Set("Link", "<"+s.Site.ReaderURL(r, "/contents/"+v.UUID.String()+"/"+wire.ExportSlug(v.Metadata.Title))+`> ;rel="Canonical"`)
	s.Site.Cache(w, target.Public(), locate.Brief)
	return wire.SendBlob(w, r, s.Blobs, d.Export.File, d.MediaType, string(d.Export.File))
}

// awaitExport polls for an export, in a format that the version can have. It looks the
// version up each time, since it may be withdrawn or baked again while its file is built.
func (s *Server) awaitExport(ctx context.Context, id ident.Ident, format formats.Format) (d queries.Download, err error) {
	var ordered formats.Progress
	for deadline := time.Now().Add(exportTimeout); ; time.Sleep(exportPollInterval) {
		found, err := s.Version(ctx, id)
		if err != nil {
			return d, err
		}
		downloads, err := s.works().Downloads(ctx, found.Version)
		d = downloads[slices.Index(formats.Formats(found.Version.Kind), format)]
		if progress := found.Version.Progress(); err == nil && progress != ordered {
			ordered, err = progress, s.orderIfDue(ctx, found.Version, d)
		}
		if err != nil || d.Export.File != "" {
			return d, err
		}
		if now := time.Now(); !d.Export.Due(now) || now.After(deadline) {
			return d, fault.New(fault.NotFound, "There is no %s of %s. %s", d.Format, id, d.Reason)
		}
	}
}

func (s *Server) getResource(w http.ResponseWriter, r *http.Request) error {
	file, err := s.File(r.Context(), strings.ToLower(httpkit.Var(r, "hash")))
	if err != nil {
		return err
	}
	if !file.Verdict.Visible() {
		return file.Verdict.Refusal("resource")
	}
	s.Site.Cache(w, file.Verdict == access.Public, httpkit.Forever)
	return wire.SendBlob(w, r, s.Blobs, file.Resource.Blob, file.Resource.MediaType, file.Resource.SHA1)
}

func (s *Server) getRecipes(w http.ResponseWriter, r *http.Request) error {
	names, err := s.Settings.Recipes(r.Context())
	if err != nil {
		return err
	}
	s.Site.Cache(w, true, locate.Brief)
	return httpkit.SendJSON(w, r, httpkit.List(names))
}

func (s *Server) getRecipe(w http.ResponseWriter, r *http.Request) error {
	name := httpkit.Var(r, "name")
	source, found, err := s.Settings.Recipe(r.Context(), name)
	if err != nil {
		return err
	}
	if !found {
		return fault.New(fault.NotFound, "There is no recipe %q.", name)
	}
	s.Site.Cache(w, true, 0)
	httpkit.NewEntity("text/css; charset=utf-8", source).Send(w, r)
	return nil
}
