package springs

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"

	"pressmark/internal/fault"
	"pressmark/internal/format/tei"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/periodicals"
	"pressmark/readapi/wire"
)

func (c call) issueText() error {
	plain := func(_ periodicals.Work, d tei.Document) []byte { return []byte(d.Text() + "\n") }
	if !c.work.IsIssue {
		return c.stream(asText, func(out io.Writer) error { return c.renderEach(out, plain) })
	}
	body, err := c.render(c.work, func(d tei.Document) []byte { return plain(c.work, d) })
	if err != nil {
		return err
	}
	return c.send(asText, body)
}

func (c call) issueTEI() error {
	if !c.work.IsIssue {
		return c.runTEI()
	}
	return wire.SendBlob(c.w, c.r, c.Reader.Blobs, c.work.Body, asTEI+inUTF8, string(c.work.Body))
}

func (c call) runTEI() error {
	title := c.work.Title.Display()
	head := header(
		tei.Element("titleStmt", tei.TextElement("title", title)),
		tei.TextElement("p", "Published at "+c.url("issues", c.work.ID)), tei.TextElement("p", "The issues of "+title+", in order of date."),
	)
	return c.corpus(func(out io.Writer) error {
		_, err := out.Write(tei.Markup(head))
		return cmp.Or(err, c.renderEach(out, func(issue periodicals.Work, d tei.Document) []byte {
			tei.RenameIDs(d.Root, func(id string) string { return issue.ID + "_" + id })
			return tei.Markup(d.Root)
		}))
	})
}

func header(titles, publication, source *xmltree.Node) *xmltree.Node {
	return tei.Element("teiHeader", tei.Element("fileDesc", titles, tei.Element("publicationStmt", publication), tei.Element("sourceDesc", source)))
}

func (c call) corpus(writeContent func(io.Writer) error) error {
	return c.stream(asTEI, func(out io.Writer) error {
		_, err := fmt.Fprintf(out, "%s<teiCorpus xmlns=%q>\n", xml.Header, tei.Namespace)
		if err = cmp.Or(err, writeContent(out)); err == nil {
			_, err = io.WriteString(out, "</teiCorpus>\n")
		}
		return err
	})
}

// constituent renders the divs that the address names, which may be none.
func (c call) constituent(from func(divs []*xmltree.Node) []byte) (body []byte, known bool, err error) {
	id := httpkit.Var(c.r, "constituent")
	body, err = c.render(c.work, func(d tei.Document) []byte {
		divs := d.Divs()[id]
		known = len(divs) > 0 || slices.ContainsFunc(d.Records(), func(r tei.Record) bool { return r.ID == id })
		return from(divs)
	})
	return body, known, err
}

func (c call) constituentText() error {
	body, known, err := c.constituent(func(divs []*xmltree.Node) []byte { return []byte(tei.PlainText(divs...)) })
	if err != nil || !known {
		return cmp.Or(err, fault.New(fault.NotFound, "%s has no such constituent.", c.work.ID))
	}
	return c.send(asText, body)
}

func (c call) constituentTEI() error {
	body, _, err := c.constituent(func(divs []*xmltree.Node) []byte {
		if len(divs) == 0 {
			return nil
		}
		return xmltree.Document(tei.Joined(divs))
	})
	switch {
	case err != nil:
		return err
	case body == nil:
		return c.noContent()
	}
	return c.send(asTEI, body)
}
