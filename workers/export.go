package workers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/chromium"
	"pressmark/internal/platform/jobs"
	"pressmark/internal/platform/projector"
	"pressmark/internal/platform/spool"
	"pressmark/projections"
	model "pressmark/projections/archive"
	"pressmark/workers/export"
)

// ExportSettings say how exports are built.
type ExportSettings struct {
	PublicURL string
	Browser   string // empty to look for one
	PrintTime time.Duration
	Paper     archive.Paper // of a PDF for which none is chosen
	Spool     string
}

// requestedPriority puts a file that someone waits for before the eager ones.
const requestedPriority = 1

func exportJobFor(work ident.Ident, format archive.Format, priority int64) jobs.Job {
	job := jobs.Job{Kind: exportJob, Key: work.String() + " " + string(format), Priority: priority}
	if format.Extension() == archive.PDF {
		job.Kind = printJob
	}
	return job
}

const (
	// againSuffix ends the key of a job that replaces a stored export.
	againSuffix = " again"
	// againPriority puts that after every file that is missing.
	againPriority = -1
)

// ExportReactor has each export of an earlier design made again. Its name holds the
// design, so that a new one starts from the beginning of the log.
func ExportReactor() projector.Reactor {
	return projector.Reactor{Name: fmt.Sprint("exports_", export.Design), Handler: projections.Each(func(ctx context.Context, s projections.Step) error {
		e, finished := s.Event.(archive.ExportFinished)
		if !finished || e.File == "" || e.Design >= export.Design {
			return nil
		}
		job := exportJobFor(e.Work, e.Format, againPriority)
		job.Key += againSuffix
		return jobs.Enqueue(ctx, s.Tx, job)
	}, archive.Events)}
}

// OrderExport queues a job for a file that someone has asked for.
func (w *Workers) OrderExport(ctx context.Context, work ident.Ident, format archive.Format) error {
	return jobs.Enqueue(ctx, w.DB, exportJobFor(work, format, requestedPriority))
}

func parseExportKey(key string) (id ident.Ident, format archive.Format, again bool, err error) {
	idents, extension, _ := strings.Cut(key, " ")
	extension, again = strings.CutSuffix(extension, againSuffix)
	id, err = ident.Parse(idents)
	return id, archive.Format(extension), again, err
}

func (w *Workers) export(ctx context.Context, key string) error {
	id, format, again, err := parseExportKey(key)
	if err != nil {
		return err
	}
	// Let the read models go first: the uploader is waiting for them.
	w.Store.Settle(ctx, archive.Models(content.Book)...)
	entry, wanted, err := w.toExport(ctx, id, format, again)
	if err != nil || !wanted {
		return err
	}
	file, err := spool.File(w.Exports.Spool)
	if err != nil {
		return err
	}
	defer file.Close()
	outcome := archive.ExportFinished{Work: id, Format: format, Design: export.Design}
	if err := w.build(ctx, file, entry.Version, format); isPermanent(err) {
		outcome.Problem = truncateMessage(err.Error())
		return w.Curation.Finish(ctx, entry.Version.Progress(), outcome)
	} else if err != nil {
		return err
	}
	// A book that was withdrawn meanwhile may have been built without its pages.
	// One that has gained its description meanwhile is built again.
	if now, wanted, err := w.toExport(ctx, id, format, again); err != nil || !wanted || !reflect.DeepEqual(now.Version.Metadata, entry.Version.Metadata) {
		return err
	}
	return w.storeExport(ctx, file, entry.Version.Progress(), outcome)
}

func (w *Workers) toExport(ctx context.Context, id ident.Ident, format archive.Format, again bool) (entry model.Entry, wanted bool, err error) {
	if err := w.Store.CatchUp(ctx, archive.Stream); err != nil {
		return entry, false, err
	}
	if entry, err = w.Archive.Entry(ctx, id); err != nil {
		return entry, false, err
	}
	exports, err := w.Archive.Exports(ctx, id)
	due := exports[format].Due(time.Now()) || jobs.Retried(ctx) && exports[format].File == ""
	if again {
		due = exports[format].File != ""
	}
	return entry, due && !entry.Work.Standing.Withdrawn && !entry.Version.State.Baking(), err
}

