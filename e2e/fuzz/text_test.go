package fuzz_test

import (
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"

	"pressmark/domain/ident"
	"pressmark/domain/outline"
	"pressmark/domain/record"
	"pressmark/internal/format/css"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/sample"
	"pressmark/internal/format/table"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/text/fulltext"
	"pressmark/internal/text/translit"
	"pressmark/projections/periodicals"
)

// The cleaned page is read back by an HTML parser, as a browser would read it.
func FuzzACleanedPageHasNoScript(f *testing.F) {
	f.Add(body)
	f.Add(`<a href=" java&#9;script:x()" onclick="x()">a</a><style>p{}</style><script>x()</script><!-- --><noscript><p title="&lt;/noscript>">b</p></noscript>`)
	f.Add(`<svg xmlns="http://www.w3.org/2000/svg"><style>&lt;/style>&lt;script></style><title><![CDATA[</title><script>]]></title></svg>`)
	f.Fuzz(func(t *testing.T, body string) {
		page, err := xmltree.Parse([]byte(`<html xmlns="http://www.w3.org/1999/xhtml"><body>`+body+`</body></html>`), xmltree.Limits{})
		if err != nil {
			return
		}
		markup.CleanPage(page)
		for _, cleaned := range []string{xmltree.Outer(page), markup.CleanInline(body)} {
			browsed, err := html.Parse(strings.NewReader(cleaned))
			if err != nil {
				return // nested deeper than that parser goes
			}
			for n := range browsed.Descendants() {
				require.False(t, n.Type == html.ElementNode && (n.Data == "script" || n.Data == "iframe"), cleaned)
				for _, a := range n.Attr {
					require.False(t, strings.HasPrefix(a.Key, "on"), cleaned)
					require.False(t, (a.Key == "href" || a.Key == "src") && strings.HasPrefix(strings.ToLower(markup.NormalizeURL(a.Val)), "javascript:"), cleaned)
				}
			}
		}
	})
}

func FuzzEveryAddressInAStylesheetIsRewritten(f *testing.F) {
	f.Add(`@import "a.css"; @media print { p > a[x="}"] { background: u\72l( b.png ), image-set("c.png" 1x) } } /* url(d) */ @font-face { src: url("e") }`)
	f.Fuzz(func(t *testing.T, sheet string) {
		rewritten := css.Rewrite(sheet, func(string, bool) string { return "/kept" })
		for _, text := range []string{rewritten, css.Scope(rewritten, "#book")} {
			css.Rewrite(text, func(url string, _ bool) string {
				require.Equal(t, "/kept", url, text)
				return url
			})
		}
	})
}

func FuzzAnOutlineThatIsTakenCanBeExportedAndTakenAgain(f *testing.F) {
	f.Add([]byte(sample.VolumeOutline))
	f.Add([]byte(strings.ReplaceAll(sample.VolumeOutline, ",", ";") + `;X;;T;"a;;b@bo-x-ewts";t@en;WA1;note;end;by;(ISBN) 9780306406157;1;2;1;1`))
	scope := outline.Scope{Outline: record.BDR.Term("O1"), Instance: record.BDR.Term("MW1"), Scans: record.BDR.Term("W1"), Volumes: 2}
	f.Fuzz(func(t *testing.T, data []byte) {
		minted := 0
		take := func(data []byte, stored *rdf.Graph) (result outline.Result, err error) {
			sheet, err := outline.Read(data, "")
			if err != nil {
				return result, err
			}
			return outline.Import(sheet, stored, scope, func() string { minted++; return strconv.Itoa(100000 + minted) })
		}
		first, err := take(data, &rdf.Graph{})
		if requireClear(t, err); err != nil || first.Blocked() {
			return
		}
		exported := table.Write(outline.Export(first.Graph, scope))
		second, err := take(exported, first.Graph)
		require.NoError(t, err)
		require.False(t, second.Blocked(), second.Problems)
	})
}

func FuzzQueries(f *testing.F) {
	for _, query := range []string{`"neap tide" mo*n -sun`, "kṛṣṇa", "कृष्ण", `k.r.s.na "siva`, "བཀྲ་ཤིས", "潮汐", "031da8d3-b525-429c-80cf-6c8ed997733a@1.2", "Ax2o07Ul@3"} {
		f.Add(query)
	}
	f.Fuzz(func(t *testing.T, query string) {
		if !utf8.ValidString(query) {
			return // routes replace such bytes first
		}
		periodicals.ParseQuery(query)
		fulltext.NewMatcher(fulltext.Words(query)...)
		for _, scheme := range append(translit.Guess(query, translit.Sanskrit), translit.Schemes()...) {
			require.True(t, utf8.ValidString(translit.Convert(query, scheme, translit.Deva, translit.Sanskrit)))
		}
		if id, err := ident.Parse(query); err == nil {
			again, err := ident.Parse(id.String())
			require.NoError(t, err)
			require.Equal(t, id, again)
		}
	})
}
