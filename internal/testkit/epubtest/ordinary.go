package epubtest

import (
	"cmp"
	"fmt"
	"net/url"
)

// Ordinary describes an EPUB as any program writes it. Its files are under
// "OEBPS/", beside "content.opf" and "nav.xhtml" or "toc.ncx".
type Ordinary struct {
	Identifier string // "urn:example:book" if empty
	Title      string // "A Book" if empty
	Language   string // "en" if empty
	Creators   []string
	Rights     string
	Metadata   string // further markup for the package's metadata
	EPUB2      bool
	Spine      []Item
	Contents   []Entry // if nil, one entry for each item with a title
	Files      Files   // images, style sheets and the like
}

// Item is a page of an ordinary EPUB.
type Item struct {
	Path       string // "text/N.xhtml" if empty, counting from 1
	Title      string
	Head, Body string // markup
}

// Entry is a line in the table of contents.
type Entry struct {
	Title, Href string
	Children    []Entry
}

// Bytes is the EPUB file.
func (o Ordinary) Bytes() []byte { return o.Unpacked().Zip() }

// Unpacked gives the files, for a test to change before it zips them.
func (o Ordinary) Unpacked() Files {
	files := container("OEBPS/content.opf")
	var manifest, spine string
	var contents []Entry
	for i, item := range o.Spine {
		id, name := fmt.Sprint("page", i+1), cmp.Or(item.Path, fmt.Sprintf("text/%d.xhtml", i+1))
		files["OEBPS/"+name] = document("", tag("<title>%s</title>", item.Title)+item.Head, item.Body)
		manifest += tag(`<item id="%s" href="%s" media-type="application/xhtml+xml"/>`+"\n", id, href(name))
		spine += tag(`<itemref idref="%s"/>`, id)
		if item.Title != "" {
			contents = append(contents, Entry{Title: item.Title, Href: href(name)})
		}
	}
	for i, name := range o.Files.names() {
		files["OEBPS/"+name] = o.Files[name]
		manifest += tag(`<item id="%s" href="%s" media-type="%s"/>`+"\n", fmt.Sprint("file", i+1), href(name), mediaType(name))
	}
	if o.Contents != nil {
		contents = o.Contents
	}
	o.addPackage(files, manifest, spine, contents)
	return files
}

func (o Ordinary) addPackage(files Files, manifest, spine string, contents []Entry) {
	metadata := tag(`<dc:identifier id="id">%s</dc:identifier>`, cmp.Or(o.Identifier, "urn:example:book")) +
		tag("<dc:title>%s</dc:title>", cmp.Or(o.Title, "A Book")) +
		tag("<dc:language>%s</dc:language>", cmp.Or(o.Language, "en")) +
		each("<dc:creator>%s</dc:creator>", o.Creators) + tag("<dc:rights>%s</dc:rights>", o.Rights) + o.Metadata
	if o.EPUB2 {
		manifest += `<item id="ncx" href="toc.ncx" media-type="application/x-dtbncx+xml"/>`
		files["OEBPS/content.opf"] = packageDocument("2.0", metadata, manifest, `<spine toc="ncx">`+spine+"</spine>")
		files["OEBPS/toc.ncx"] = `<ncx xmlns="http://www.daisy.org/z3986/2005/ncx/"><navMap>` + navPoints(contents) + "</navMap></ncx>"
		return
	}
	metadata += `<meta property="dcterms:modified">2020-01-01T00:00:00Z</meta>`
	manifest += `<item id="nav" href="nav.xhtml" media-type="application/xhtml+xml" properties="nav"/>`
	files["OEBPS/content.opf"] = packageDocument("3.0", metadata, manifest, "<spine>"+spine+"</spine>")
	files["OEBPS/nav.xhtml"] = document("", "<title>Contents</title>", `<nav epub:type="toc">`+navList(contents)+"</nav>")
}

func href(name string) string { return (&url.URL{Path: name}).EscapedPath() }

func navList(entries []Entry) string {
	if len(entries) == 0 {
		return ""
	}
	list := "<ol>"
	for _, e := range entries {
		label := cmp.Or(tag(`<a href="%s">%s</a>`, e.Href, e.Title), tag("<span>%s</span>", e.Title))
		list += "<li>" + label + navList(e.Children) + "</li>"
	}
	return list + "</ol>"
}

func navPoints(entries []Entry) (points string) {
	for _, e := range entries {
		points += "<navPoint>" + tag("<navLabel><text>%s</text></navLabel>", e.Title) +
			tag(`<content src="%s"/>`, e.Href) + navPoints(e.Children) + "</navPoint>"
	}
	return points
}
