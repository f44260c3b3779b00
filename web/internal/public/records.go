package public

import (
	"cmp"
	"context"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/focus"
	"pressmark/domain/ident"
	"pressmark/domain/imprint"
	"pressmark/domain/outline"
	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/lists"
	"pressmark/projections"
	"pressmark/projections/catalog"
	"pressmark/readapi/wire"
	"pressmark/web/internal/layout"
)

const recordsOnPage, partsOnPage = 50, 100

// loadedRecord is what an address names: a record, or something inside one.
type loadedRecord struct {
	ID    record.ID
	Home  record.Entry
	Title label
	Type  string
	graph *rdf.Graph
}

func (s *Site) loadRecord(r *http.Request) (res loadedRecord, err error) {
	if res.ID, err = record.ParseQName(httpkit.Var(r, "qname")); err != nil {
		return res, err
	}
	if res.Home, err = s.Records.Find(r.Context(), res.ID, true); err != nil {
		return res, err
	}
	if err = res.Home.Secrecy.Check(callerOf(r), res.ID); err != nil {
		return res, err
	}
	if res.graph, err = s.Records.Graph(r.Context(), res.Home.Graph); err != nil {
		return res, err
	}
	res.Title, res.Type = labelOf(record.Title(res.graph, res.ID)), focus.TypeName(res.ID.Type())
	res.Title.Text = cmp.Or(res.Title.Text, res.ID.QName())
	return res, nil
}

type recordPage struct {
	loadedRecord
	Status            string
	Actions           []link
	Statements, Admin []statement
	Outline           []tocEntry
	// PartsPager is set for an outline that is too long to show whole.
	PartsPager *layout.Pager
	// Survivor is what this record was merged into, and Duplicate the merged record whose address led here.
	Survivor, Duplicate record.ID
	Backlinks           []backlink
	Pager               *layout.Pager
}

type backlink struct {
	From     value
	Property string
}

func (s *Site) record(r *http.Request, res loadedRecord) (layout.View, error) {
	ctx, page := r.Context(), &recordPage{loadedRecord: res, Pager: layout.PagerOf(r, recordsOnPage)}
	if status := record.Status(res.graph, res.Home.ID); status.IsIRI() && status != record.Released {
		page.Status = strings.ToLower(focus.TermName(status))
	}
	v := view("record", res.Title.Text, page)
	err := projections.InOrder(
		func() (err error) { v.Subject, err = s.citeRecord(r, res); return err },
		func() error { return s.addStatements(ctx, page) }, func() error { return s.addActions(ctx, page) },
		func() error { return s.addFiles(ctx, page) }, func() error { return s.addOutline(r, page) }, func() error { return s.addBacklinks(ctx, page) })
	return v, err
}

func (s *Site) addStatements(ctx context.Context, page *recordPage) error {
	d := describerOf(page.graph)
	d.seen[page.Home.ID.Term()] = true
	if page.Home.ID.Type() == record.Outline { // the parts are listed beside the description
		d.omitted = record.BDO.Term("hasPart")
		d.seen[page.graph.Object(page.Home.ID.Term(), record.OutlineOf)] = true // so that it is a link
	}
	if page.Statements = d.describe(page.ID.Term(), 0); page.ID == page.Home.ID {
		page.Admin = d.describe(record.Admin(page.graph, page.ID), 0)
	}
	headings, err := s.Records.Headings(ctx, slices.Collect(maps.Keys(d.named)), clearance(ctx))
	if err != nil {
		return err
	}
	d.link(headings)
	missing, err := focus.Missing(&d.outward, func(ids []record.ID) ([]record.ID, error) { return s.Records.Used(ctx, ids) })
	for _, id := range missing {
		for _, v := range d.named[id] {
			v.Aside = "There is no such record."
		}
	}
	return err
}

// addActions links to the work or the scans that the record is about, and to its editors.
func (s *Site) addActions(ctx context.Context, page *recordPage) error {
	if id := imprint.WorkOf(page.ID); id != uuid.Nil {
		work, err := s.Works.Archive.Work(ctx, ident.Ref{UUID: id})
		if httpkit.UnlessRefused(err) != nil {
			return err
		}
		if err == nil && canSee(ctx, work.Standing) {
			page.Actions = append(page.Actions, link{URL: "/contents/" + id.String(), Label: "Read it", Current: true})
		}
	}
	outlined := page.Home.ID.Type() == record.Outline
	for _, term := range append([]rdf.Term{page.ID.Term()}, page.graph.Objects(page.ID.Term(), record.HasReproduction)...) {
		if id, _ := record.IDOf(term); id.Type() == record.ImageInstance {
			outlined = true
			if cover, err := s.Volumes.Cover(ctx, access.CallerOf(ctx), id); httpkit.UnlessRefused(err) != nil {
				return err
			} else if cover.Pages > 0 {
				page.Actions = append(page.Actions, link{URL: wire.VolumePage(id), Label: "See the scans, " + layout.Count(cover.Pages, "page"), Current: true})
			}
		}
	}
	if access.CallerOf(ctx).In(record.Editors...) {
		if _, err := s.Shapes.Of(page.Home.ID); err == nil {
			page.Actions = append(page.Actions, link{URL: wire.RecordPage(page.Home.ID) + "/edit", Label: "Edit"})
		}
		if _, merged := record.Replacement(page.graph, page.ID); merged {
			page.Actions = append(page.Actions, link{URL: wire.RecordPage(page.ID) + "/merge", Label: "Undo the merge"})
		} else if page.ID == page.Home.ID && page.ID.Type().CanMerge() {
			page.Actions = append(page.Actions, link{URL: wire.RecordPage(page.ID) + "/merge", Label: "Merge"})
		}
		if outlined {
			page.Actions = append(page.Actions, link{URL: wire.RecordPage(page.ID) + "/outline", Label: "Edit the outline"})
		}
	}
	if kind := page.ID.Type(); access.CallerOf(ctx).In(record.Administrators...) && (kind == record.ImageInstance || kind == record.Instance && imprint.WorkOf(page.ID) == uuid.Nil) {
		page.Actions = append(page.Actions, link{URL: wire.RecordPage(page.ID) + "/scans", Label: "Add scans"})
	}
	return nil
}

