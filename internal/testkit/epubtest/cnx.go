package epubtest

import (
	"cmp"
	"fmt"
)

// Omit, as a field of Metadata that has a default, leaves the field out.
const Omit = "-"

// Metadata describes a book or a page in the CNX format. People are usernames.
type Metadata struct {
	ID          string // a uuid; if empty, the server chooses
	Title       string
	Summary     string   // markup; "A summary." if empty
	License     string   // CC BY 4.0 if empty
	Language    string   // "en" if empty
	Authors     []string // the publisher if nil
	Publishers  []string // the publisher if nil
	Holders     []string // of the copyright
	Editors     []string
	Translators []string
	Subjects    []string
	Keywords    []string
	DerivedFrom string // "uuid" or "uuid@version"
	PrintStyle  string
	Extra       string // further markup for the metadata block
}

// Node is a chapter if it has Children, a pointer if it has a Pointer, and
// else a page. The Nth page or pointer is the file "contents/N.xhtml".
type Node struct {
	Metadata
	Body     string // markup; files are at "../resources/NAME"
	Label    string // the title in the book, if it is not Title
	Pointer  string // "uuid" or "uuid@version"
	Children []Node
}

// Page makes a page. An empty id leaves it to the server.
func Page(id, title, body string) Node {
	return Node{Metadata: Metadata{ID: id, Title: title}, Body: body}
}

// Chapter makes a chapter.
func Chapter(title string, children ...Node) Node {
	return Node{Metadata: Metadata{Title: title}, Children: children}
}

// Pointer places a published page in a book.
func Pointer(target, title string) Node {
	return Node{Metadata: Metadata{Title: title}, Pointer: target}
}

// CNX describes an upload in the CNX format. Its package is "book.opf" and its
// navigation document "contents/book.xhtml".
type CNX struct {
	Metadata
	Publisher string
	Message   string // "A message" if empty
	Loose     bool   // publishes the pages without a book
	Contents  []Node
	Files     Files // for pages to refer to
	BookFiles Files // such as "ruleset.css"
}

// Bytes is the EPUB file.
func (c CNX) Bytes() []byte { return c.Unpacked().Zip() }

// Unpacked gives the files, for a test to change before it zips them.
func (c CNX) Unpacked() Files {
	b := cnxBuilder{publisher: c.Publisher, files: container("book.opf")}
	c.Title = cmp.Or(c.Title, "A Book")
	if c.Loose {
		c.Extra += `<span data-type="binding" data-value="translucent"/>`
	}
	c.Extra += `<div data-type="resources"><ul>` + each(`<li><a href="%[1]s">%[1]s</a></li>`, c.BookFiles.names()) + "</ul></div>"
	b.files["contents/book.xhtml"] = b.document(c.Metadata, `<nav id="toc">`+navList(b.entries(c.Contents))+"</nav>")
	b.manifest += `<item href="contents/book.xhtml" media-type="application/xhtml+xml" properties="nav"/>`
	for _, files := range []Files{c.Files, c.BookFiles} {
		for _, name := range files.names() {
			b.add("resources/"+name, mediaType(name), files[name])
		}
	}
	metadata := tag("<dc:creator>%s</dc:creator>", c.Publisher) +
		tag(`<meta property="publicationMessage">%s</meta>`, cmp.Or(c.Message, "A message"))
	b.files["book.opf"] = packageDocument("3.0", metadata, b.manifest, "")
	return b.files
}

type cnxBuilder struct {
	publisher string
	files     Files
	manifest  string
	pages     int
}

func (b *cnxBuilder) add(name, mediaType, content string) {
	b.files[name] = content
	b.manifest += tag(`<item href="%s" media-type="%s"/>`+"\n", href(name), mediaType)
}

func (b *cnxBuilder) entries(nodes []Node) []Entry {
	var entries []Entry
	for _, n := range nodes {
		entry := Entry{Title: cmp.Or(n.Label, n.Title), Children: b.entries(n.Children)}
		if len(n.Children) == 0 {
			b.pages++
			entry.Href = fmt.Sprint(b.pages, ".xhtml")
			if n.Pointer != "" {
				n.ID, n.Extra = n.Pointer, `<span data-type="document" data-value="pointer"/>`
			}
			b.add("contents/"+entry.Href, "application/xhtml+xml", b.document(n.Metadata, n.Body))
		}
		entries = append(entries, entry)
	}
	return entries
}

func (b *cnxBuilder) document(m Metadata, body string) string {
	block := `<h1 data-type="document-title">` + tag("%s", m.Title) + "</h1>" +
		tag(`<span data-type="cnx-archive-uri" data-value="%s"/>`, m.ID) +
		people("author", b.orPublisher(m.Authors)) + people("publisher", b.orPublisher(m.Publishers)) +
		people("copyright-holder", m.Holders) + people("editor", m.Editors) + people("translator", m.Translators) +
		tag(`<a data-type="license" href="%s">Licence</a>`, orDefault(m.License, "http://creativecommons.org/licenses/by/4.0/")) +
		`<div data-type="description">` + orDefault(m.Summary, "A summary.") + "</div>" +
		each(`<div data-type="subject">%s</div>`, m.Subjects) + each(`<div data-type="keyword">%s</div>`, m.Keywords) +
		tag(`<a data-type="derived-from" href="https://example.org/contents/%s">Source</a>`, m.DerivedFrom) +
		tag(`<span data-type="print-style">%s</span>`, m.PrintStyle) + m.Extra
	head := tag("<title>%s</title>", m.Title) + `<meta itemprop="dateCreated" content="2020-01-02T03:04:05Z"/>`
	return document(tag(` lang="%s"`, orDefault(m.Language, "en")), head, `<div data-type="metadata">`+block+"</div>"+body)
}

func (b *cnxBuilder) orPublisher(users []string) []string {
	if users == nil {
		return []string{b.publisher}
	}
	return users
}

func people(role string, users []string) string {
	return each(`<span id="`+role+`-%[1]s" data-type="`+role+`"><a href="%[1]s" data-type="cnx-id">%[1]s</a></span>`, users)
}

func orDefault(value, usual string) string {
	if value == Omit {
		return ""
	}
	return cmp.Or(value, usual)
}
