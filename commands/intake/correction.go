package intake

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/memory"
)

// Correction changes the description of a published work, with no new file.
type Correction struct {
	Publisher, Message string
	Head               content.Published
	// Values has the fields to set. An empty one is cleared.
	Values Values
}

// Read makes a submission from the stored work. A value that is not valid is an error.
func (c Correction) Read(ctx context.Context, blobs blob.Store, known Known, limits Limits) (publication.Submission, error) {
	r := newReading(ctx, &Upload{name: "the form", limits: limits.withDefaults()}, blobs, known, Options{Publisher: c.Publisher, Message: c.Message})
	defer r.close()
	work, head := c.Head.Work, c.Head
	r.submission.Correction, r.submission.Ordinary = true, !fromCNX(work)
	r.submission.Access, r.submission.AccessUnstated = head.Access, true
	form := r.readCorrection(c)
	changed := r.correct(&work, form, head.Version)
	if form.has(content.RecipeField) && form.PrintStyle == "" {
		old := head.Work
		dropRecipeFile(&old)
		work.Resources = old.Resources
	}
	r.submission.Message = cmp.Or(r.submission.Message, correctionMessage(changed))
	work.Described = work.Kind != content.Page
	if _, waits := r.unpublished(work, head.Revised); waits {
		r.warn(head.Metadata.Title, "your last upload of it is not published yet, and has a description of its own, which this does not change")
	}
	r.loadClaims(work.UUID)
	if work.Kind == content.Book {
		r.checkStillHeld(head, work)
		work.Contents = r.correctPages(head, work.Metadata, changed)
	}
	r.add(work)
	r.check(work, "", nil)
	if r.checkPublisher(); len(r.submission.Problems) > 0 {
		r.stripRefused()
	} else if !r.stopped() {
		r.submission.Size, r.err = r.stage.store(ctx, blobs)
	}
	return r.submission, r.err
}

// readCorrection reports all the faults of a correction at once.
func (r *reading) readCorrection(c Correction) (form given) {
	fields, why := Correctable(c.Head.Work)
	var faults []string
	for _, f := range slices.Sorted(maps.Keys(c.Values)) {
		text := strings.TrimSpace(c.Values[f])
		if !slices.Contains(fields, f) {
			faults = append(faults, "The "+fieldName(f)+" cannot be corrected here. "+why)
		} else if err := r.readValue(&form.Metadata, f, text); err != nil {
			faults = append(faults, "The "+fieldName(f)+" cannot be “"+shorten(oneLine(text), maxGuessedTitle)+"”. "+err.Error())
		}
		form.fields = append(form.fields, f)
	}
	if form.has(content.SummaryField) && form.Summary == "" && fromCNX(c.Head.Work) {
		faults = append(faults, "A work in the CNX format needs a summary.")
	}
	if len(faults) > 0 {
		r.invalid("%s", strings.Join(faults, "\n"))
	}
	return form
}

// correct returns the fields that changed.
func (r *reading) correct(work *content.Work, form given, version ident.Version) (changed []content.Field) {
	r.submission.Corrects = append(r.submission.Corrects, ident.Ident{UUID: work.UUID, Version: version})
	for _, f := range content.Fields() {
		if !form.has(f) || form.Text(f) == work.Metadata.Text(f) {
			continue
		}
		if changed = append(changed, f); work.Fingerprint != "" {
			work.Fingerprint = digest(work.Fingerprint + "\n" + string(f) + " " + form.Text(f))
		}
		work.Correct(f, form.Metadata)
	}
	if len(changed) > 0 && r.submission.Ordinary {
		credits := map[content.Role][]content.Person{}
		maps.Copy(credits, work.Metadata.Credits)
		credits[content.Publisher], work.Metadata.Credits = []content.Person{r.submission.Publisher}, credits
	}
	if work.Kind == content.Page && (slices.Contains(changed, content.TitleField) || slices.Contains(changed, content.LanguageField)) {
		work.Body = r.retitled(*work)
	}
	return changed
}

func correctionMessage(changed []content.Field) string {
	names := make([]string, len(changed))
	for i, f := range changed {
		names[i] = fieldName(f)
	}
	if last := len(names) - 1; last > 0 {
		names = []string{strings.Join(names[:last], ", "), names[last]}
	}
	return "Corrected the " + cmp.Or(strings.Join(names, " and "), "description") + "."
}

// correctPages adds the pages that had their authors, licence or language from
// the book, and returns its tree, in which they have no version yet.
func (r *reading) correctPages(book content.Published, next content.Metadata, changed []content.Field) []content.Node {
	old, corrected := book.Metadata, map[uuid.UUID]bool{}
	old.Credits, next.Credits = content.WithoutORCIDs(old.Credits), content.WithoutORCIDs(next.Credits)
	shared := slices.DeleteFunc(slices.Clone(changed), func(f content.Field) bool {
		return f != content.AuthorField && f != content.LicenseField && f != content.LanguageField || old.Text(f) == next.Text(f)
	})
	if len(shared) == 0 || fromCNX(book.Work) {
		return resubmitted(book.Contents, corrected)
	}
	o := &ordinary{linkScope: &linkScope{reading: r}, book: book.Work}
	for _, page := range o.revisable(o.pagesOf(&book)) {
		work := page.Work
		form := given{next, slices.DeleteFunc(slices.Clone(shared), func(f content.Field) bool { return work.Metadata.Text(f) != old.Text(f) })}
		if len(form.fields) > 0 && !fromCNX(work) {
			r.correct(&work, form, page.Version)
			work.Overruled, corrected[work.UUID] = nil, true // the book remembers that
			r.add(work)
			r.check(work, work.Source, nil)
		}
	}
	return resubmitted(book.Contents, corrected)
}

// resubmitted is a published tree as a submission has it. The pages that it does not upload are pointers.
func resubmitted(nodes []content.Node, uploaded map[uuid.UUID]bool) []content.Node {
	nodes = slices.Clone(nodes)
	for i := range nodes {
		switch n := &nodes[i]; {
		case n.Kind == content.Chapter:
			n.UUID, n.Version, n.Contents = uuid.Nil, ident.Version{}, resubmitted(n.Contents, uploaded)
		case uploaded[n.UUID]:
			n.Version = ident.Version{}
		}
	}
	return nodes
}

// retitled stages a stored page with the title and language of its metadata.
func (r *reading) retitled(work content.Work) blob.Hash {
	if r.stopped() {
		return ""
	}
	defer memory.Step(r.ctx)()
	body, err := blob.Load(r.ctx, r.blobs, work.Body, "the page", xmltree.Cost)
	if r.fail(err); err != nil {
		return ""
	}
	root, err := xmltree.ParseStored(body)
	if r.fail(err); err != nil {
		return ""
	}
	page{root, root.Child(xmltree.Named("head")), root.Child(xmltree.Named("body"))}.rewriteHead(work.Metadata)
	return r.stageBody(root)
}
