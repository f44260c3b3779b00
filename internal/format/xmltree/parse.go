package xmltree

import (
	"cmp"
	"math"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/format/plaintext"
)

// Limits bound what one document may cost. A zero field takes its default.
type Limits struct {
	MaxBytes       int64 // 256 MiB
	MaxDepth       int   // 512
	MaxNodes       int   // 10 million
	MaxEntityBytes int   // 1 MiB of text from entities that the document declares
}

// WithDefaults fills in the zero fields.
func (l Limits) WithDefaults() Limits {
	return Limits{
		MaxBytes:       cmp.Or(l.MaxBytes, 256<<20),
		MaxDepth:       cmp.Or(l.MaxDepth, 512),
		MaxNodes:       cmp.Or(l.MaxNodes, 10_000_000),
		MaxEntityBytes: cmp.Or(l.MaxEntityBytes, 1<<20),
	}
}

// Parse reads a document in any encoding and returns its root element.
// It knows HTML's named entities and never opens anything that a document
// names. An error is a fault.Invalid with the line and column, or a
// fault.TooLarge.
func Parse(data []byte, limits Limits) (*Node, error) {
	root, _, err := ParseStyled(data, limits)
	return root, err
}

// ParseStyled is Parse that also gives the addresses of the CSS that xml-stylesheet instructions name.
func ParseStyled(data []byte, limits Limits) (root *Node, sheets []string, err error) {
	limits = limits.WithDefaults()
	if int64(len(data)) > limits.MaxBytes {
		return nil, nil, fault.New(fault.TooLarge, "the document is over the limit of %d bytes for one XML document", limits.MaxBytes)
	}
	text, err := toUTF8(data)
	if err != nil {
		return nil, nil, err
	}
	p, err := newParser(text, limits)
	if err != nil {
		return nil, nil, err
	}
	root, err = p.document()
	return root, p.sheets, err
}

// noteSheet reads the instruction as an element, since it is written like one.
func (p *parser) noteSheet(instruction string) {
	const most = 100
	if !strings.HasPrefix(instruction, "xml-stylesheet") || len(p.sheets) == most {
		return
	}
	if holder, err := ParseFragment("<" + instruction + "/>"); err == nil {
		n := holder.FirstChild
		if href := n.Attr("href"); href != "" && n.Attr("alternate") != "yes" && strings.EqualFold(cmp.Or(n.Attr("type"), "text/css"), "text/css") {
			p.sheets = append(p.sheets, href)
		}
	}
}

// ParseStored reads a document without limits, as it was checked on upload.
func ParseStored(data []byte) (*Node, error) {
	return Parse(data, Limits{MaxBytes: math.MaxInt64, MaxDepth: math.MaxInt, MaxNodes: math.MaxInt, MaxEntityBytes: math.MaxInt})
}

// ParseFragment reads text and elements, XHTML unless they say otherwise,
// and returns a div that holds them.
func ParseFragment(markup string) (*Node, error) {
	p, err := newParser(markup, Limits{}.WithDefaults())
	if err != nil {
		return nil, err
	}
	p.scope.bind("", XHTML)
	wrapper := NewElement(XHTML, "div")
	if err := p.content(wrapper, 1); err != nil {
		return nil, err
	}
	if !p.atEnd() {
		return nil, p.fail("this end tag closes nothing")
	}
	return wrapper, nil
}

type parser struct {
	scanner
	limits   Limits
	scope    scope
	entities entities
	sheets   []string

	nodes     []Node // allocated in batches
	attrs     []Attr
	nodeCount int
	tagAttrs  []rawAttr
	buffer    []byte

	line, linePos int
}

// newParser makes all line ends LF, and refuses characters that XML does not allow.
func newParser(text string, limits Limits) (*parser, error) {
	text = plaintext.UnixLines(text)
	return &parser{scanner: scanner{src: text}, limits: limits, line: 1}, checkCharacters(text)
}

