package xmlstream

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"iter"
	"maps"
	"regexp"
	"slices"

	"pressmark/internal/fault"
	"pressmark/internal/format/plaintext"
)

// Piece is the text of one element in UTF-8, with the namespaces that it inherits declared.
type Piece struct {
	Line int
	Text []byte
	// Closed is false if the document ended, or another such element began, before its end tag.
	Closed bool
}

var namespace = regexp.MustCompile(`\s(xmlns(?::[\w.-]+)?)\s*=\s*("[^"]*"|'[^']*')`)

// Cut yields the elements with a local name without parsing them, so that a fault
// in one harms no other. A piece that passes the limit is cut off there.
func Cut(r io.Reader, local string, limit int) iter.Seq2[Piece, error] {
	return func(yield func(Piece, error) bool) {
		text, err := declaredText(r)
		if err != nil {
			yield(Piece{}, err)
			return
		}
		tags := bufio.NewScanner(text)
		tags.Buffer(nil, limit)
		tags.Split(splitTags)
		c := cutter{local: local, limit: limit, line: 1, namespaces: map[string][]byte{}}
		for tags.Scan() {
			if done := c.take(tags.Bytes()); done.Text != nil && !yield(done, nil) {
				return
			}
		}
		switch err := tags.Err(); {
		case errors.Is(err, bufio.ErrTooLong):
			yield(Piece{}, fault.New(fault.TooLarge, "line %d: one text passes the limit of %d bytes", c.line, limit))
		case err != nil || c.open.Text != nil:
			yield(c.open, err)
		}
	}
}

func declaredText(r io.Reader) (io.Reader, error) {
	text, marked := plaintext.UnicodeReader(r)
	buffered := bufio.NewReader(text)
	start, _ := buffered.Peek(200) // a failure comes again with the next read
	match := plaintext.XMLEncoding.FindSubmatch(start)
	if marked || match == nil {
		return buffered, nil
	}
	switch page, known := plaintext.CodePage(string(match[1])); {
	case !known:
		return nil, fault.New(fault.Invalid, "unknown encoding %q", match[1])
	case page != nil:
		return page.NewDecoder().Reader(buffered), nil
	}
	return buffered, nil
}

// splitTags is a bufio.SplitFunc for a tag, a comment or a CDATA section, with the text after it.
func splitTags(data []byte, atEOF bool) (advance int, token []byte, err error) {
	end := "<"
	if bytes.HasPrefix(data, []byte("<!--")) {
		end = "-->"
	} else if bytes.HasPrefix(data, []byte("<![CDATA[")) {
		end = "]]>"
	}
	if at := bytes.Index(data, []byte(end)); at >= 0 {
		if next := bytes.IndexByte(data[at+1:], '<'); at > 0 && end == "<" {
			return at, data[:at], nil
		} else if next >= 0 {
			return at + 1 + next, data[:at+1+next], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

type cutter struct {
	local       string
	limit, line int
	namespaces  map[string][]byte // the last declarations before the open element
	open        Piece
}

// take returns a piece if the tag ends one.
func (c *cutter) take(tag []byte) (done Piece) {
	line := c.line
	c.line += bytes.Count(tag, []byte("\n"))
	name, closes := bytes.CutPrefix(tag[1:], []byte("/"))
	name = name[:max(bytes.IndexAny(name, " \t\r\n/>"), 0)]
	markup := tag[:bytes.IndexByte(tag, '>')+1]
	switch wanted := tag[0] == '<' && string(name[bytes.IndexByte(name, ':')+1:]) == c.local; {
	case wanted && !closes:
		done, c.open = c.open, Piece{Line: line, Text: slices.Concat(tag[:1+len(name)], c.inherited(markup), tag[1+len(name):])}
	case c.open.Text == nil:
		const most = 100
		for _, match := range namespace.FindAllSubmatch(markup, most-min(len(c.namespaces), most)) {
			c.namespaces[string(match[1])] = bytes.Clone(match[0])
		}
	case len(c.open.Text) > c.limit:
		done, c.open = c.open, Piece{}
	case wanted:
		done, c.open = Piece{c.open.Line, append(c.open.Text, markup...), true}, Piece{}
	default:
		c.open.Text = append(c.open.Text, tag...)
	}
	return done
}

func (c *cutter) inherited(startTag []byte) (declarations []byte) {
	own := namespace.FindAllSubmatch(startTag, -1)
	for _, name := range slices.Sorted(maps.Keys(c.namespaces)) {
		if !slices.ContainsFunc(own, func(match [][]byte) bool { return string(match[1]) == name }) {
			declarations = append(declarations, c.namespaces[name]...)
		}
	}
	return declarations
}
