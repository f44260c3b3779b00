package intake

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/archive"
	"pressmark/domain/ident"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

// cnxmlLinker resolves the references in one module or collection.
type cnxmlLinker struct {
	*cnxmlUpload
	file   File
	module *cnxmlModule // nil in a collection
	assets []*asset
}

// documentPath matches a link to a document or to one of its files: as a
// converted page has it, and as it was on CNX's site.
var documentPath = regexp.MustCompile(`^/(?:contents?/)?([^/@#?]+)(?:@[^/#]*|/latest|/1\.\d+)?(?:/([^#]*))?(?:#|$)`)

func (l *cnxmlLinker) resolve(ref markup.Reference) string {
	url := markup.NormalizeURL(ref.URL)
	if markup.IsExternal(url) {
		return ref.URL
	}
	target := l.follow(ref, url)
	if target == "" {
		l.warnAt(ref, "%q leads to nothing in the book, and was dropped", strings.TrimPrefix(url, "/"))
		dropPlayer(ref.Element)
	}
	return target
}

// dropPlayer leaves only the fallback of a player that has lost its file.
func dropPlayer(source *xmltree.Node) {
	if source != nil && source.Local == "source" && source.Parent.Attr("controls") != "" {
		source.Parent.RemoveAttr("controls")
		source.Local, source.Parent.Local = "span", "span"
	}
}

func (l *cnxmlLinker) warnAt(ref markup.Reference, format, url string) {
	line := 0
	for n := ref.Element; n != nil && line == 0; n = n.Parent {
		line = int(n.Line)
	}
	l.repeated.add(l.files.shown(l.file), line, fmt.Sprintf(format, shorten(url, maxGuessedTitle)))
}

func (l *cnxmlLinker) follow(ref markup.Reference, url string) string {
	if strings.HasPrefix(url, "#") {
		l.checkAnchor(ref, l.module, url)
		return url
	}
	match := documentPath.FindStringSubmatch(url)
	if match == nil {
		return l.fileAt(l.file, url)
	}
	name, file := strings.ToLower(match[1]), match[2]
	switch m := l.byName[name]; {
	case m != nil && file != "":
		return l.fileAt(m.file, file+fragmentOf(url))
	case file != "" || ref.Use != markup.Link:
		return ""
	case m != nil:
		l.checkAnchor(ref, m, url)
		return "/contents/" + m.id.String() + fragmentOf(url)
	}
	if id := l.otherWork(name); id != uuid.Nil {
		return "/contents/" + id.String() + fragmentOf(url)
	}
	return ""
}

func (l *cnxmlLinker) fileAt(base File, url string) string {
	file, found := l.locate(base, url)
	if !found {
		return ""
	}
	a := l.stageOnce(file)
	l.assets = append(l.assets, a)
	if strings.Contains(file.Name, "#") {
		return "/resources/" + a.SHA1
	}
	return "/resources/" + a.SHA1 + fragmentOf(url)
}

func (l *cnxmlLinker) checkAnchor(ref markup.Reference, target *cnxmlModule, url string) {
	madeUp := ref.Element != nil && ref.Element.Attr("role") == "doc-noteref"
	if id := idOf(url); id != "" && target != nil && !target.anchors[id] && ref.Use == markup.Link && !madeUp {
		l.warnAt(ref, "%q leads to the top of its page, which has no such id", strings.TrimPrefix(url, "/"))
	}
}

// otherWork finds a work of the upload, or a published one that the publisher may read.
func (u *cnxmlUpload) otherWork(name string) uuid.UUID {
	id, known := u.works[name]
	if known {
		return id
	}
	if stated, err := ident.ParseUUID(name); err != nil {
		id = u.publishedAs(name)
	} else if u.readable(ident.Ident{UUID: stated}) != nil {
		id = stated
	}
	u.works[strings.Clone(name)] = id
	return id
}

// publishedAs passes over a work that only happens to have been given the number here.
func (u *cnxmlUpload) publishedAs(contentID string) uuid.UUID {
	legacy, ok := archive.ParseLegacyID(contentID)
	if !ok {
		return uuid.Nil
	}
	for _, id := range []uuid.UUID{u.legacyOwners(legacy)[legacy], exportedID(contentID, true)} {
		if work := u.readable(ident.Ident{UUID: id}); work != nil && work.StatedLegacyID == legacy.Number {
			return id
		}
	}
	return uuid.Nil
}
