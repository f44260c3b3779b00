package xmltree

import (
	"bytes"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	declaration = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"
	htmlDoctype = "<!DOCTYPE html>\n"
	flushSize   = 64 << 10
)

// Document returns root as a whole UTF-8 file.
func Document(root *Node) []byte {
	var w writer
	w.document(root)
	return w.out
}

// Write sends the bytes of Document to a stream without holding them all.
func Write(to io.Writer, root *Node) error {
	w := writer{stream: to}
	w.document(root)
	w.flush()
	return w.err
}

// Outer returns n and its content as markup for an XHTML page, without its tail.
func Outer(n *Node) string {
	var w writer
	w.node(n, XHTML)
	return string(w.out)
}

// Inner returns the content of n as markup for an XHTML page.
func Inner(n *Node) string {
	var w writer
	w.content(n, XHTML)
	return string(w.out)
}

type writer struct {
	out    []byte
	stream io.Writer
	err    error

	rootSpace string // goes without a prefix, like the namespaces of HTML
	prefixes  scope  // by namespace
	inRawText bool
}

func (w *writer) add(text string) { w.out = append(w.out, text...) }

func (w *writer) flush() {
	if w.err == nil {
		_, w.err = w.stream.Write(w.out)
	}
	w.out = w.out[:0]
}

func (w *writer) document(root *Node) {
	w.rootSpace = root.Space
	w.add(declaration)
	if root.Is(XHTML, "html") {
		w.add(htmlDoctype)
	}
	w.node(root, "")
	w.add("\n")
}

// node writes n where inherited is the default namespace.
func (w *writer) node(n *Node, inherited string) {
	switch n.Kind {
	case Element:
		w.element(n, inherited)
	case Comment:
		w.add("<!--" + safeComment(n.Head, w.inRawText) + "-->")
	case ProcInst:
		w.add("<?" + n.Local + " " + instructionEscaper.Replace(n.Head) + "?>")
	}
}

func (w *writer) content(n *Node, inherited string) {
	w.out = appendEscaped(w.out, n.Head, &textEscapes)
	for c := n.FirstChild; c != nil; c = c.Next {
		w.node(c, inherited)
		w.out = appendEscaped(w.out, c.Tail, &textEscapes)
		if w.stream != nil && len(w.out) > flushSize {
			w.flush()
		}
	}
}

func (w *writer) element(n *Node, inherited string) {
	outer, wasRaw := w.prefixes.depth(), w.inRawText
	name, inherited := w.startTag(n, inherited)
	if n.FirstChild == nil && n.Head == "" && isVoid(n) {
		w.add("/>")
	} else {
		w.add(">")
		w.inRawText = wasRaw || isRawText(n.Local)
		w.content(n, inherited)
		w.add("</")
		w.add(name)
		w.add(">")
	}
	w.prefixes.unwind(outer)
	w.inRawText = wasRaw
}

// startTag writes all but the closing bracket. It returns the element's name
// and the default namespace inside it.
func (w *writer) startTag(n *Node, inherited string) (name, inside string) {
	outer := w.prefixes.depth()
	name, inside = n.Local, n.Space
	if !w.unprefixed(n.Space) {
		// With its prefix, an HTML parser cannot take it for one of its own.
		name, inside = w.qualify(n.Space, n.Local), inherited
	}
	w.add("<")
	w.add(name)
	if inside != inherited {
		w.attribute("xmlns", inside)
	}
	for _, a := range n.Attrs {
		w.attribute(w.qualify(a.Space, a.Local), a.Value)
	}
	for _, declared := range w.prefixes.shadowed[outer:] {
		w.attribute("xmlns:"+w.prefixes.get(declared.key), declared.key)
	}
	return name, inside
}

func (w *writer) unprefixed(space string) bool {
	return space == XHTML || space == MathML || space == SVG || space == "" || space == w.rootSpace && space != XML
}

// qualify returns a name with its prefix, which it binds if need be.
func (w *writer) qualify(space, local string) string {
	if space == "" {
		return local
	}
	if space == XML {
		return "xml:" + local
	}
	prefix := w.prefixes.get(space)
	if prefix == "" {
		if prefix = usualPrefixes[space]; prefix == "" {
			prefix = "ns" + strconv.Itoa(w.prefixes.depth()+1)
		}
		w.prefixes.bind(space, prefix)
	}
	return prefix + ":" + local
}

func (w *writer) attribute(name, value string) {
	w.add(" ")
	w.add(name)
	w.add(`="`)
	w.out = appendEscaped(w.out, value, &attributeEscapes)
	w.add(`"`)
}

func isVoid(n *Node) bool {
	switch n.Local {
	case "area", "base", "br", "col", "command", "embed", "hr", "img", "input",
		"keygen", "link", "meta", "param", "source", "track", "wbr":
		return n.Space == XHTML || n.Space == ""
	}
	return false
}

// isRawText reports whether an HTML parser sees no markup inside this element.
func isRawText(local string) bool {
	switch strings.ToLower(local) {
	case "iframe", "noembed", "noframes", "noscript", "script", "style", "textarea", "title", "xmp":
		return true
	}
	return false
}

// escapes marks the bytes that may need escaping.
type escapes [256]bool

var (
	textEscapes      = escapesOf("&<>\r")
	attributeEscapes = escapesOf("&<>\"\r\n\t")

	references = [utf8.RuneSelf]string{
		'&': "&amp;", '<': "&lt;", '>': "&gt;", '"': "&quot;", '\r': "&#13;", '\n': "&#10;", '\t': "&#9;",
	}

	// To an HTML parser a processing instruction ends at the first ">".
	instructionEscaper = strings.NewReplacer("<", "&lt;", ">", "&gt;")
)

func escapesOf(special string) (table escapes) {
	for c := range rune(len(table)) {
		table[c] = c >= utf8.RuneSelf || !legal(c) || strings.ContainsRune(special, c)
	}
	return table
}

// appendEscaped writes U+FFFD for what XML cannot hold.
func appendEscaped(out []byte, text string, table *escapes) []byte {
	start := 0
	for i := 0; i < len(text); {
		if !table[text[i]] {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if size == 1 || !legal(r) {
			out = append(out, text[start:i]...)
			out = append(out, replacement(r, out, table)...)
			start = i + size
		}
		i += size
	}
	return append(out, text[start:]...)
}

func replacement(r rune, before []byte, table *escapes) string {
	switch {
	case r == '>' && table == &textEscapes && !bytes.HasSuffix(before, []byte("]]")):
		return ">" // HTML reads no references in a style element, where ">" is common
	case r < utf8.RuneSelf && references[r] != "":
		return references[r]
	}
	return string(utf8.RuneError)
}

// safeComment spaces out what would end a comment early for either parser.
func safeComment(text string, inRawText bool) string {
	for strings.Contains(text, "--") {
		text = strings.ReplaceAll(text, "--", "- -")
	}
	if strings.HasPrefix(text, ">") || strings.HasPrefix(text, "->") {
		text = " " + text
	}
	if strings.HasSuffix(text, "-") {
		text += " "
	}
	if inRawText {
		text = strings.ReplaceAll(text, "</", "< /")
	}
	return text
}
