package fuzz_test

import (
	"testing"

	"pressmark/internal/testkit/epubtest"
)

// FuzzCNXML changes only a module's content, so that most inputs reach the converter.
func FuzzCNXML(f *testing.F) {
	f.Add(`<section><title>a<footnote>b</footnote></title><para id="p">c<list><title>d</title><item><label>e</label>f</item></list>g</para></section>`)
	f.Add(`<table><title>a</title><tgroup><colspec colname="a"/><colspec colnum="3" colname="c"/><tbody><row><entry morerows="1" namest="a" nameend="c"/>
		<entrytbl><tbody/></entrytbl></row><row><entry colname="c"><code>b<caption/></code></entry></row></tbody></tgroup><caption>c</caption></table>`)
	f.Add(`<figure><media alt="a"><image src="../../media/moon.png" thumbnail="b"><param name="c" value="d"/></image><video src="e"/></media><caption/></figure>`)
	f.Add(`<definition><term document="m31">a</term><meaning><link target-id="b"/><newline count="2"/><quote url="c"/></meaning></definition>`)
	f.Add(`<exercise><item xmlns="http://cnx.rice.edu/qml/1.0"><answer id="a"><feedback/></answer><key answer="a"/></item></exercise>`)
	f.Fuzz(func(t *testing.T, content string) {
		files := epubtest.Repository()
		files["modules/m32/index.cnxml"] = epubtest.Module("T", "", content)
		upload(t, "book.zip", files.Zip())
	})
}
