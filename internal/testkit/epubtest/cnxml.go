package epubtest

import "strings"

const mdml = `xmlns:md="http://cnx.rice.edu/mdml"`

// Module is a CNXML document. metadata is MDML, and content CNXML, which starts on the second line.
func Module(title, metadata, content string) string {
	return `<document xmlns="http://cnx.rice.edu/cnxml"><title>` + title + `</title><metadata ` + mdml + `>` + metadata + "</metadata>\n" +
		`<content>` + content + `</content></document>`
}

// Collection is a CollXML document with one chapter of these modules, which are on its second line.
func Collection(title, metadata string, modules ...string) string {
	return `<collection xmlns="http://cnx.rice.edu/collxml" ` + mdml + `><metadata><md:title>` + title + `</md:title>` + metadata + "</metadata>\n" +
		`<content><subcollection><md:title>Sea</md:title><content><module document="` + strings.Join(modules, `"/><module document="`) +
		`"/></content></subcollection></content></collection>`
}

// The uuids in Repository.
const (
	TidesID  = "b0000000-0000-4000-8000-00000000000a"
	WavesID  = "b0000000-0000-4000-8000-00000000000b"
	MoonID   = "a0000000-0000-4000-8000-000000000001"
	NeapID   = "a0000000-0000-4000-8000-000000000002"
	SwellsID = "a0000000-0000-4000-8000-000000000003"
)

// Repository has the books Tides (col21) and Waves (col22), which share the module m31.
func Repository() Files {
	const book = `<md:language>en</md:language><md:license url="http://creativecommons.org/licenses/by/3.0/"/>
		<md:actors><md:person userid="ak"><md:fullname>Ada King</md:fullname></md:person></md:actors><md:roles><md:role type="author">ak</md:role></md:roles>`
	uuid := func(id string) string { return `<md:uuid>` + id + `</md:uuid>` }
	described := func(id string) string { return uuid(id) + strings.ReplaceAll(book, "\n", "") }
	return Files{
		"META-INF/books.xml": `<container xmlns="https://openstax.org/namespaces/book-container" version="1">
			<book slug="tides" collection-id="col21" style="textbook" href="../collections/tides.collection.xml"/>
			<book slug="waves" collection-id="col22" href="../collections/waves.collection.xml"/></container>`,
		"collections/tides.collection.xml": Collection("Tides", described(TidesID), "m31", "m32"),
		"collections/waves.collection.xml": Collection("Waves", described(WavesID), "m31", "m33"),
		"modules/m31/index.cnxml": Module("The <emphasis>moon</emphasis>", uuid(MoonID)+`<md:abstract>Why tides turn.</md:abstract>`,
			`<figure id="moon"><media alt="The moon"><image src="../../media/moon.png" mime-type="image/png"/></media></figure>`),
		"modules/m32/index.cnxml": Module("Neap tides", uuid(NeapID), `<para id="p">A neap is weak: <link document="m31" target-id="moon"/>.</para>`),
		"modules/m33/index.cnxml": Module("Swells", uuid(SwellsID), `<para id="p">A swell travels far.</para>`),
		"media/moon.png":          PNG(1),
		"cover/tides-cover.png":   PNG(2),
		"README.md":               "# Tides",
	}
}
