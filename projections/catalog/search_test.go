package catalog_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/domain/record"
	"pressmark/internal/lists"
	"pressmark/projections/catalog"
	pt "pressmark/projections/internal/projectiontest"
)

func TestARecordIsFoundByOtherSpellingsAndByItsID(t *testing.T) {
	f, r := given(t)
	for id, label := range map[record.ID]string{
		"WA1": `"mi la ras pa'i mgur"@bo-x-ewts`, "P1": `"mi la ras pa/"@bo-x-ewts`, "P2": `"pad+ma dkar po"@bo-x-ewts`, "P3": `"སྒམ་པོ་པ།"@bo`,
		"P4": `"ma pham pad"@bo-x-ewts`, "P5": `"Mi-la-ras-pa"@bo-alalc97`, "T1": `"Letters to P2"@en`, "T2": `"Pad Ma"@en`,
	} {
		revise(f, id, "Released", "skos:prefLabel "+label)
	}
	revise(f, "W1", "Released", "bdo:instanceHasVolume bdr:I1 . bdr:I1 a bdo:ImageGroup")
	revise(f, "P6", "Hidden", `skos:prefLabel "Secret"@en`)
	const published = "MW-6d0c3f5e-8a41-4b7c-9e52-1f7a2b9c4d30"
	revise(f, published, "Released", `skos:prefLabel "Physics"@en`)
	found := func(q catalog.Query) []record.ID {
		return lists.Map(pt.Must(r.Hits(t.Context(), q)), func(h catalog.Hit) record.ID { return h.Resource })
	}
	for text, want := range map[string][]record.ID{
		"མི་ལ་རས་པ": {"P1", "P5", "WA1"}, "mi la ras pa'i": {"P5", "P1", "WA1"}, "padma": {"P2"}, "dkar Padma": {"P2"}, "པད་མ": {"P2", "P4"},
		"Sgam po pa": {"P3"}, "gampopa": nil, "P2": {"P2", "T1"}, " bdr:p3": {"P3"}, "http://purl.bdrc.io/resource/W1": {"W1"}, "I1": {"I1"},
		published: {published}, strings.ToUpper(published): {published}, "P6": nil, "P7": nil, "%": nil, "a_%": nil,
	} {
		q := catalog.Query{Text: text, Page: catalog.Page{Limit: 10}}
		assert.Equal(t, append([]record.ID{}, want...), append([]record.ID{}, found(q)...), text)
		total, _, err := r.Count(t.Context(), q)
		assert.NoError(t, err)
		assert.Len(t, want, total, text)
	}
	assert.Equal(t, []record.ID{"P2"}, found(catalog.Query{Text: "P2", Page: catalog.Page{Limit: 1}}))
	assert.Equal(t, []record.ID{"T1"}, found(catalog.Query{Text: "P2", Page: catalog.Page{Offset: 1, Limit: 1}}))
	assert.Equal(t, []record.ID{"T1"}, found(catalog.Query{Text: "P2", Type: "T", Page: catalog.Page{Limit: 5}}))
}
