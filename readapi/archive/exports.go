package archive

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"

	formats "pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/projections/archive"
	"pressmark/readapi/locate"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
)

const (
	// exportWait is how long a download waits for its file to be built.
	exportWait = 25 * time.Second
	// firstPageWait is how long a browser waits before it is shown why.
	firstPageWait = time.Second
	// waitingField is in the query when the page that says so asks again.
	waitingField = "waiting"
)

// export is a file of a version that the caller may see.
type export struct {
	locate.Found
	queries.Download
}

func (e export) underWay() bool { return e.Export.Due(time.Now()) }

// exportState changes whenever a download that waits has to look again.
type exportState struct {
	formats.Progress
	withdrawn bool
	file      blob.Hash
	finished  int64
}

func exportStateOf(e archive.Entry, file archive.Export) exportState {
	return exportState{e.Version.Progress(), e.Withdrawn(), file.File, file.Created.Unix()}
}

// orderIfDue has a missing export built, unless the book is still being baked.
func (s *Server) orderIfDue(ctx context.Context, v archive.Version, d queries.Download) error {
	if v.State.Baking() || !d.Export.Due(time.Now()) {
		return nil
	}
	return s.OrderExport(ctx, v.Ident(), d.Type)
}

func (s *Server) getExport(w http.ResponseWriter, r *http.Request) error {
	id, format, err := s.exportInPath(r)
	if err != nil {
		return err
	}
	browser := s.ShowNotice != nil && httpkit.Negotiate(r) == httpkit.Page
	fromPage, limit := browser && r.URL.Query().Has(waitingField), exportWait
	if browser && !fromPage {
		limit = firstPageWait
	}
	e, err := s.awaitExport(r.Context(), id, format, limit)
	switch {
	case err != nil:
		return err
	case e.Export.File != "" && !fromPage:
		return s.sendExport(w, r, e)
	case e.underWay():
		w.Header().Set("Retry-After", "5")
	}
	if browser {
		return s.ShowNotice(w, r, e.notice())
	}
	return fault.New(fault.NotFound, "There is no %s of %s. %s", e.Format, id, e.Reason)
}

func (s *Server) exportInPath(r *http.Request) (id ident.Ident, format formats.Format, err error) {
	file := httpkit.Var(r, "file")
	format = formats.Format(strings.TrimPrefix(path.Ext(file), "."))
	if !slices.Contains(formats.Formats(content.Book), format) { // a book has every format
		return id, format, fault.New(fault.NotFound, "There is no export %q. The types are pdf, epub and zip.", file)
	}
	if name := httpkit.Query(r, "paper"); name != "" && format == formats.PDF {
		paper, err := formats.ParsePaper(name)
		if err != nil {
			return id, format, err
		}
		format = paper.Format()
	}
	target, err := s.Published(r, strings.TrimSuffix(file, path.Ext(file)))
	if err == nil && (target.Page != "" || !slices.Contains(formats.Formats(target.Work.Kind), format.Extension())) {
		err = fault.New(fault.NotFound, "There is no export %q.", file)
	}
	return target.Version.Ident(), format, err
}

// notice ends on a page of its own, since a download leaves the last page standing.
func (e export) notice() httpkit.Notice {
	title := e.Version.Metadata.Title
	n := httpkit.Notice{Back: "/contents/" + e.Version.Ident().String()}
	switch {
	case e.Export.File != "":
		n.Status, n.Title, n.Next, n.Link = http.StatusOK, "Your "+e.Format+" is ready", e.Path, "Download it"
		n.Text = fmt.Sprintf("The download of “%s” starts by itself.", title)
	case e.underWay():
		n.Status, n.Title, n.Next, n.Link = http.StatusAccepted, "Your "+e.Format+" is being made", e.waitingPath(), "Look again"
		n.Text = fmt.Sprintf("The download of “%s” starts by itself once the file is made. A long book can take a few minutes.", title)
	default:
		n.Status, n.Title = http.StatusNotFound, "The "+e.Format+" could not be made"
		n.Text = fmt.Sprintf("There is no %s of “%s”: %s", e.Format, title, e.Reason)
	}
	return n
}

func (e export) waitingPath() string {
	if strings.Contains(e.Path, "?") {
		return e.Path + "&" + waitingField
	}
	return e.Path + "?" + waitingField
}

func (s *Server) sendExport(w http.ResponseWriter, r *http.Request, e export) error {
	v := e.Version.Published
	name := strings.ReplaceAll(url.QueryEscape(e.Filename), "+", "%20")
	w.Header().Set("Content-Disposition", "attachment; filename="+name+"; filename*=UTF-8''"+name)
	w.Header().Set("Link", "<"+s.Site.ReaderURL(r, "/contents/"+v.UUID.String()+"/"+wire.ExportSlug(v.Metadata.Title))+`> ;rel="Canonical"`)
	s.Site.Cache(w, e.Public(), locate.Brief)
	s.Hits.Download(r, v.UUID)
	return wire.SendBlob(w, r, s.Blobs, e.Export.File, e.MediaType, string(e.Export.File))
}

// awaitExport waits until a file is there or has failed, for at most limit. It asks for the
// caller's access after each change, since the work may be closed while its file is built.
func (s *Server) awaitExport(ctx context.Context, id ident.Ident, format formats.Format, limit time.Duration) (e export, err error) {
	waiting, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	for {
		if e, err = s.findExport(ctx, id, format); err == nil {
			err = s.orderIfDue(ctx, e.Version, e.Download)
		}
		if err != nil || !e.underWay() {
			return e, err
		}
		_, err = s.exports.Change(waiting, id.String()+string(format), exportStateOf(e.Entry, e.Export), func(ctx context.Context) (exportState, error) {
			entry, errEntry := s.Archive.Entry(ctx, id)
			files, errFiles := s.Archive.Exports(ctx, id)
			return exportStateOf(entry, files[format]), errors.Join(errEntry, errFiles)
		})
		if waiting.Err() != nil && ctx.Err() == nil {
			return e, nil
		} else if err != nil {
			return e, err
		}
	}
}

// findExport takes a format that the version can have.
func (s *Server) findExport(ctx context.Context, id ident.Ident, format formats.Format) (e export, err error) {
	if e.Found, err = s.Version(ctx, id); err != nil {
		return e, err
	}
	exports, err := s.Archive.Exports(ctx, id)
	e.Download = queries.DownloadOf(e.Version, format, exports[format])
	return e, err
}
