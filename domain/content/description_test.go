package content

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestIdentifiersAndDatesAreReadInTheirUsualForms(t *testing.T) {
	date := func(text string) (string, bool) {
		d, ok := ParseDate(text)
		return string(d), ok
	}
	for _, c := range []struct {
		parse func(string) (string, bool)
		want  string // empty if each text is to be refused
		texts []string
	}{
		{ParseDOI, "10.11647/OBP.0001", []string{"10.11647/OBP.0001", "DOI: 10.11647/OBP.0001.", "urn:doi:10.11647/OBP.0001", "info:doi/10.11647/OBP.0001", "http://dx.doi.org/10.11647%2FOBP.0001", "doi: https://doi.org/10.11647/OBP.0001"}},
		{ParseDOI, "", []string{"10.1/a", "10.1000/", "10.1000/a b", "https://example.org/10.1000/182", "https://doi.org/10.1000/a%00"}},
		{ParseISBN, "9780306406157", []string{"urn:isbn:978-0-306-40615-7", "ISBN-13: 978 0306406157", "978‑0‑306‑40615‑7 (EPUB)", "eISBN 9780306406157"}},
		{ParseISBN, "080442957X", []string{"0-8044-2957-x"}},
		{ParseISBN, "", []string{"9780306406158", "0306406153", "0000000000", "978030640615"}},
		{ParseORCID, "0000-0002-1694-233X", []string{"0000-0002-1694-233x", "https://orcid.org/0000-0002-1694-233X/", "ORCID: 0000 0002 1694 233X"}},
		{ParseORCID, "", []string{"0000-0002-1694-2330", "0000-0002"}},
		{date, "2018-03-27", []string{"2018-03-27T23:30:00-08:00", "2018/3/27", "20180327", "27.03.2018", "27 March 2018", "March 27th, 2018"}},
		{date, "2018-03", []string{"2018-03", "March 2018", "03/2018"}},
		{date, "2018", []string{"2018", "© 2018", "[2018]"}},
		{date, "", []string{"01/02/2018", "2018-02-30", "2018-13", "0101-01-01", "18", "soon"}},
	} {
		for _, text := range c.texts {
			got, ok := c.parse(text)
			if assert.Equal(t, c.want != "", ok, text) && ok {
				assert.Equal(t, c.want, got, text)
			}
		}
	}
}

func TestASeriesMayEndInAPosition(t *testing.T) {
	for _, text := range []string{"Reports ; 3", "Reports;3", "Reports #3", "Reports, vol. 3", "Reports; no. 3"} {
		assert.Equal(t, Series{"Reports", "3"}, ParseSeries(text), text)
	}
	for _, text := range []string{"Catch 22", "Reports, 2018", "Law; Society"} {
		assert.Equal(t, Series{Name: text}, ParseSeries(text))
	}
}

func TestAFileWinsUnlessItIsSilentOrRepeatsWhatWasCorrected(t *testing.T) {
	by := func(publisher string) Metadata { return Metadata{Edition: Edition{Publisher: publisher}} }
	var last Work
	upload := func(stated string) string {
		next := Work{Kind: Book}
		next.Inherit(PublisherField, by(stated), last)
		last = next
		return next.Metadata.Edition.Publisher
	}
	assert.Equal(t, "Tidle", upload("Tidle"))
	assert.Equal(t, "Tidle", upload(""))
	last.Correct(PublisherField, by("Tidal"))
	for _, stated := range []string{"Tidle", "", "Tidal", "Tidle"} {
		assert.Equal(t, "Tidal", upload(stated), stated)
	}
	last.Correct(PublisherField, by(""))
	assert.Empty(t, upload("Tidal"), "a field that was cleared stays so")
	assert.Equal(t, "Ebb", upload("Ebb"))
	assert.Equal(t, "Tidle", upload("Tidle"), "a new statement starts afresh")
}
