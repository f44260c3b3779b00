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
			want.Data = append(want.Data, describe(&listings[i], "pi-Latn-x-iso"))
		}
		encoded, err := json.Marshal(want)
		require.NoError(t, err)
		require.JSONEq(t, string(encoded), string(encodeList(translit.Pali, count, func(i int) *dictionary.Listing { return &listings[i] }, 7)))
	}
}
