package intake

import (
	"cmp"
	"errors"
	"maps"
	"path"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/format/cnxml"
	"pressmark/internal/format/epub"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/memory"
)

// upgradedFile is where a complete zip has a module in the current CNXML.
const upgradedFile = "index_auto_generated.cnxml"

// costOfModule is the memory of a module's description, which is kept until all pages are read.
const costOfModule = 4 << 10

// cnxmlModule is a module that a collection lists.
type cnxmlModule struct {
	file       File
	name       string     // as the collection has it, such as "m123"
	book       *cnxmlBook // the first that lists it
	stated     content.Metadata
	statedUUID string
	exported   bool
	anchors    map[string]bool
	references int // its ids and links

	id       uuid.UUID
	legacyID int64
	theirs   *content.Published // someone else's page, which stands for it
	title    string             // with its markup, once the page is read
}

// scanModules reads the metadata of each listed module, and reports all that are missing or malformed.
func (u *cnxmlUpload) scanModules() {
	find, faults := u.moduleFinder(), []error{}
	for _, b := range u.books {
		for _, entry := range cnxml.Modules(b.Contents) {
			key := strings.ToLower(entry.Module)
			if u.byName[key] != nil || u.stopped() || len(faults) == maxMalformed {
				continue
			}
			m := &cnxmlModule{name: u.field(b.name, "module id", entry.Module), book: b}
			u.byName[key], u.modules = m, append(u.modules, m)
			if m.file = find(key); m.file.Open == nil {
				faults = append(faults, fault.New(fault.Invalid, "%s, line %d: the upload has no %s/%s", b.name, entry.Line, m.name, moduleFile))
			} else if err := u.scan(m); err != nil {
				faults = append(faults, err)
			}
			u.fail(memory.Hold(u.ctx, "the list of its ids and links", costOfModule+costOfAnchor*int64(m.references)))
		}
	}
	u.failAll(faults)
}

// moduleFinder finds a module by the name of its folder, else by the id that it states.
func (u *cnxmlUpload) moduleFinder() func(id string) File {
	byFolder, byID := map[string]File{}, map[string]File(nil)
	for _, file := range u.files.all {
		if isModule(file) {
			byFolder[strings.ToLower(path.Base(path.Dir(file.Name)))] = file
		}
	}
	return func(id string) File {
		if file, found := byFolder[id]; found {
			return file
		}
		if byID == nil {
			byID = u.modulesByID()
		}
		return byID[id]
	}
}

func (u *cnxmlUpload) modulesByID() map[string]File {
	byID := map[string]File{}
	for _, file := range u.files.all {
		if !isModule(file) || u.stopped() {
			continue
		}
		end := memory.Step(u.ctx)
		if module, err := readAs(u, file, cnxml.ReadModule); err == nil {
			byID[strings.ToLower(storable(module.ContentID))] = file
		} else if !fault.Is(err, fault.Invalid) {
			u.fail(err)
		}
		end()
	}
	return byID
}

func (u *cnxmlUpload) scan(m *cnxmlModule) error {
	defer memory.Step(u.ctx)()
	module, err := readAs(u, m.file, cnxml.ReadModule)
	if upgraded, found := u.files.beside(m.file, upgradedFile); found && errors.Is(err, cnxml.ErrOutdated) {
		m.file = upgraded
		module, err = readAs(u, m.file, cnxml.ReadModule)
	}
	if err != nil {
		return err
	}
	m.stated, m.statedUUID, m.exported = u.stated(module.Metadata, u.files.shown(m.file)), storable(module.UUID), module.Exported
	ids, targets := module.Anchors()
	m.anchors = make(map[string]bool, len(ids))
	for _, id := range ids {
		m.anchors[id] = true
	}
	for _, target := range targets {
		name := strings.ToLower(cmp.Or(target.Document, m.name))
		if u.linked[name] == nil {
			u.linked[name] = markup.Names{}
		}
		u.linked[name][target.ID] = true
	}
	m.references = len(ids) + len(targets)
	return nil
}

func (u *cnxmlUpload) addPages() {
	for _, m := range u.modules {
		if m.theirs == nil && !u.stopped() {
			work := u.readPage(m)
			u.addWork(work, u.files.shown(m.file), nil)
		}
	}
}

func (u *cnxmlUpload) readPage(m *cnxmlModule) content.Work {
	defer memory.Step(u.ctx)()
	work := content.Work{Kind: content.Page, UUID: m.id, Source: m.name, StatedLegacyID: m.legacyID, Metadata: m.metadata()}
	module, err := readAs(u, m.file, cnxml.ReadModule)
	if u.fail(err); err != nil {
		return work
	}
	name, converted, root := u.files.shown(m.file), module.Convert(u.linked[strings.ToLower(m.name)]), element("html")
	u.repeated.addLosses(name, converted.Losses)
	root.Append(converted.Body)
	p := u.newPage(epub.File{Path: name}, root)
	p.rewriteHead(work.Metadata)
	l := &cnxmlLinker{cnxmlUpload: u, file: m.file, module: m}
	markup.Relink(p.root, l.resolve)
	if m.title = u.treeTitle(name, converted.Title); converted.Abstract != nil {
		work.Metadata.Summary = summaryOf(converted.Abstract)
	}
	work.Body, work.Resources = u.stageBody(p.root), namedResources(append(l.assets, u.stageSource(m.file, moduleFile)))
	return work
}

// metadata takes from the book what the module leaves out or merely repeats, so
// that the upload's form and a correction of the book reach it.
func (m *cnxmlModule) metadata() content.Metadata {
	own, book := m.stated, m.book.work.Metadata
	own.Credits, book.Credits = maps.Clone(own.Credits), content.WithoutORCIDs(book.Credits)
	for _, f := range []content.Field{content.AuthorField, content.LicenseField, content.LanguageField} {
		if text := own.Text(f); text == "" || text == m.book.stated.Text(f) {
			own.Copy(f, book)
		}
	}
	own.Created = cmp.Or(own.Created, book.Created)
	return own
}

// summaryOf copies a cleaned abstract without its ids, as it is shown beside its page.
func summaryOf(abstract *xmltree.Node) string {
	summary := abstract.Clone()
	for n := range summary.Descendants() {
		n.RemoveAttr("id")
	}
	return storable(strings.TrimSpace(markup.CleanInline(xmltree.Inner(summary))))
}
