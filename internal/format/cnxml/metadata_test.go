package cnxml_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/fault"
	"pressmark/internal/format/cnxml"
)

func TestTheMetadataOfAnExport(t *testing.T) {
	m := module(t, `<metadata><md:repository>http://cnx.org/content</md:repository><md:content-id>m12</md:content-id>
		<md:created>2011/05/24 10:31:56.888 GMT-5</md:created><md:language>en</md:language>
		<md:actors><md:person userid="ak"><md:firstname>Ada</md:firstname><md:surname>King</md:surname><md:email>a@example.org</md:email></md:person>
		<md:organization userid="p"><md:fullname>Tidal Press</md:fullname></md:organization></md:actors>
		<md:roles><md:role type="author">p ak</md:role><md:role type="licensor">nobody</md:role></md:roles>
		<md:license url="http://creativecommons.org/licenses/by/1.0"/><md:keywordlist><md:keyword>sea</md:keyword></md:keywordlist>
		<md:derived-from url="http://cnx.org/content/m11/1.1/"><md:title>Other</md:title></md:derived-from></metadata><content/>`)
	assert.Equal(t, cnxml.Metadata{
		ContentID: "m12", Exported: true, Title: "T", Language: "en", License: "http://creativecommons.org/licenses/by/1.0",
		Created: time.Date(2011, 5, 24, 15, 31, 56, 0, time.UTC), Keywords: []string{"sea"}, DerivedFrom: "http://cnx.org/content/m11/1.1/",
		People: map[string][]string{"author": {"Tidal Press", "Ada King"}, "licensor": {"nobody"}},
	}, m.Metadata)
}

func TestTheListsOfPeopleInOlderMetadata(t *testing.T) {
	m := module(t, `<metadata><md:authorlist><md:author id="ak"><md:fullname>Ada King</md:fullname></md:author></md:authorlist></metadata><content/>`)
	assert.Equal(t, []string{"Ada King"}, m.People["author"])
}

func TestACollection(t *testing.T) {
	book, err := cnxml.ReadCollection(parse(t, `<collection xmlns="http://cnx.rice.edu/collxml" xmlns:md="http://cnx.rice.edu/mdml" xml:lang="pl" authors="Ada,Bo">
		<metadata><md:title>Tides</md:title></metadata><parameters><param name="print-style" value="ocean"/></parameters>
		<content><module document="m1"><md:title>First</md:title></module><segue>Now</segue>
		<subcollection><md:title>Sea</md:title><content><module document="m2"/></content></subcollection></content></collection>`))
	require.NoError(t, err)
	assert.Equal(t, []any{"Tides", "pl", "ocean", []string{"Ada", "Bo"}}, []any{book.Title, book.Language, book.PrintStyle, book.People["author"]})
	assert.Equal(t, []cnxml.Entry{{Module: "m1", Title: "First", Line: 3}, {Title: "Sea", Line: 4, Contents: []cnxml.Entry{{Module: "m2", Line: 4}}}}, book.Contents)
	assert.Equal(t, []cnxml.Loss{{Line: 3, What: "a <segue> is neither a module nor a subcollection, and was left out"}}, book.Losses)
}

func TestWhatIsRefused(t *testing.T) {
	refused := func(cause string) func(any, error) {
		return func(_ any, err error) {
			assert.ErrorContains(t, err, cause)
			assert.Equal(t, fault.Invalid, fault.KindOf(err), cause)
		}
	}
	refused("its root element is <html>")(cnxml.ReadModule(parse(t, `<html/>`)))
	refused("CNXML 0.5")(cnxml.ReadModule(parse(t, `<document><name>T</name><content/></document>`)))
	refused("no <content>")(cnxml.ReadModule(parse(t, `<document><title>T</title></document>`)))
	refused("no <title>")(cnxml.ReadModule(parse(t, `<document><title> </title><content/></document>`)))
	refused("not CollXML")(cnxml.ReadCollection(parse(t, `<document/>`)))
	refused("lists no <module>")(cnxml.ReadCollection(parse(t, `<collection><content><subcollection/></content></collection>`)))
	refused("line 2: the <module> names no document")(cnxml.ReadCollection(parse(t, "<collection><content>\n<module/></content></collection>")))
	refused("line 1: the <book> has no href")(cnxml.ReadBooks(parse(t, `<container><book/></container>`)))
	refused("lists no <book>")(cnxml.ReadBooks(parse(t, `<container/>`)))
}
