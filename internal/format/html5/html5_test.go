package html5

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

func TestConform(t *testing.T) {
	for source, want := range map[string]string{
		`<p class="a" lang="fr" xml:lang="fr"><a href="x"><em>a</em></a></p>`: `<p class="a" lang="fr" xml:lang="fr"><a href="x"><em>a</em></a></p>`,
		`<font color="red" style="color:blue">a</font>`:                       `<span style="color:red;color:blue">a</span>`,
		`<p>a<ul>b<li>c</li></ul></p>`:                                        `<div style="margin:1em 0">a<ul><li style="display:block">b</li><li>c</li></ul></div>`,
		`<h1><div>a</div></h1>`:                                               `<h1><span style="display:block">a</span></h1>`,
		`<a href="x">a<a href="y">b</a></a>`:                                  `<a href="x">a<span>b</span></a>`,
		`<table><col/><tr><td width="5">a</td></tr></table>`:                  `<table><colgroup><col/></colgroup><tbody><tr><td style="width:5px">a</td></tr></tbody></table>`,
		`<a name="a b"/><i id="a_b"/>`:                                        `<a id="a_b"></a><i></i>`,
	} {
		root, err := xmltree.Parse([]byte("<html><head/><body>"+source+"</body></html>"), xmltree.Limits{})
		require.NoError(t, err)
		markup.CleanPage(root)
		Conform(root, root.FirstChild, root.LastChild)
		assert.Equal(t, want, xmltree.Inner(root.LastChild))
	}
}
