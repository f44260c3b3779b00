package public

import (
	"cmp"
	"context"
	"html/template"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/text/textdiff"
	"pressmark/projections/archive"
	"pressmark/readapi/locate"
	"pressmark/web/internal/booktext"
	"pressmark/web/internal/layout"
)

const comparedOnPage = 10

type comparePage struct {
	*workVersion
	From ident.Version
	// SentBack is set if the base is the upload for which changes were asked.
	SentBack    *locate.Found
	Others      []archive.Revision
	Description []difference
	Shifts      []pageChanges
	Texts       []difference
	Pager       *layout.Pager
}

// difference has no changes if the words are the same, and then a note may say why it is listed.
type difference struct {
	Title     template.HTML
	URL, Note string
	Changes   []textdiff.Change
}

type pageChanges struct {
	Name  string
	Pages []hit
}

func (s *Site) compare(r *http.Request, work *workVersion) (layout.View, error) {
	page := &comparePage{workVersion: work, Pager: layout.PagerOf(r, comparedOnPage)}
	from, err := s.baseOf(r, page)
	if err != nil {
		return layout.View{}, err
	}
	page.From = from.Version
	if page.Others, err = s.publishedVersions(r, work); err != nil {
		return layout.View{}, err
	}
	page.Others = slices.DeleteFunc(page.Others, func(v archive.Revision) bool { return v.Version == work.Version.Version })
	page.Description = compareDescriptions(from, work.Version.Published)
	switch {
	case work.Work.Kind == content.Book:
		err = s.compareBooks(r.Context(), page, from)
	case from.Body != work.Version.Body:
		text := difference{Title: "Text", URL: work.URL, Note: "The text has changed."}
		if work.Work.Kind == content.Page {
			err = s.compareWords(r.Context(), &text, from.Body, work.Version.Body)
		}
		page.Texts = []difference{text}
	}
	return view("compare", "What changed in "+work.Title, page), err
}

// baseOf finds the version in the parameter "from", which may also be "sent-back".
func (s *Site) baseOf(r *http.Request, page *comparePage) (content.Published, error) {
	from := httpkit.Query(r, "from")
	if from != "sent-back" {
		return s.Works.Base(r.Context(), callerOf(r), page.Found, from)
	}
	earlier, err := s.Works.SentBack(r.Context(), page.Found)
	if err != nil {
		return content.Published{}, err
	}
	page.SentBack = &earlier
	return earlier.Version.Published, nil
}

// changedUploads lists the pages that differ between two uploads. Neither is
// numbered yet, so a page can differ and have the same version in both.
func changedUploads(before, after locate.Found, numbered []content.Shift) (changed []content.Shift) {
	works := map[uuid.UUID]content.Work{}
	for _, work := range before.Preview.Submission.Works {
		works[work.UUID] = work
	}
	differs := map[uuid.UUID]bool{}
	for _, work := range after.Preview.Submission.Works {
		old := works[work.UUID]
		differs[work.UUID] = old.Body != work.Body || old.Metadata.Title != work.Metadata.Title || !slices.Equal(old.Resources, work.Resources)
	}
	for _, shift := range numbered {
		differs[shift.After.UUID] = true
	}
	old := map[uuid.UUID]content.Node{}
	for node := range content.Leaves(before.Version.Contents) {
		old[node.UUID] = node
	}
	for node := range content.Leaves(after.Version.Contents) {
		if was, kept := old[node.UUID]; kept && differs[node.UUID] {
			changed = append(changed, content.Shift{Before: &content.Place{Node: was}, After: &content.Place{Node: node}})
			delete(old, node.UUID)
		}
	}
	return changed
}

func compareDescriptions(from, to content.Published) (changed []difference) {
	var order []string
	var sides [2]map[string]string
	for i, v := range []content.Published{to, from} {
		lines := facts{}
		lines.add("Title", v.Metadata.Title)
		lines.add("Summary", markup.Text(v.Metadata.Summary))
		lines = append(lines, metadataFacts(v.Metadata)...)
		lines.add("Print style", v.Metadata.PrintStyle)
		lines.add("Access", string(v.Access))
		lines.add("Files", slices.Sorted(slices.Values(httpkit.Each(v.Resources, func(f content.Resource) string { return f.Filename + " (" + f.SHA1[:6] + ")" })))...)
		sides[i] = map[string]string{}
		for _, line := range lines {
			if !slices.Contains(order, line.Name) {
				order = append(order, line.Name)
			}
			sides[i][line.Name] = strings.Join(httpkit.Each(line.Values, func(l link) string { return l.Label }), "; ")
		}
	}
	for _, name := range order {
		if before, after := sides[1][name], sides[0][name]; before != after {
			changed = append(changed, difference{Title: escaped(name), Changes: abridged(textdiff.Words(before, after))})
		}
	}
	return changed
}

