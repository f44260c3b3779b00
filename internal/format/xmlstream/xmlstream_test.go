package xmlstream_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"pressmark/internal/format/xmlstream"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/testkit/xmltest"
)

func TestAStreamReadsAsAWholeDocumentDoes(t *testing.T) {
	for label, charset := range map[string]encoding.Encoding{
		"utf8": unicode.UTF8, "ucs-2": unicode.UTF8, "windows-1251": unicode.UTF8BOM,
		"UTF-16": unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "ISO-8859-1": charmap.Windows1252, "IBM437": charmap.CodePage437,
	} {
		source, err := charset.NewEncoder().String(`<?xml version="1.0" encoding="` + label + `"?><all><one a="é">caf<b>é</b>&nbsp;</one></all>`)
		require.NoError(t, err)
		whole, err := xmltree.Parse([]byte(source), xmltree.Limits{})
		require.NoError(t, err, label)
		var got []*xmltree.Node
		err = xmlstream.Each(strings.NewReader(source), xmltree.Limits{}, func(local string) bool { return local == "one" },
			func(n *xmltree.Node) error { got = append(got, n); return nil })
		require.NoError(t, err, label)
		require.Len(t, got, 1, label)
		require.Empty(t, xmltest.Diff(whole.FirstChild, got[0]), label)
	}
}
