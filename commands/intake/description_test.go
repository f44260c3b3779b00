package intake_test

import (
	"bytes"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/domain/content"
	"pressmark/domain/recipe"
	"pressmark/internal/testkit/epubtest"
)

const (
	orcid   = "0000-0002-1825-0097"
	isbn    = "9780306406157"
	opfAttr = ` xmlns:opf="http://www.idpf.org/2007/opf" opf:`
)

func stating(metadata string) []byte {
	book := small()
	book.Metadata = metadata
	return book.Bytes()
}

func TestAnEditionIsReadAsPublishersStateIt(t *testing.T) {
	for metadata, want := range map[string]content.Edition{
		`<dc:publisher> Tidal  Press </dc:publisher><dc:date>2018-03</dc:date>`:                                             {Publisher: "Tidal Press", Issued: "2018-03"},
		`<dc:date>2024-01-01T00:00:00Z</dc:date><meta property="dcterms:issued">2018</meta>`:                                {Issued: "2018"},
		`<dc:date` + opfAttr + `event="conversion">2024</dc:date><dc:date` + opfAttr + `event="publication">2018</dc:date>`: {Issued: "2018"},
		`<dc:date` + opfAttr + `event="modification">2024</dc:date><dc:date>0101-01-01T00:00:00+00:00</dc:date>`:            {},

		`<dc:identifier` + opfAttr + `scheme="ISBN">978-0-306-40615-7</dc:identifier><dc:identifier>urn:isbn:` + isbn + `</dc:identifier>`: {ISBNs: []string{isbn}},
		`<dc:identifier id="i">0306406152</dc:identifier><meta refines="#i" property="identifier-type">02</meta>`:                          {ISBNs: []string{"0306406152"}},
		`<dc:identifier` + opfAttr + `scheme="OCLC">0306406152</dc:identifier><dc:source>urn:isbn:` + isbn + `</dc:source>`:                {},
		`<dc:identifier>https://doi.org/10.1000/182</dc:identifier>`:                                                                       {DOI: "10.1000/182"},
		`<meta property="prism:doi">10.1000/182</meta>`:                                                                                    {DOI: "10.1000/182"},

		`<meta property="belongs-to-collection" id="s">Reports</meta><meta refines="#s" property="group-position">3</meta>`:     {Series: content.Series{Name: "Reports", Position: "3"}},
		`<meta name="calibre:series" content="Reports"/><meta name="calibre:series_index" content="3.0"/>`:                      {Series: content.Series{Name: "Reports", Position: "3"}},
		`<meta property="belongs-to-collection" id="s">Best 100</meta><meta refines="#s" property="collection-type">set</meta>`: {},
	} {
		s := intaketest.New().Publish(t, stating(metadata), intake.Options{})
		assert.Equal(t, want, intaketest.Book(s).Metadata.Edition, metadata)
		assert.Empty(t, s.Warnings, metadata)
		assert.Zero(t, s.Works[0].Metadata.Edition, "a page has none")
	}
}

func TestAnORCIDIsFoundInAnyRefinement(t *testing.T) {
	for _, refinement := range []string{
		`<meta refines="#c" property="dcterms:identifier">https://orcid.org/` + orcid + `</meta>`,
		`<meta refines="#c" property="authority">ORCID</meta><meta refines="#c" property="term">` + orcid + `</meta>`,
		`<link refines="#c" rel="schema:sameAs" href="https://orcid.org/` + orcid + `"/>`,
	} {
		s := intaketest.New().Publish(t, stating(`<dc:creator id="c">Jo Carberry</dc:creator>`+refinement), intake.Options{})
		assert.Contains(t, intaketest.Book(s).Metadata.Credits[content.Author], content.Person{Name: "Jo Carberry", ORCID: orcid}, refinement)
		assert.Contains(t, s.Works[0].Metadata.Credits[content.Author], content.Person{Name: "Jo Carberry"})
	}
}