func (s *Site) compareBooks(ctx context.Context, page *comparePage, from content.Published) error {
	c, nav := content.Compare(from.Contents, page.Version.Contents), navigationOf(page.Found)
	list := func(name string, pages []content.Shift) {
		if len(pages) > 0 {
			page.Shifts = append(page.Shifts, pageChanges{name, httpkit.Each(pages, func(shift content.Shift) hit { return page.pageChange(shift, from, nav) })})
		}
	}
	list("Pages added", c.Added)
	list("Pages removed", c.Removed)
	list("Pages moved", c.Moved)
	if page.SentBack != nil {
		c.Changed = changedUploads(*page.SentBack, page.Found, c.Changed)
	}
	for _, shift := range layout.OnPage(page.Pager, c.Changed) {
		text := difference{Title: booktext.Title(shift.After.Title), URL: nav.addresses[shift.After.UUID]}
		if err := s.comparePages(ctx, &text, page, shift); httpkit.UnlessRefused(err) != nil {
			return err
		} else if err != nil {
			text.Note = err.Error()
		}
		page.Texts = append(page.Texts, text)
	}
	return nil
}

func (c *comparePage) pageChange(shift content.Shift, from content.Published, nav *navigation) hit {
	place := func(p *content.Place) string {
		if p == nil {
			return ""
		}
		return joinNonEmpty(" in ", "page "+strconv.Itoa(p.Position), strings.Join(httpkit.Each(p.Chapters, func(n content.Node) string { return markup.Text(n.Title) }), " › "))
	}
	page := cmp.Or(shift.After, shift.Before)
	address := "/contents/" + from.Ident().String() + ":" + page.Ident().String()
	if c.SentBack != nil {
		address += previewQuery(*c.SentBack)
	}
	address = cmp.Or(nav.addresses[page.UUID], address)
	return hit{URL: address, Title: booktext.Title(page.Title), Place: joinNonEmpty(" → ", place(shift.Before), place(shift.After))}
}

// comparePages checks access to each side, as a page may be withdrawn from a book that is served.
func (s *Site) comparePages(ctx context.Context, text *difference, page *comparePage, shift content.Shift) error {
	before, err := s.bodyBefore(ctx, page, shift.Before.Node)
	if err != nil {
		return err
	}
	after, err := s.Works.Placed(ctx, page.Found, false, ident.Ref{UUID: shift.After.UUID, Version: shift.After.Version})
	if err != nil {
		return err
	}
	return s.compareWords(ctx, text, before, after.Body)
}

func (s *Site) bodyBefore(ctx context.Context, page *comparePage, node content.Node) (blob.Hash, error) {
	if page.SentBack != nil {
		placed, err := s.Works.Placed(ctx, *page.SentBack, false, ident.Ref{UUID: node.UUID, Version: node.Version})
		return placed.Body, err
	}
	found, err := s.Works.Version(ctx, node.Ident())
	return found.Version.Body, err
}

func (s *Site) compareWords(ctx context.Context, text *difference, from, to blob.Hash) error {
	changes, err := s.Works.CompareWords(ctx, from, to)
	if text.Note = "The words are the same. Its markup, files or description may differ."; slices.ContainsFunc(changes, isChange) {
		text.Note, text.Changes = "", abridged(changes)
	}
	return err
}

func isChange(c textdiff.Change) bool { return c.Op != textdiff.Equal }

// abridged cuts unchanged text down to the context around each change.
func abridged(changes []textdiff.Change) []textdiff.Change {
	const near = 120 // characters
	for i, c := range changes {
		text := []rune(c.Text)
		if isChange(c) || len(text) < 3*near {
			continue
		}
		var after, before string
		if i > 0 {
			after = string(text[:near])
			after = cmp.Or(after[:strings.LastIndexByte(after, ' ')+1], after) + "…"
		}
		if i < len(changes)-1 {
			before = string(text[len(text)-near:])
			before = "…" + before[max(0, strings.IndexByte(before, ' ')):]
		}
		changes[i].Text = joinNonEmpty("\n\n", after, before)
	}
	return changes
}

const versionsOnPage = 50

type versionsPage struct {
	*workVersion
	Shown []archive.Revision
	Pager *layout.Pager
}

// loadVersion finds a version that the address names by its own id.
func (s *Site) loadVersion(r *http.Request) (*workVersion, error) {
	target, err := s.Works.Asked(r, httpkit.Var(r, "idents"))
	if err != nil {
		return nil, err
	}
	if target.Page != "" {
		return nil, fault.New(fault.NotFound, "Name a book or a page by its own id.")
	}
	return s.workVersionOf(r, target.Found)
}

func (s *Site) versions(r *http.Request, version *workVersion) (layout.View, error) {
	page := &versionsPage{workVersion: version, Pager: layout.PagerOf(r, versionsOnPage)}
	all, err := s.publishedVersions(r, version)
	page.Shown = layout.OnPage(page.Pager, all)
	return view("versions", "Versions of "+version.Title, page).About(version.managed()), err
}

// publishedVersions checks access again, since access to a preview gives none to the published work.
func (s *Site) publishedVersions(r *http.Request, version *workVersion) ([]archive.Revision, error) {
	work, err := s.Works.Archive.Work(r.Context(), ident.Ref{UUID: version.Work.UUID})
	if err != nil || !canSee(r.Context(), work.Standing) {
		return nil, httpkit.UnlessRefused(err)
	}
	return s.Works.Archive.History(r.Context(), ident.Ident{UUID: work.UUID, Version: work.Head})
}
