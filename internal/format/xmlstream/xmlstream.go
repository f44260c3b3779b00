// Package xmlstream reads an XML document of any size, one chosen element at a time.
package xmlstream

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"pressmark/internal/fault"
	"pressmark/internal/format/plaintext"
	"pressmark/internal/format/xmltree"
)

// Each calls visit with every outermost element whose local name is wanted, as
// a tree of its own. limits.MaxBytes bounds each of those, not the document.
// Nothing outside the stream is ever read. A fault of the document is a
// fault.Invalid or TooLarge with its line.
func Each(r io.Reader, limits xmltree.Limits, wanted func(local string) bool, visit func(*xmltree.Node) error) error {
	text, marked := plaintext.UnicodeReader(r)
	s := &stream{limits: limits.WithDefaults(), wanted: wanted, visit: visit, source: io.LimitedReader{R: text}}
	s.decoder = xml.NewDecoder(&s.source)
	s.decoder.Entity = xml.HTMLEntity
	s.decoder.CharsetReader = func(label string, input io.Reader) (io.Reader, error) {
		switch page, known := plaintext.CodePage(label); {
		case marked, known && page == nil:
			return input, nil
		case known:
			return page.NewDecoder().Reader(input), nil
		}
		return nil, fmt.Errorf("unknown encoding %q", label)
	}
	return s.run()
}

type stream struct {
	limits  xmltree.Limits
	wanted  func(string) bool
	visit   func(*xmltree.Node) error
	source  io.LimitedReader
	decoder *xml.Decoder
	depth   int
	open    *xmltree.Node // the innermost element being gathered
}

func (s *stream) run() error {
	for {
		if s.open == nil {
			s.source.N = s.limits.MaxBytes
		}
		line, _ := s.decoder.InputPos()
		token, err := s.decoder.Token()
		if err != nil {
			return s.explain(err)
		}
		if err := s.take(token, line); err != nil {
			return err
		}
	}
}

func (s *stream) take(token xml.Token, line int) error {
	switch token := token.(type) {
	case xml.StartElement:
		if s.depth++; s.depth > s.limits.MaxDepth {
			return fault.New(fault.TooLarge, "line %d: elements are nested past the limit of %d", line, s.limits.MaxDepth)
		}
		if s.open != nil || s.wanted(token.Name.Local) {
			s.enter(token, line)
		}
	case xml.CharData:
		if s.open != nil {
			s.open.AddText(string(token))
		}
	case xml.EndElement:
		s.depth--
		if done := s.open; done != nil {
			if s.open = done.Parent; s.open == nil {
				return s.visit(done)
			}
		}
	}
	return nil
}

func (s *stream) enter(start xml.StartElement, line int) {
	n := xmltree.NewElement(start.Name.Space, start.Name.Local)
	n.Line = int32(line)
	for _, a := range start.Attr {
		if a.Name.Space != "xmlns" && a.Name != (xml.Name{Local: "xmlns"}) {
			n.Attrs = append(n.Attrs, xmltree.Attr{Space: a.Name.Space, Local: a.Name.Local, Value: a.Value})
		}
	}
	if s.open != nil {
		s.open.Append(n)
	}
	s.open = n
}

func (s *stream) explain(err error) error {
	line, _ := s.decoder.InputPos()
	_, disk := errors.AsType[*fs.PathError](err)
	syntax, malformed := errors.AsType[*xml.SyntaxError](err)
	switch {
	case s.source.N <= 0:
		return fault.New(fault.TooLarge, "line %d: one element passes the limit of %d bytes", line, s.limits.MaxBytes)
	case errors.Is(err, io.EOF):
		return nil
	case disk, fault.KindOf(err) != fault.Internal:
		return err
	case malformed && syntax.Msg == "invalid UTF-8":
		return fault.New(fault.Invalid, "line %d: the text is not UTF-8; save it so, or declare its encoding", line)
	case malformed:
		return fault.New(fault.Invalid, "line %d: %s", line, syntax.Msg)
	}
	return fault.New(fault.Invalid, "line %d: %w", line, err)
}
