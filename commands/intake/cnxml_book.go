package intake

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"pressmark/domain/content"
	"pressmark/domain/publication"
	"pressmark/internal/format/cnxml"
	"pressmark/internal/format/markup"
)

// cnxmlBook is a collection of the upload.
type cnxmlBook struct {
	*cnxml.Collection
	file File
	name string // of the file, as it is shown

	work, previous content.Work
	stated         content.Metadata
	assets         []*asset // that its summary refers to
	problems       []publication.Problem
}

// readBooks reads the collections that books.xml lists or, if there is none, all.
func (u *cnxmlUpload) readBooks() {
	at := slices.IndexFunc(u.files.all, isBookList)
	if at < 0 {
		for _, file := range u.files.all {
			if isCollection(file) {
				u.readBook(file, cnxml.Listing{})
			}
		}
		return
	}
	list := u.files.all[at]
	listings, err := readAs(u, list, cnxml.ReadBooks)
	u.fail(err)
	for _, listing := range listings {
		if file, found := u.locate(list, markup.NormalizeURL(listing.Href)); found {
			u.readBook(file, listing)
		} else {
			u.invalid("%s, line %d: %s is not in the upload", u.files.shown(list), listing.Line, listing.Href)
		}
	}
}

func (u *cnxmlUpload) readBook(file File, listing cnxml.Listing) {
	if u.stopped() || u.files.used[file.Name] {
		return
	}
	collection, err := readAs(u, file, cnxml.ReadCollection)
	if u.fail(err); err != nil {
		return
	}
	b := &cnxmlBook{Collection: collection, file: file, name: u.files.shown(file), work: content.Work{Kind: content.Book}}
	b.ContentID, b.Slug = cmp.Or(b.ContentID, listing.CollectionID), cmp.Or(b.Slug, listing.Slug)
	b.stated = u.stated(b.Metadata, b.name)
	b.stated.PrintStyle = u.field(b.name, "print style", cmp.Or(listing.Style, b.PrintStyle))
	u.repeated.addLosses(b.name, b.Losses)
	u.books = append(u.books, b)
}

// describeBooks weighs what each collection states against the form and the last version.
func (u *cnxmlUpload) describeBooks() {
	if len(u.books) > 1 {
		u.dropFieldsOfOneBook()
	}
	for _, b := range u.books {
		if b.Summary != nil {
			l := &cnxmlLinker{cnxmlUpload: u, file: b.file}
			markup.CleanPage(b.Summary)
			markup.Relink(b.Summary, l.resolve)
			b.stated.Summary, b.assets = summaryOf(b.Summary), l.assets
		}
		b.work.Fingerprint = "unread" // without one it would count as an EPUB in the CNX format, whose authors and licence are fixed
		b.work.Metadata, b.previous = b.stated, u.last(b.work)
		b.problems = append(b.problems, u.describe(&b.work, b.stated, b.previous, b.name)...)
		switch m := b.work.Metadata; {
		case m.Title == "":
			u.invalid("%s has no title: add an md:title, or give a title with the upload", b.name)
		case len(m.Credits[content.Author]) == 0:
			u.repeated.add(b.name, 0, "it names no author. Give the authors with the upload, or correct the description")
		}
		u.auditLanguage(b.name, b.work.Metadata.Language)
	}
}

// dropFieldsOfOneBook ignores what the form cannot mean for several books at once.
func (u *cnxmlUpload) dropFieldsOfOneBook() {
	d := &u.opts.Description
	values := []*string{&u.opts.Title, &d.Summary, &d.DOI, &d.ISBN}
	for i, f := range []content.Field{content.TitleField, content.SummaryField, content.DOIField, content.ISBNField} {
		if *values[i] != "" {
			u.warn(u.name, "the field %s was ignored, as the upload holds %d books. Correct each one's description.", f, len(u.books))
			*values[i] = ""
		}
	}
}

func (u *cnxmlUpload) addBooks() {
	for _, b := range u.books {
		assets := append([]*asset{u.stageSource(b.file, collectionFile)}, b.assets...)
		for _, name := range []string{b.work.Metadata.PrintStyle, "ruleset.css"} {
			if file, found := u.files.beside(b.file, path.Base(name)); found {
				assets = append(assets, u.stageOnce(file))
			}
		}
		if file, found := u.coverOf(b); found {
			cover := u.stageOnce(file)
			assets, b.work.Cover = append(assets, cover), cover.SHA1
		}
		b.work.Resources = namedResources(assets)
		u.settleRecipeFile(&b.work, b.previous)
		b.work.Contents = u.tree(b, b.Contents)
		u.addWork(b.work, b.name, b.problems)
	}
}

var coverFile = regexp.MustCompile(`(?:^|-)cover\.(?:jpe?g|png|gif|webp|svg)$`)

// coverOf finds cover/SLUG-cover.jpg in a repository. An only book takes a cover
// of any such name, also from beside its collection.
func (u *cnxmlUpload) coverOf(b *cnxmlBook) (cover File, found bool) {
	folder := strings.ToLower(path.Dir(b.file.Name))
	for _, file := range u.files.all {
		name := strings.ToLower(file.Name)
		switch in := path.Dir(name); {
		case in != folder && in != path.Join(folder, "../cover"), !coverFile.MatchString(path.Base(name)):
		case strings.HasPrefix(path.Base(name), strings.ToLower(b.Slug)+"-cover."):
			return file, true
		case len(u.books) == 1:
			cover, found = file, true
		}
	}
	return cover, found
}

func (u *cnxmlUpload) tree(b *cnxmlBook, entries []cnxml.Entry) (nodes []content.Node) {
	for _, entry := range entries {
		title := u.field(b.name, "title", entry.Title)
		node := content.Node{Kind: content.Chapter, Title: markup.Escape(title), Contents: u.tree(b, entry.Contents)}
		if m := u.byName[strings.ToLower(entry.Module)]; m != nil {
			if node.Kind, node.UUID = content.Page, m.id; title == "" || title == m.stated.Title {
				node.Title = cmp.Or(m.title, markup.Escape(m.stated.Title))
			}
			if m.theirs != nil {
				node.Version = m.theirs.Version
				u.checkHeld(*m.theirs, b.work, b.name)
			}
		}
		nodes = append(nodes, node)
	}
	return nodes
}
