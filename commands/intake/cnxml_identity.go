package intake

import (
	"cmp"
	"context"
	"encoding/json"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
)

// Legacy is a Known that also knows the legacy ids.
type Legacy interface {
	// LegacyOwners finds the works that have these ids, whoever may read them.
	LegacyOwners(ctx context.Context, ids []archive.LegacyID) (map[archive.LegacyID]uuid.UUID, error)
}

// derivedIDs is the namespace of the uuids for sources that state none.
var derivedIDs = uuid.MustParse("c5d0b7a4-2f6e-4c1b-8e53-91a7d3f0b628")

// identify gives each book and module its uuid, and the legacy id that it may keep.
func (u *cnxmlUpload) identify() {
	owners := map[uuid.UUID]string{}
	claim := func(id uuid.UUID, file File) {
		if other := owners[id]; other != "" {
			u.invalid("%s and %s both have the uuid %s", other, u.files.shown(file), id)
		}
		owners[id], u.works[id.String()] = u.files.shown(file), id
	}
	for _, b := range u.books {
		u.identifyBook(b)
		claim(b.work.UUID, b.file)
		u.works[strings.ToLower(b.ContentID)] = b.work.UUID
	}
	var ids []uuid.UUID
	for _, m := range u.modules {
		m.id = cmp.Or(u.statedUUID(m.file, m.statedUUID), exportedID(m.name, m.exported), pageID(m.book.work.UUID, m.name))
		ids = append(ids, m.id)
	}
	u.loadClaims(ids...)
	for _, m := range u.modules {
		u.settleForeign(m)
		claim(m.id, m.file)
	}
	u.keepLegacyIDs()
}

// exportedID is the same in every upload for what CNX knew by one id, so books share its page.
func exportedID(contentID string, exported bool) uuid.UUID {
	if !exported || contentID == "" {
		return uuid.Nil
	}
	return ident.Child(derivedIDs, strings.ToLower(contentID))
}

func (u *cnxmlUpload) identifyBook(b *cnxmlBook) {
	stated, replaces := u.statedUUID(b.file, b.UUID), u.opts.Replaces
	if replaces != uuid.Nil && replaces != stated && (stated != uuid.Nil || len(u.books) > 1) {
		u.warn(u.name, "the field replaces was ignored. It is for one collection that states no uuid.")
		replaces = uuid.Nil
	}
	personal := ident.Child(derivedIDs, u.submission.Publisher.User+"\n"+strings.ToLower(cmp.Or(b.ContentID, b.Slug, b.Title)))
	id := cmp.Or(stated, replaces, exportedID(b.ContentID, b.Exported), personal)
	u.loadClaims(id, personal)
	switch claim, inUse := u.claims[id]; {
	case stated != uuid.Nil:
	case id == replaces && !inUse:
		b.problems = append(b.problems, publication.InvalidMetadata("replaces", id.String(), "There is no such book."))
	case id != replaces && id != personal && inUse && !claim.MayPublish && !claim.Withdrawn:
		u.warn(b.name, "someone else has published %s, so this is a separate book", b.ContentID)
		id = personal
	}
	b.work.UUID = id
}

// statedUUID is the one in a source, else in the metadata.json that CNX's tools put beside it.
func (u *cnxmlUpload) statedUUID(file File, text string) uuid.UUID {
	if beside, found := u.files.beside(file, "metadata.json"); found && text == "" {
		const longest = 1 << 20
		var fetched struct{ ID string }
		if json.Unmarshal(beside.Start(longest), &fetched) != nil {
			u.repeated.add(u.files.shown(beside), 0, "it is no JSON with a uuid, and was ignored")
		}
		file, text = beside, fetched.ID
	}
	id, err := uuid.Parse(text)
	if text != "" && (err != nil || id == uuid.Nil) {
		u.invalid("%s: %q is not a uuid", u.files.shown(file), shorten(text, maxGuessedTitle))
	}
	return id
}

// settleForeign handles a module whose page the publisher may not publish. If that has the same
// source, the book holds it. Otherwise a module that states no uuid becomes a copy, and any other is refused.
func (u *cnxmlUpload) settleForeign(m *cnxmlModule) {
	if claim, inUse := u.claims[m.id]; !inUse || claim.MayPublish || claim.Withdrawn {
		return
	}
	source, err := hashFile(m.file.Open)
	u.fail(err)
	if head := u.head(m.id); head != nil && head.Kind == content.Page {
		if theirs, _ := head.File(moduleFile); theirs.Blob == source.Blob {
			u.repeated.add(u.files.shown(m.file), 0, "someone else has published the module, so the book holds their page, with their files")
			m.theirs = head
			return
		}
	}
	if m.id == exportedID(m.name, m.exported) {
		u.repeated.add(u.files.shown(m.file), 0, "someone else has published another text of the module, so this is a separate page")
		m.id = pageID(m.book.work.UUID, m.name)
		u.loadClaims(m.id)
	}
}

// head is the newest version of a work whose claim is loaded, or nil.
func (u *cnxmlUpload) head(id uuid.UUID) *content.Published {
	if _, inUse := u.claims[id]; !inUse {
		return nil
	}
	return u.readable(ident.Ident{UUID: id})
}

// keepLegacyIDs asks for each work's legacy id, and warns where a new work will get another.
func (u *cnxmlUpload) keepLegacyIDs() {
	type asker struct {
		work uuid.UUID
		file File
	}
	var ids []archive.LegacyID
	var askers []asker
	ask := func(kind content.Kind, contentID string, a asker) int64 {
		id, ok := archive.ParseLegacyID(contentID)
		if ok = ok && id.Kind == kind; !ok {
			id = archive.LegacyID{}
		}
		if contentID != "" && u.claims[a.work].Kind == "" {
			ids, askers = append(ids, id), append(askers, a)
		}
		return id.Number
	}
	for _, b := range u.books {
		b.work.StatedLegacyID = ask(content.Book, b.ContentID, asker{b.work.UUID, b.file})
	}
	for _, m := range u.modules {
		m.legacyID = ask(content.Page, m.name, asker{m.id, m.file})
	}
	owners := u.legacyOwners(ids...)
	for i, id := range ids {
		if name := u.files.shown(askers[i].file); id.Number == 0 {
			u.repeated.add(name, 0, "its id is not one that CNX gave out, such as m123 or col123, so it gets a new legacy id")
		} else if owners[id] != uuid.Nil {
			u.repeated.add(name, 0, "another work here has its legacy id, so it gets a new one")
		}
	}
}

func (u *cnxmlUpload) legacyOwners(ids ...archive.LegacyID) map[archive.LegacyID]uuid.UUID {
	known, ok := u.known.(Legacy)
	if !ok || u.stopped() {
		return nil
	}
	owners, err := known.LegacyOwners(u.ctx, ids)
	u.fail(err)
	return owners
}
