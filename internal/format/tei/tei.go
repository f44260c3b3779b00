// Package tei reads magazines and their issues from TEI in the profile of the
// Blue Mountain Project: the header, the running text, and where each word
// stands on the scans.
package tei

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"regexp"

	"pressmark/internal/fault"
	"pressmark/internal/format/xmltree"
)

// Namespace is that of all TEI elements.
const Namespace = "http://www.tei-c.org/ns/1.0"

// MediaType is that of a TEI file.
const MediaType = "application/tei+xml"

// Document is a parsed TEI file.
type Document struct{ Root *xmltree.Node }

var rootTag = regexp.MustCompile(`<([\w.-]+:)?(TEI|teiCorpus)[\s>]`)

// Sniff tells from the start of a file, in any encoding, whether it is TEI and
// whether it has the id of a magazine or an issue.
func Sniff(start []byte) (isTEI, hasID bool) {
	narrow := bytes.ReplaceAll(start, []byte{0}, nil)
	isTEI = rootTag.Match(narrow)
	return isTEI, isTEI && bytes.Contains(bytes.ToLower(narrow), []byte(idType))
}

// Parse reads a file in any encoding. Its faults are a fault.Invalid or a fault.TooLarge.
func Parse(data []byte, limits xmltree.Limits) (Document, error) {
	return documentOf(xmltree.Parse(data, limits))
}

// ParseStored reads a file without limits, as it was checked on upload.
func ParseStored(data []byte) (Document, error) { return documentOf(xmltree.ParseStored(data)) }

func documentOf(root *xmltree.Node, err error) (Document, error) {
	if err == nil && !root.Is(Namespace, "TEI") {
		err = fault.New(fault.Invalid, "line %d: the root must be TEI in the namespace %s, and is %s in %q", root.Line, Namespace, root.Local, root.Space)
	}
	return Document{root}, err
}

// WriteUTF8 writes the file that the document was parsed from, if any XML
// parser reads that as UTF-8. If not, it writes the document anew.
func (d Document) WriteUTF8(w io.Writer, source []byte) error {
	source = bytes.TrimLeft(source, "\ufeff \t\r\n")
	if !isStrictUTF8(source) {
		return xmltree.Write(w, d.Root)
	}
	_, err := w.Write(source)
	return err
}

func isStrictUTF8(source []byte) bool {
	for decoder := xml.NewDecoder(bytes.NewReader(source)); ; {
		token, err := decoder.RawToken()
		if _, isDoctype := token.(xml.Directive); isDoctype || err != nil {
			return errors.Is(err, io.EOF) && bytes.Equal(source, bytes.ToValidUTF8(source, nil))
		}
	}
}
