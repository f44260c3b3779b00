package msalt

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/domain/dictionary"
	"pressmark/internal/text/translit"
)

func TestAListIsEncodedAsItsStructsWouldBe(t *testing.T) {
	listings := []dictionary.Listing{
		{Headword: dictionary.Headword{ID: "1", Word: "kāla", Homonym: 2}, ArticleID: "a"},
		{Headword: dictionary.Headword{ID: `"`, Word: "a\\b\x01", Printed: "<a> & \"b\"\n"}, ArticleID: "\t"},
	}
	for count := range len(listings) + 1 {
		want := list[Headword]{Data: []Headword{}, Limit: 7}
		for i := range count {
			want.Data = append(want.Data, describe(&listings[i], spelling{translit.Pali, translit.ISO}))
		}
		encoded, err := json.Marshal(want)
		require.NoError(t, err)
		require.JSONEq(t, string(encoded), string(encodeList(spelling{translit.Pali, translit.ISO}, count, func(i int) *dictionary.Listing { return &listings[i] }, 7)))
	}
}

func TestRepliesHaveCombiningAccentsInTheChosenScheme(t *testing.T) {
	listing := &dictionary.Listing{Headword: dictionary.Headword{Word: "kr̥ṣṇa", Printed: "kr̥ṣṇá"}}
	iso, iast := spelling{translit.Sanskrit, translit.ISO}, spelling{translit.Sanskrit, translit.IAST}
	require.Equal(t, "kr̥ṣṇa\u0301", describe(listing, iso).Text)
	got := describe(listing, iast)
	require.Equal(t, []string{"sa-Latn-x-iast", "kṛṣṇa", "kṛṣṇa\u0301"}, []string{got.Lang, got.Normalized, got.Text})
	require.Equal(t, "<b>agni\u0301 ṛc</b> été", iast.article("<b>agní r̥c</b> été"))
	require.Equal(t, "<b>Été</b>", spelling{"fr", translit.IAST}.article("<b>Été</b>"))
}
