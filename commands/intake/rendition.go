package intake

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/internal/format/epub"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/memory"
)

// bookProperties gives the values that each property may have. The export makes a
// page's rendition:layout from its viewport.
var bookProperties = markup.PatternsByName(map[string]string{
	"rendition:orientation": `landscape|portrait|auto`,
	"rendition:spread":      `none|landscape|both|auto`,
	"rendition:flow":        `paginated|scrolled-continuous|scrolled-doc|auto`,
	"media:active-class media:playback-active-class": `[-\w]{1,100}`,
	"media:narrator": `.{1,200}`,
})

// pageProperty has a group for each kind of property, of which a page may have one.
var pageProperty = regexp.MustCompile(`^(?:(page-spread-(?:left|right)|rendition:page-spread-(?:left|right|center))|` +
	`(rendition:spread-(?:none|landscape|both|auto))|(rendition:orientation-(?:landscape|portrait|auto))|` +
	`(rendition:flow-(?:paginated|scrolled-continuous|scrolled-doc|auto))|(rendition:align-x-center))$`)

// readRendition keeps what only reading systems use, for the export. It returns the files of the narration.
func (o *ordinary) readRendition(head *content.Published) []*asset {
	if o.stopped() || o.predatesRenditions(head) {
		return nil
	}
	r := content.Rendition{
		Properties: o.renditionProperties(), Pages: map[uuid.UUID]content.PageRendition{},
		PageList: o.resolveMarks(o.marks.PageList, "page number"), Landmarks: o.resolveMarks(o.marks.Landmarks, ""),
	}
	var files []*asset
	for _, item := range o.spine {
		page := content.PageRendition{NonLinear: item.ref.NonLinear, Properties: pageProperties(item.ref.Properties)}
		if overlay := o.readOverlay(item); overlay != nil {
			page.Overlay, page.Duration, files = overlay.SHA1, item.Overlay.Duration, append(files, overlay)
		}
		if page.NonLinear || page.Properties != nil || page.Overlay != "" {
			r.Pages[item.id] = page
		}
	}
	if !r.IsZero() {
		o.book.Rendition = r
	}
	o.warnOfWhatIsLeft()
	return files
}

// predatesRenditions finds the very file of a version that was stored without its rendition, so that it stays an identical upload.
func (o *ordinary) predatesRenditions(head *content.Published) bool {
	if head == nil || head.Original == nil || !head.Rendition.IsZero() || head.Original.Size != o.container.part.Content.Size() {
		return false
	}
	file, err := hashFile(reopen(o.container.part.Content))
	o.fail(err)
	return file.Blob == head.Original.Blob
}

func (o *ordinary) renditionProperties() (properties [][2]string) {
	seen := markup.Names{}
	for _, s := range o.pkg.Metadata {
		value := oneLine(s.Value)
		if s.Name == "rendition:spread" && value == "portrait" { // which EPUB 3.2 replaces
			value = "both"
		}
		if valid := bookProperties[s.Name]; valid != nil && valid.MatchString(value) && (!seen[s.Name] || s.Name == "media:narrator") {
			seen[s.Name], properties = true, append(properties, [2]string{s.Name, value})
		}
	}
	return properties
}

func pageProperties(stated []string) (kept []string) {
	seen := map[int]bool{}
	for _, property := range stated {
		property = strings.Replace(property, "spread-portrait", "spread-both", 1)
		if groups := pageProperty.FindStringSubmatch(property); groups != nil {
			if kind := slices.Index(groups[1:], property); !seen[kind] {
				seen[kind], kept = true, append(kept, property)
			}
		}
	}
	return kept
}

// resolveMarks warns of a mark that leads nowhere if it has a name for it. A
// landmark often leads to the table of contents, which the export makes anew.
func (o *ordinary) resolveMarks(marks []epub.Mark, name string) (resolved []content.Mark) {
	for _, m := range marks {
		label := shorten(oneLine(m.Label), maxGuessedTitle)
		if page := o.tocTarget(m.Base, m.Href); page != nil && label != "" {
			resolved = append(resolved, content.Mark{Label: label, Type: m.Type, Page: page.id, Fragment: o.field(m.Base, "fragment", idOf(m.Href))})
		} else if name != "" {
			o.warn(m.Base, "the %s %q leads to %q, which is not in the spine", name, label, m.Href)
		}
	}
	return resolved
}

// readOverlay stages the clips that narrate a page, with their audio. It is nil if there are none.
func (o *ordinary) readOverlay(item *spineItem) *asset {
	if item.Overlay == nil || o.stopped() {
		return nil
	}
	defer memory.Step(o.ctx)()
	l := &linker{linkScope: o.linkScope, base: item.Overlay.File}
	root, err := o.container.Parse(l.base)
	if err != nil {
		root = new(xmltree.Node)
	}
	warnings := len(o.warned)
	clips := epub.RelinkClips(epub.ReadOverlay(root), func(text string) string {
		if o.byEntry[o.container.Locate(l.base.Path, text).Entry] != item { // one overlay may narrate several pages
			return ""
		}
		return cmp.Or(fragmentOf(text), "#")
	}, l.narration)
	if clips == nil {
		if len(o.warned) == warnings {
			o.warn(item.Path, "its media overlay %s cannot be used, so the EPUB export does not read the page aloud", l.base.Path)
		}
		return nil
	}
	l.base.Path = strings.TrimSuffix(item.Path, path.Ext(item.Path)) + ".smil"
	return l.rewritten(epub.Overlay(clips), epub.SMIL)
}

func (l *linker) narration(address string) string {
	item := l.locate(l.base, address)
	if markup.IsExternal(address) || item == nil || item.MediaType != "audio/mpeg" && item.MediaType != "audio/mp4" {
		l.warn(l.base.Path, "%q is no MP3 or MP4 audio in the book, so the EPUB export does not play it", address)
		return ""
	}
	return l.addDependency(l.verbatim(item), "")
}

func (o *ordinary) warnOfWhatIsLeft() {
	const kept = "%s is not published; it stays in the uploaded file"
	for _, other := range o.container.Packages[1:] {
		o.warn(other.Path, kept, "this further rendition")
	}
	for _, name := range o.pkg.Unread {
		o.warn(o.pkg.Path, kept, "<"+name+">")
	}
	for _, list := range o.marks.Others {
		if nav := o.pkg.Nav(); o.byEntry[nav.Entry] == nil {
			o.warn(nav.Path, kept, `the list "`+list+`"`)
		}
	}
}