// addOutline shows the parts of an instance, of the instance that a W shows, or of a part.
func (s *Site) addOutline(r *http.Request, page *recordPage) (err error) {
	ctx := r.Context()
	var parts []outline.Part
	var contents catalog.Contents
	switch {
	case page.ID.Type() == record.ImageInstance:
		contents, err = s.Records.Contents(ctx, page.ID)
	case page.Home.ID.Type() == record.Outline:
		root := cmp.Or(page.graph.Object(page.ID.Term(), record.OutlineOf), page.ID.Term())
		parts, err = s.Records.Parts(ctx, page.Home, root)
	case page.ID.Type() == record.Instance:
		contents, err = s.Records.ContentsOf(ctx, page.ID)
	}
	if len(contents.Parts) > 0 && canSee(ctx, contents.Standing) {
		parts = contents.Parts
	}
	if outline.Count(parts, maxListed+1) <= maxListed {
		page.Outline = partEntries(parts, true)
		return err
	}
	page.PartsPager = layout.PagerBy(r, "parts", partsOnPage)
	page.Outline = lists.Map(layout.OnPage(page.PartsPager, parts), partEntry)
	return err
}

func partEntry(part outline.Part) tocEntry {
	id, _ := record.IDOf(part.ID)
	title := label{Text: id.QName()}
	if names := slices.Concat(part.Labels, part.Titles); len(names) > 0 {
		title = labelOf(record.Message{Text: names[0].Value, Lang: names[0].Lang})
	}
	return tocEntry{Title: `<bdi lang="` + escaped(languageTag(title.Language)) + `">` + escaped(title.Text) + "</bdi>", URL: wire.RecordPage(id)}
}

// partEntries collapses a long outline below its first level.
func partEntries(parts []outline.Part, open bool) []tocEntry {
	const few = 12
	return lists.Map(parts, func(part outline.Part) tocEntry {
		e := partEntry(part)
		if e.Open = open && len(parts) <= few; len(part.Parts) > 0 {
			own := tocEntry{Title: "Its record", URL: e.URL}
			e.Entries, e.URL = append([]tocEntry{own}, partEntries(part.Parts, false)...), ""
		}
		return e
	})
}

func (s *Site) addBacklinks(ctx context.Context, page *recordPage) error {
	links, total, err := s.Records.Backlinks(ctx, page.ID, clearance(ctx), catalog.Page{Offset: page.Pager.Offset(), Limit: recordsOnPage})
	page.Pager.WithTotal(total)
	page.Backlinks = lists.Map(links, func(l catalog.Backlink) backlink {
		return backlink{headingValue(catalog.Heading{ID: l.Record, Label: l.Title}), focus.PropertyName(rdf.IRI(l.Property))}
	})
	return err
}

type catalogue struct {
	Types   []link
	Records []value
	Volumes []shelfItem
	Pager   *layout.Pager
}

func (s *Site) catalogue(r *http.Request) (layout.View, error) {
	ctx, page := r.Context(), &catalogue{Pager: layout.PagerOf(r, recordsOnPage)}
	v := view("catalogue", "Catalogue", page)
	types, err := s.Records.Types(ctx, clearance(ctx))
	if err != nil || len(types) == 0 {
		return v, err
	}
	chosen := types[max(0, slices.IndexFunc(types, func(c catalog.TypeCount) bool { return string(c.Type) == httpkit.Query(r, "type") }))]
	page.Types = lists.Map(types, func(c catalog.TypeCount) link {
		return link{URL: httpkit.FirstPageWith(r, "type", string(c.Type)), Label: focus.TypeName(c.Type), Count: c.Records, Current: c == chosen}
	})
	headings, err := s.Records.OfType(ctx, chosen.Type, clearance(ctx), catalog.Page{Offset: page.Pager.WithTotal(chosen.Records).Offset(), Limit: recordsOnPage})
	if page.Records = lists.Map(headings, headingValue); err == nil && r.URL.RawQuery == "" {
		page.Volumes, err = s.volumeShelf(ctx)
	}
	return v, err
}