func (p *parser) document() (*Node, error) {
	if err := p.skipMisc(); err != nil {
		return nil, err
	}
	if p.atEnd() {
		return nil, p.fail("the document has no root element")
	}
	if !p.at("<") {
		return nil, p.fail("this is not XML: there is text before the first element")
	}
	if at := nodePast(p.src[p.pos:], p.limits.MaxNodes); at >= 0 {
		return nil, p.tooManyNodes(p.pos + at)
	}
	root, err := p.element(1)
	if err != nil {
		return nil, err
	}
	if err := p.skipMisc(); err != nil {
		return nil, err
	}
	if !p.atEnd() {
		return nil, p.fail("there is more after the end of the root element <%s>", root.Local)
	}
	return root, nil
}

const doctypeStart = "<!DOCTYPE"

// skipMisc skips what may stand around the root element.
func (p *parser) skipMisc() (err error) {
	for err == nil {
		p.skipSpace()
		switch {
		case p.take("\uFEFF"):
		case p.at("<?"):
			var instruction string
			instruction, err = p.between("<?", "?>", "processing instruction")
			p.noteSheet(instruction)
		case p.at("<!--"):
			_, err = p.between("<!--", "-->", "comment")
		case strings.EqualFold(p.src[p.pos:min(len(p.src), p.pos+len(doctypeStart))], doctypeStart):
			err = p.doctype()
		default:
			return nil
		}
	}
	return err
}

func (p *parser) element(depth int) (*Node, error) {
	if depth > p.limits.MaxDepth {
		return nil, limitError(p.src, p.pos, "elements are nested past the limit of %d levels", p.limits.MaxDepth)
	}
	n, err := p.newNode(Element)
	if err != nil {
		return nil, err
	}
	outer := p.scope.depth()
	name, empty, err := p.startTag(n)
	if err == nil && !empty {
		if err = p.content(n, depth); err == nil {
			err = p.endTag(n, name)
		}
	}
	p.scope.unwind(outer)
	return n, err
}

// content reads up to an end tag or the end of the input.
func (p *parser) content(parent *Node, depth int) (err error) {
	if parent.Head, err = p.text(); err != nil {
		return err
	}
	for !p.atEnd() && !p.at("</") {
		child, err := p.child(depth + 1)
		if err != nil {
			return err
		}
		parent.Append(child)
		if child.Tail, err = p.text(); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) child(depth int) (*Node, error) {
	switch {
	case p.at("<!--"):
		return p.comment()
	case p.at("<?"):
		return p.instruction()
	}
	return p.element(depth)
}

func (p *parser) comment() (*Node, error) {
	n, err := p.newNode(Comment)
	if err == nil {
		n.Head, err = p.between("<!--", "-->", "comment")
	}
	return n, err
}

func (p *parser) instruction() (*Node, error) {
	n, err := p.newNode(ProcInst)
	if err != nil {
		return nil, err
	}
	p.take("<?")
	if n.Local = p.name(); n.Local == "" {
		return nil, p.fail("a processing instruction needs a name")
	}
	p.skipSpace()
	n.Head, err = p.between("", "?>", "processing instruction")
	return n, err
}

func (p *parser) newNode(kind Kind) (*Node, error) {
	if p.nodeCount++; p.nodeCount > p.limits.MaxNodes {
		return nil, p.tooManyNodes(p.pos)
	}
	if len(p.nodes) == 0 {
		p.nodes = make([]Node, p.batchSize())
	}
	n := &p.nodes[0]
	p.nodes = p.nodes[1:]
	p.line += strings.Count(p.src[p.linePos:p.pos], "\n")
	p.linePos = p.pos
	n.Kind, n.Line = kind, int32(p.line)
	return n, nil
}

func (p *parser) tooManyNodes(pos int) error {
	return limitError(p.src, pos, "the document is over the limit of %d nodes (--max-xml-nodes)", p.limits.MaxNodes)
}

// batchSize guesses from the input that is left how much to allocate at once.
func (p *parser) batchSize() int { return min(512, 2+(len(p.src)-p.pos)/64) }
