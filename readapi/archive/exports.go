package archive

import (
	"context"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"

	formats "pressmark/domain/archive"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/archive"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

const (
	// exportWait is how long a download waits for its file to be built.
	exportWait = 25 * time.Second
	exportPoll = 100 * time.Millisecond
)

var formatLabels = map[formats.Format]struct{ name, mediaType, details string }{
	formats.PDF:  {"PDF", "application/pdf", "For printing and for reading offline."},
	formats.EPUB: {"EPUB", "application/epub+zip", "For e-readers and reading apps."},
	formats.Zip:  {"Offline ZIP", "application/zip", "Web pages that read offline: unpack it and open index.html."},
}

// Download is an export of a version, built or not.
type Download struct {
	Format   string  `json:"format"`
	Filename string  `json:"filename"`
	Size     int64   `json:"size"`
	State    string  `json:"state"`
	Created  *string `json:"created"`
	Details  string  `json:"details"`
	Path     string  `json:"path"`
	Reason   string  `json:"reason,omitempty"`
	Failed   bool    `json:"-"`
}

// exports finds a version's files, and orders those of the formats that are missing.
func (s *Server) exports(ctx context.Context, v archive.Version, wanted ...formats.Format) (map[formats.Format]archive.Export, error) {
	exports, err := s.Archive.Exports(ctx, v.Ident())
	for _, format := range wanted {
		if err == nil && !v.State.Baking() && exports[format].Due(time.Now()) {
			err = s.OrderExport(ctx, v.Ident(), format)
		}
	}
	return exports, err
}

func whyMissing(v archive.Version, export archive.Export) string {
	switch {
	case export.Problem != "":
		return export.Problem
	case v.State.Baking():
		return "The book is being baked."
	}
	return "It is being built."
}

// downloads also reports whether any of them is still to come.
func (s *Server) downloads(ctx context.Context, v archive.Version) (list []Download, waiting bool, err error) {
	exports, err := s.exports(ctx, v, formats.Formats(v.Kind)...)
	list, waiting = describeExports(v, exports)
	return httpkit.List(list), waiting, err
}

// Downloads lists a version's exports, and has none built.
func (s *Server) Downloads(ctx context.Context, v archive.Version) ([]Download, error) {
	exports, err := s.exports(ctx, v)
	list, _ := describeExports(v, exports)
	return list, err
}

func describeExports(v archive.Version, exports map[formats.Format]archive.Export) (list []Download, waiting bool) {
	for _, format := range formats.Formats(v.Kind) {
		export, finished := exports[format]
		d := Download{Format: formatLabels[format].name, Filename: wire.ExportName(v.Metadata.Title, v.Version, format), Details: formatLabels[format].details}
		d.Path = "/exports/" + v.Ident().String() + "." + string(format) + "/" + url.PathEscape(d.Filename)
		if export.File == "" {
			d.State, d.Reason, d.Failed = "missing", whyMissing(v, export), export.Problem != ""
		} else {
			d.State, d.Size, d.Created = "good", export.Size, new(wire.OffsetTime(export.Created))
		}
		list, waiting = append(list, d), waiting || !finished
	}
	return list, waiting
}

func (s *Server) getExport(w http.ResponseWriter, r *http.Request) error {
	file := httpkit.Var(r, "file")
	format := formats.Format(strings.TrimPrefix(path.Ext(file), "."))
	label, known := formatLabels[format]
	if !known {
		return fault.New(fault.NotFound, "There is no export %q. The types are pdf, epub and zip.", file)
	}
	target, err := s.Published(r, strings.TrimSuffix(file, path.Ext(file)))
	if err != nil {
		return err
	}
	if target.Page != "" || !slices.Contains(formats.Formats(target.Work.Kind), format) {
		return fault.New(fault.NotFound, "There is no export %q.", file)
	}
	export, err := s.awaitExport(r.Context(), target.Version.Ident(), format)
	if err != nil {
		return err
	}
	v := target.Version.Published
	name := strings.ReplaceAll(url.QueryEscape(wire.ExportName(v.Metadata.Title, v.Version, format)), "+", "%20")
	w.Header().Set("Content-Disposition", "attachment; filename="+name+"; filename*=UTF-8''"+name)
	w.Header().Set("Link", "<"+s.Site.ReaderURL(r, "/contents/"+v.UUID.String()+"/"+wire.ExportSlug(v.Metadata.Title))+`> ;rel="Canonical"`)
	s.Site.Cache(w, target.Public(), locate.Brief)
	return wire.SendBlob(w, r, s.Blobs, export.File, label.mediaType, string(export.File))
}

// awaitExport looks the version up again each time, since it may be withdrawn
// or baked anew while its file is built.
func (s *Server) awaitExport(ctx context.Context, id ident.Ident, format formats.Format) (archive.Export, error) {
	var ordered formats.Progress
	for deadline := time.Now().Add(exportWait); ; time.Sleep(exportPoll) {
		found, err := s.Version(ctx, id)
		if err != nil {
			return archive.Export{}, err
		}
		var toOrder []formats.Format
		if progress := found.Version.Progress(); progress != ordered {
			ordered, toOrder = progress, []formats.Format{format}
		}
		exports, err := s.exports(ctx, found.Version, toOrder...)
		export := exports[format]
		if err != nil || export.File != "" {
			return export, err
		}
		if now := time.Now(); !export.Due(now) || now.After(deadline) {
			return export, fault.New(fault.NotFound, "There is no %s of %s. %s", formatLabels[format].name, id, whyMissing(found.Version, export))
		}
	}
}
