package citation

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/content"
)

func tides() Subject {
	return Subject{
		Kind: Book, Title: "Tides & {Times}", Summary: "Ebb.\nER  - ", URL: "https://example.org/tides",
		Authors: []content.Person{{Name: "Ada van der Meer", ORCID: "0000-0002-1825-0097"}, {Name: "King, Jo"}, {Name: "Sea and Shore Society"}},
		Edition: content.Edition{Publisher: "Tidal Press", Issued: "2018-03", DOI: "10.1000/182", ISBNs: []string{"9780306406157"}},
	}
}

func TestABookInEachFormat(t *testing.T) {
	s := tides()
	assert.Equal(t, strings.Join([]string{
		"TY  - BOOK", "AU  - van der Meer, Ada", "AU  - King, Jo", "AU  - Sea and Shore Society", "TI  - Tides & {Times}", "PB  - Tidal Press", "PY  - 2018",
		"DA  - 2018/03", "SN  - 9780306406157", "DO  - 10.1000/182", "AB  - Ebb. ER -", "UR  - https://example.org/tides", "ER  - ", "",
	}, "\r\n"), s.RIS())
	assert.JSONEq(t, `[{"id": "tides-times-2018", "type": "book", "title": "Tides & {Times}", "abstract": "Ebb.\nER  - ", "URL": "https://example.org/tides",
		"author": [{"given": "Ada", "family": "van der Meer"}, {"given": "Jo", "family": "King"}, {"literal": "Sea and Shore Society"}],
		"publisher": "Tidal Press", "issued": {"date-parts": [[2018, 3]]}, "DOI": "10.1000/182", "ISBN": "9780306406157"}]`, s.CSL())
	assert.Contains(t, s.BibTeX(), "King, Jo and {Sea and Shore Society}},\n  title = {Tides \\& \\{Times\\}}")
	assert.Subset(t, s.Highwire(), []Tag{{"citation_doi", "10.1000/182"}, {"citation_publication_date", "2018/03"}, {"citation_publisher", "Tidal Press"}})
	assert.Contains(t, s.OpenGraph(), Tag{"og:type", "book"})
}

func TestAPartDoesNotTakeItsBooksDOI(t *testing.T) {
	s := tides()
	s.Kind, s.Title, s.Container, s.Authors, s.Summary = Chapter, "Neap", "Tides", nil, ""
	assert.NotContains(t, s.RIS()+s.CSL()+s.BibTeX(), "10.1000")
	assert.NotContains(t, s.Highwire(), Tag{"citation_doi", "10.1000/182"})
	described, err := json.Marshal(s.JSONLD())
	require.NoError(t, err)
	const publisher = `"publisher": {"@type": "Organization", "name": "Tidal Press"}`
	assert.JSONEq(t, `{"@context": "https://schema.org", "@type": "Chapter", "name": "Neap", "description": "Neap, in Tides, Tidal Press, 2018",
		"url": "https://example.org/tides", "datePublished": "2018-03", `+publisher+`,
		"isPartOf": {"@type": "Book", "name": "Tides", "isbn": "9780306406157", "sameAs": "https://doi.org/10.1000/182", `+publisher+`,
			"identifier": {"@type": "PropertyValue", "propertyID": "DOI", "value": "10.1000/182"}}}`, string(described))
}