func (w *Workers) storeExport(ctx context.Context, file *os.File, began archive.Progress, outcome archive.ExportFinished) error {
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return err
	}
	curator, release, err := w.Curation.BlockPurges(ctx)
	if err != nil {
		return err
	}
	defer release()
	stored, err := w.Store.Blobs.Put(ctx, file)
	if err != nil {
		return err
	}
	outcome.File, outcome.Size = stored.Hash, stored.Size
	return curator.Finish(ctx, began, outcome, stored.Hash)
}

func (w *Workers) build(ctx context.Context, out io.Writer, v model.Version, format archive.Format) error {
	source, err := w.sourceOf(ctx, v)
	if err != nil {
		return err
	}
	switch format {
	case archive.EPUB:
		return export.EPUB(ctx, out, w.Store.Blobs, source)
	case archive.Zip:
		return export.Zip(ctx, out, w.Store.Blobs, source)
	}
	source.Paper = cmp.Or(format.Paper(), w.Exports.Paper)
	return w.printPDF(ctx, out, source)
}

// printPDF reports every failure of the browser as the reason for a missing PDF.
func (w *Workers) printPDF(ctx context.Context, out io.Writer, source export.Source) error {
	browser, err := chromium.Find(w.Exports.Browser)
	if err == nil {
		bounded, cancel := context.WithTimeout(ctx, w.Exports.PrintTime)
		defer cancel()
		if err = export.PDF(bounded, out, w.Store.Blobs, source, browser); err != nil && errors.Is(bounded.Err(), context.DeadlineExceeded) {
			err = fmt.Errorf("printing took longer than the limit of %s (--max-pdf-time)", w.Exports.PrintTime)
		}
	}
	if err == nil || ctx.Err() != nil {
		return err
	}
	return fault.New(fault.Invalid, "%w", err)
}

func (w *Workers) sourceOf(ctx context.Context, v model.Version) (export.Source, error) {
	source := export.Source{
		Work: v.Published, Contents: v.Tree(true), PublicURL: w.Exports.PublicURL,
		Bodies: map[uuid.UUID]blob.Hash{}, Resources: map[string]content.Resource{},
	}
	if v.Kind == content.Page {
		source.Contents = []content.Node{{Kind: content.Page, UUID: v.UUID, Version: v.Version, Title: markup.Escape(v.Metadata.Title)}}
		source.Bodies[v.UUID] = v.Body
	}
	placements, err := w.Archive.Placements(ctx, v.Ident(), v.Baked())
	if err != nil {
		return source, err
	}
	for _, placed := range placements {
		if placed.Page == nil || !placed.Page.Standing.Withdrawn {
			source.Bodies[placed.Ident.UUID] = placed.Body
		}
	}
	pages, err := w.Archive.Pages(ctx, v.Published)
	if err != nil {
		return source, err
	}
	source.Pages = pages
	resources := slices.Clone(v.Resources)
	for node := range content.Leaves(v.Contents) {
		resources = append(resources, pages[node.UUID].Resources...)
	}
	return source, w.addResources(ctx, source.Resources, resources)
}

// addResources takes a borrowed file only if it is public, since an export
// reaches people whom its owner may not admit.
func (w *Workers) addResources(ctx context.Context, into map[string]content.Resource, resources []content.Resource) error {
	for _, resource := range resources {
		if _, added := into[resource.SHA1]; added {
			continue
		}
		public := false
		if resource.Borrowed {
			files, err := w.Archive.Files(ctx, resource.SHA1)
			if err != nil {
				return err
			}
			public = slices.ContainsFunc(files, func(f model.File) bool { return access.Decide(access.Caller{}, f.Standing).Visible() })
		}
		if public || !resource.Borrowed {
			into[resource.SHA1] = resource
		}
	}
	return nil
}