func TestABadValueIsAWarningInAFileAndARefusalInTheForm(t *testing.T) {
	s := intaketest.New().Publish(t, stating(`<dc:date>soon</dc:date><dc:identifier>doi:11.1/x</dc:identifier><dc:identifier>urn:isbn:9780306406158</dc:identifier>
		<dc:creator id="c">Jo</dc:creator><meta refines="#c" property="orcid">0000-0002-1825-0098</meta>`), intake.Options{})
	assert.Len(t, s.Warnings, 4)
	assert.Zero(t, intaketest.Book(s).Metadata.Edition)

	for field, d := range map[string]intake.Description{
		"issued": {Issued: "01/02/2018"}, "doi": {DOI: "182"}, "isbn": {ISBN: isbn + ", 12"}, "author": {Authors: []string{"Jo <0000-0002-1825-0098>"}},
	} {
		s, err := intaketest.New().Read(t.Context(), small().Bytes(), intake.Options{Description: d})
		require.NoError(t, err)
		require.Len(t, s.Problems, 1, field)
		assert.Equal(t, field, s.Problems[0].Fields["key"])
	}
}

func TestANextVersionKeepsWhatItDoesNotStateAnew(t *testing.T) {
	archive := intaketest.New()
	first := archive.Publish(t, stating(`<dc:publisher>Tidle</dc:publisher><dc:date>2018</dc:date>`), intake.Options{
		License: "CC BY 4.0", Recipe: "house", Title: "Tides",
		Description: intake.Description{Authors: []string{"Jo Carberry (https://orcid.org/" + orcid + ")"}, Summary: "a < b", Publisher: "Tidal", Series: "Reports #3"},
	})
	want := intaketest.Book(first).Metadata
	require.Equal(t, []content.Person{{Name: "Jo Carberry", ORCID: orcid}}, want.Credits[content.Author])
	require.Equal(t, "a &lt; b", want.Summary)

	again := archive.Publish(t, stating(`<dc:publisher>Tidle</dc:publisher><dc:date>2018</dc:date>`), intake.Options{})
	assert.Equal(t, first.Works, again.Works)
	assert.Contains(t, again.Warnings, opf+`: its publisher is still "Tidle", which was corrected, so the correction stays`)

	next := intaketest.Book(archive.Publish(t, stating(`<dc:publisher>Ebb</dc:publisher><dc:rights>All rights reserved</dc:rights>`), intake.Options{})).Metadata
	assert.Equal(t, content.Edition{Publisher: "Ebb", Issued: "2018", Series: want.Edition.Series}, next.Edition)
	assert.Equal(t, []any{content.AllRightsReserved, "house"}, []any{next.License, next.PrintStyle})
}

func TestARecipeFileIsKeptUntilItIsDropped(t *testing.T) {
	archive, with := intaketest.New(), small()
	with.Files["ruleset.css"] = "p { class: plain }"
	hasRecipe := func(book epubtest.Ordinary, name string) bool {
		_, own := recipe.OwnFile(intaketest.Book(archive.Publish(t, book.Bytes(), intake.Options{Recipe: name})))
		return own
	}
	assert.True(t, hasRecipe(with, ""))
	assert.True(t, hasRecipe(small(), ""))
	assert.False(t, hasRecipe(with, intake.NoRecipe))
	assert.False(t, hasRecipe(small(), ""))
}

func TestALicenceForAPartIsAWarning(t *testing.T) {
	s := intaketest.New().Publish(t, stating(`<dc:rights>All rights reserved. Cover photo licensed CC BY 2.0.</dc:rights>`), intake.Options{})
	assert.Equal(t, content.AllRightsReserved, intaketest.Book(s).Metadata.License)
	require.Len(t, s.Warnings, 1)
	assert.Contains(t, s.Warnings[0], `"Creative Commons Attribution License 2.0" seems to be meant for a part only`)
}

func TestAKeptFileShowsWhatTheFormOverruled(t *testing.T) {
	file := stating(`<dc:date>2018</dc:date><dc:rights>All rights reserved. Cover photo licensed CC BY 2.0.</dc:rights>`)
	for license, misread := range map[string]bool{"CC BY 2.0": true, "CC BY-NC 4.0": false} {
		book := content.Published{Work: content.Work{Kind: content.Book}, Original: &content.Resource{Filename: "a.epub"}}
		book.Metadata.License, _ = content.RecognizeLicense(license)
		kept, err := intake.ReadKept(t.Context(), book, io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))), intake.Limits{})
		require.NoError(t, err)
		read := kept.For(book)
		assert.EqualValues(t, "2018", read.Edition.Issued)
		assert.Equal(t, misread, kept.Misread(book), license)
		assert.Equal(t, !misread, read.Overruled.Has(content.LicenseField, content.Metadata{License: content.AllRightsReserved}), license)
	}
}
