package springs

import (
	"cmp"
	"encoding/xml"

	"pressmark/internal/format/tei"
	"pressmark/internal/http/httpkit"
)

var namespaces = []xml.Attr{
	{Name: xml.Name{Local: "xmlns:rdf"}, Value: "http://www.w3.org/1999/02/22-rdf-syntax-ns#"},
	{Name: xml.Name{Local: "xmlns:rdfs"}, Value: "http://www.w3.org/2000/01/rdf-schema#"},
	{Name: xml.Name{Local: "xmlns:dc"}, Value: "http://purl.org/dc/elements/1.1/"},
	{Name: xml.Name{Local: "xmlns:dcterms"}, Value: "http://purl.org/dc/terms/"},
	{Name: xml.Name{Local: "xmlns:collex"}, Value: "http://www.collex.org/schema#"},
	{Name: xml.Name{Local: "xmlns:role"}, Value: "http://www.loc.gov/loc.terms/relators/"},
	{Name: xml.Name{Local: "xmlns:bmtn"}, Value: "http://bluemountain.princeton.edu"},
}

var genres = map[string]string{
	"Illustration": "Visual Art", "Music": "Musical Score", "MusicalScore": "Musical Score", "SponsoredAdvertisement": "Ephemera",
}

const unknown = "Unknown"

// graph is RDF as COLLEX aggregators take it.
type graph struct {
	XMLName    xml.Name   `xml:"rdf:RDF"`
	Namespaces []xml.Attr `xml:",any,attr"`
	Records    []record   `xml:"bmtn:Description"`
}

type record struct {
	About      string     `xml:"rdf:about,attr"`
	Federation string     `xml:"collex:federation"`
	Archive    string     `xml:"collex:archive"`
	Title      string     `xml:"dc:title"`
	Types      []string   `xml:"dc:type"`
	Editors    []string   `xml:"role:EDT"`
	Creators   []string   `xml:"role:CRE"`
	Author     string     `xml:"role:AUT,omitempty"`
	Discipline string     `xml:"collex:discipline"`
	Genre      string     `xml:"collex:genre"`
	Date       string     `xml:"dc:date"`
	SeeAlso    resource   `xml:"rdfs:seeAlso"`
	Parts      []resource `xml:"dcterms:hasPart"`
	PartOf     *resource  `xml:"dcterms:isPartOf"`
	FullText   bool       `xml:"collex:fulltext,omitempty"`
	Text       *string    `xml:"collex:text"`
}

type resource struct {
	URI string `xml:"rdf:resource,attr"`
}

func (c call) record(about string, title tei.Title, genre string, types ...string) record {
	date, _ := datesOf(c.work, c.issues)
	return record{
		About: about, Federation: "ModNets", Archive: "bmtn_" + cmp.Or(c.work.Magazine, c.work.ID), Title: cmp.Or(title.Main, "Untitled"),
		Types: types, Discipline: "Literature", Genre: genre, Date: cmp.Or(string(date), "Uncertain"),
		SeeAlso: resource{c.Site.ReaderURL(c.r, "/contents/"+c.work.UUID.String())},
	}
}

func (c call) issueRDF() error {
	whole := c.record(c.url("issues", c.work.ID), c.work.Title, "Collection", "Collection", "Periodical")
	if whole.Editors = tei.Bylines(c.work.Editors); whole.Editors == nil {
		whole.Editors = []string{unknown}
	}
	parts, err := c.partRecords()
	if err != nil {
		return err
	}
	for _, part := range parts {
		whole.Parts = append(whole.Parts, resource{part.About})
	}
	httpkit.Sandbox(c.w)
	return httpkit.SendXML(c.w, c.r, asRDF, graph{Namespaces: namespaces, Records: append([]record{whole}, parts...)})
}

func (c call) partRecords() (parts []record, err error) {
	if !c.work.IsIssue {
		return nil, nil
	}
	_, err = c.render(c.work, func(d tei.Document) []byte {
		divs := d.Divs()
		for _, top := range topLevel(d.Constituents()) {
			part := c.record(c.constituentURL(c.work, top.ID), top.Title, cmp.Or(genres[top.Class], "Unspecified"), "Periodical")
			part.PartOf, part.FullText, part.Text = &resource{c.url("issues", c.work.ID)}, true, new(tei.PlainText(divs[top.ID]...))
			if part.Creators = tei.Bylines(top.Creators()); part.Creators == nil {
				part.Author = unknown
			}
			parts = append(parts, part)
		}
		return nil
	})
	return parts, err
}
