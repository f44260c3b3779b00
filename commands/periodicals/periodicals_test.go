package periodicals_test

import (
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"encoding/json"
	"slices"
	"testing"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/commands/periodicals"
	"pressmark/domain/content"
	"pressmark/domain/periodical"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/epubtest"
)

func tei(id, host string) string {
	if host != "" {
		host = `<sourceDesc><biblStruct><monogr><title>Tides</title></monogr><relatedItem type="host" target="` + host + `"/></biblStruct></sourceDesc>`
	}
	return `<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt><title>Tides</title></titleStmt>
		<publicationStmt><idno type="bmtnid">` + id + `</idno></publicationStmt>` + host + `</fileDesc></teiHeader><text><body/></text></TEI>`
}

func read(t *testing.T, maxPixels int64, files epubtest.Files) (publication.Submission, error) {
	return intaketest.New().ReadFiles(t.Context(), files, intake.Options{}, periodicals.Format{MaxPixels: maxPixels})
}

func TestTheSampleIsAMagazineAndAnIssueWithAllItsScans(t *testing.T) {
	packed, err := sample.Magazine()
	require.NoError(t, err)
	s, err := read(t, 1<<30, epubtest.Files{"stick.zip": string(packed)})
	require.NoError(t, err)
	assert.Empty(t, s.Warnings)
	assert.ElementsMatch(t, []uuid.UUID{content.NamedID(content.Magazine, sample.MagazineID), content.NamedID(content.Issue, sample.IssueID)}, s.UUIDs())
	issue := s.Works[slices.IndexFunc(s.Works, func(w content.Work) bool { return w.Kind == content.Issue })]
	var detail periodical.Detail
	require.NoError(t, json.Unmarshal(issue.Detail, &detail))
	require.NotEmpty(t, detail.Pages)
	for i, page := range detail.Pages {
		assert.Equal(t, issue.Resources[i].SHA1, page.Scan)
	}

	_, err = read(t, 100, epubtest.Files{"stick.zip": string(packed)})
	assert.Equal(t, fault.TooLarge, fault.KindOf(err))
}

func TestFilesThatDoNotBelongAreWarnings(t *testing.T) {
	s, err := read(t, 1<<30, epubtest.Files{"tides.xml": tei("tides", ""), "Thumbs.db": "x", "notes.txt": "x", "1.png": epubtest.PNG(1)})
	require.NoError(t, err)
	require.Len(t, s.Warnings, 2)
	assert.Contains(t, s.Warnings[0], "notes.txt: it is neither TEI nor a scan")
	assert.Contains(t, s.Warnings[1], "1.png: neither its name nor its folder")
}

func TestRefusals(t *testing.T) {
	for cause, files := range map[string]epubtest.Files{
		"a.xml and b.xml are both the magazine tides": {"a.xml": tei("tides", ""), "b.xml": tei("tides", "")},
		"whose target is its magazine":                {"a.xml": tei("tides_1", "tides_1")},
		"b.xml: its publicationStmt has no":           {"a.xml": tei("tides", ""), "b.xml": tei("", "")},
	} {
		_, err := read(t, 1<<30, files)
		assert.ErrorContains(t, err, cause)
	}
}
