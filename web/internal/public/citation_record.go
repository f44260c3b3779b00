package public

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/imprint"
	lending "pressmark/domain/library"
	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/readapi/wire"
	"pressmark/web/internal/citation"
)

var recordKinds = map[record.Type]citation.Kind{
	record.Instance: citation.Book, record.Work: citation.Document, record.SerialWork: citation.Periodical,
	record.Person: citation.Person, record.Place: citation.Place,
}

// citeRecord describes what a record is about.
func (s *Site) citeRecord(r *http.Request, res loadedRecord) (*citation.Subject, error) {
	g, self := res.graph, res.ID.Term()
	text := func(property string) string {
		literal := g.Object(self, record.BDO.Term(property))
		return labelOf(record.Message{Text: literal.Value, Lang: literal.Lang}).Text
	}
	c := s.subjectAt(r, cmp.Or(recordKinds[res.ID.Type()], citation.Thing), res.Title.Text, wire.RecordPage(res.ID))
	c.Summary, c.Place, c.Edition = text("catalogInfo"), text("publisherLocation"), editionIn(g, self)
	if c.Edition.Publisher = text("publisherName"); text("serialInstanceOf") != "" && imprint.WorkOf(res.ID) != uuid.Nil {
		c.Kind = citation.Document // an issue of a magazine
	}
	var err error
	if c.Authors, err = s.creatorsOf(r, res); len(c.Authors) == 0 && text("authorshipStatement") != "" && imprint.WorkOf(res.ID) == uuid.Nil {
		c.Authors = people([]string{text("authorshipStatement")})
	}
	return c, err
}

func editionIn(g *rdf.Graph, instance rdf.Term) (e content.Edition) {
	is := func(node, class rdf.Term) bool { return slices.Contains(g.Objects(node, rdf.Type), class) }
	for _, event := range g.Objects(instance, record.BDO.Term("instanceEvent")) {
		for _, property := range []string{"eventWhen", "onYear"} {
			if date, exact := content.ParseDate(g.Object(event, record.BDO.Term(property)).Value); exact && is(event, record.BDO.Term("PublishedEvent")) {
				e.Issued = cmp.Or(e.Issued, date)
			}
		}
	}
	for _, id := range g.Objects(instance, record.BF.Term("identifiedBy")) {
		value := g.Object(id, rdf.RDF.Term("value")).Value
		if isbn := lending.ISBN(value); isbn != "" && is(id, record.BF.Term("Isbn")) {
			e.ISBNs = append(e.ISBNs, isbn)
		} else if is(id, record.BF.Term("Doi")) {
			e.DOI = value
		}
	}
	return e
}

// authorRoles are BDRC's "main author" and "attributed author".
var authorRoles = []rdf.Term{record.BDR.Term("R0ER0019"), record.BDR.Term("R0ER0011")}

// creatorsOf names the authors that a record links to or, for a title of the library, those that it credits.
func (s *Site) creatorsOf(r *http.Request, res loadedRecord) ([]content.Person, error) {
	if work := imprint.WorkOf(res.ID); work != uuid.Nil {
		titles, err := s.titlesWith(r, "uuid", work.String(), 0, 1)
		if len(titles.Items) == 0 {
			return nil, err
		}
		return people(titles.Items[0].Creators), err
	}
	var agents []record.ID
	for _, creator := range res.graph.Objects(res.ID.Term(), record.BDO.Term("creator")) {
		if id, _ := record.IDOf(res.graph.Object(creator, record.BDO.Term("agent"))); id != "" && slices.Contains(authorRoles, res.graph.Object(creator, record.BDO.Term("role"))) {
			agents = append(agents, id)
		}
	}
	if agents == nil {
		return nil, nil
	}
	headings, err := s.Records.Headings(r.Context(), agents, clearance(r.Context()))
	var names []string
	for _, id := range agents {
		if name := labelOf(headings[id].Label).Text; name != "" {
			names = append(names, name)
		}
	}
	return people(names), err
}
