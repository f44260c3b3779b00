package intake

import (
	"path"
	"regexp"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/ident"
	"pressmark/internal/format/epub"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/zipfile"
)

// linkScope holds everything that a reference in one package can point to.
type linkScope struct {
	*reading
	pkg *epub.Package
	// pages gives the work that a file becomes.
	pages map[*zipfile.Entry]uuid.UUID
	// uploaded holds the id of every work in the upload.
	uploaded map[uuid.UUID]bool
	// byName finds an item by its base name, as the CNX format allows. It holds
	// nil for a name that several have.
	byName map[string]*epub.Item
}

// linker resolves the references in one file.
type linker struct {
	*linkScope
	base  epub.File
	depth int
	// onDeadReference, if set, takes a dead reference and reports whether that refuses
	// the upload. Any other is a warning.
	onDeadReference func(markup.Reference) bool

	dependencies []*asset
	anchors      []anchor
}

// anchor is a link to a place inside a page.
type anchor struct {
	from, href string
	page       uuid.UUID
	id         string
}

func (l *linker) resolve(ref markup.Reference) string {
	url := markup.NormalizeURL(ref.URL)
	if strings.HasPrefix(url, "#") && ref.Use == markup.Link {
		l.noteAnchor(l.pages[l.base.Entry], url)
	}
	if markup.IsExternal(url) || strings.HasPrefix(url, "#") {
		return ref.URL
	}
	target, found := l.follow(url, ref.Use)
	if !found && (l.onDeadReference == nil || !l.onDeadReference(ref)) {
		l.warn(l.base.Path, "%q leads to nothing in the book, and was dropped", ref.URL)
	}
	return target
}

func (l *linker) follow(url string, use markup.Use) (target string, found bool) {
	item := l.locate(l.base, url)
	if item == nil {
		target = l.followPublished(url, use)
		return target, target != ""
	}
	fragment := fragmentOf(url)
	if strings.Contains(item.Path, "#") {
		fragment = ""
	}
	page, isPage := l.pages[item.Entry]
	switch {
	case isPage && use == markup.Link:
		l.noteAnchor(page, url)
		return "/contents/" + page.String() + fragment, true
	case item.Entry == l.base.Entry && fragment != "":
		return fragment, true
	case isDocument(item) && l.submission.Ordinary, isDocument(item) && isPage:
		return "", false
	}
	return l.addDependency(l.asset(item, use), fragment), true
}

// locate finds the file that a reference in base names, or nil. The CNX format
// knows only the files in its manifest.
func (s *linkScope) locate(base epub.File, url string) *epub.Item {
	file := s.container.Locate(base.Path, url)
	switch listed := s.pkg.Listed(file); {
	case listed != nil:
		return listed
	case file.Entry != nil && (s.submission.Ordinary || s.pages[file.Entry] != uuid.Nil):
		return s.pkg.Describe(file)
	case strings.HasPrefix(url, "/"):
		return nil
	}
	return s.byName[path.Base(file.Path)]
}

var (
	contentsPath = regexp.MustCompile(`^/contents/([0-9a-fA-F-]{36})(@[^/:?#]*)?(?:\.html|\.xhtml|\.json)?(?:[/:?#]|$)`)
	resourcePath = regexp.MustCompile(`^/resources/([0-9a-fA-F]{40})(?:[/?#]|$)`)
)

func (l *linker) followPublished(url string, use markup.Use) string {
	if match := resourcePath.FindStringSubmatch(url); match != nil {
		return l.addDependency(l.storedAsset(match[1]), fragmentOf(url))
	}
	match := contentsPath.FindStringSubmatch(url)
	if match == nil || use != markup.Link {
		return ""
	}
	if id, err := ident.ParseUUID(match[1]); err == nil && l.uploaded[id] && !strings.HasSuffix(match[0], ":") {
		return "/contents/" + id.String() + fragmentOf(url)
	}
	if id, err := ident.Parse(match[1] + match[2]); err == nil && l.readable(id) != nil {
		return url
	}
	return ""
}

func (l *linker) addDependency(a *asset, fragment string) string {
	if a == nil {
		return ""
	}
	l.dependencies = append(l.dependencies, a)
	return "/resources/" + a.SHA1 + fragment
}

func (l *linker) noteAnchor(page uuid.UUID, url string) {
	if id := idOf(url); id != "" && l.submission.Ordinary {
		l.anchors = append(l.anchors, anchor{from: l.base.Path, href: storable(url), page: page, id: id})
	}
}

// fragmentOf is the fragment of a URL with its "#", or empty.
func fragmentOf(url string) string {
	if _, fragment, _ := strings.Cut(url, "#"); fragment != "" {
		return "#" + fragment
	}
	return ""
}

// idOf is the id that the fragment of a URL names.
func idOf(url string) string {
	_, fragment, _ := strings.Cut(url, "#")
	return storable(epub.Unescape(strings.TrimSpace(fragment)))
}

func isDocument(item *epub.Item) bool {
	return item.MediaType == epub.XHTML || item.MediaType == "text/html" || item.MediaType == "text/x-oeb1-document"
}
