package scans_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/domain/content"
	"pressmark/domain/record"
	"pressmark/domain/scan"
	"pressmark/internal/testkit/pgtest"
	pt "pressmark/projections/internal/projectiontest"
	"pressmark/projections/scans"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestASyncCopiesTheUploadedPagesOfItsVolumes(t *testing.T) {
	f := pt.New(t, scans.ModelOf)
	r := scans.Reader{DB: f.DB}
	page := func(name, sha1 string) scan.Page {
		return scan.Page{File: content.Resource{Filename: name, SHA1: sha1}}
	}
	pages := func(synced bool) map[record.ID][]scan.Page { return pt.Must(r.Pages(t.Context(), "W1", synced)) }
	two, ten, other := page("2.jpg", "two"), page("10.jpg", "ten"), page("1.jpg", "other")

	f.Given(scan.Stream("W1"), scan.PageUploaded{Volume: "I1", Page: ten}, scan.PageUploaded{Volume: "I1", Page: two}, scan.PageUploaded{Volume: "I2", Page: other})
	f.Given(record.Stream("W1"), record.Revised{})
	require.Equal(t, map[record.ID][]scan.Page{"I1": {two, ten}, "I2": {other}}, pages(false))
	require.Empty(t, pages(true))

	sync := record.Revised{Synced: []record.ID{"I1"}}
	f.Given(record.Stream("W1"), sync)
	require.Equal(t, []scans.Placed{{Scans: "W1", Volume: "I1", Synced: true, Page: two}, {Scans: "W1", Volume: "I1", Page: two}}, pt.Must(r.Holding(t.Context(), "two")))

	better := page("2.jpg", "better")
	f.Given(scan.Stream("W1"), scan.PageUploaded{Volume: "I1", Page: better}, scan.PageRemoved{Volume: "I1", Filename: "10.jpg"})
	require.Equal(t, map[record.ID][]scan.Page{"I1": {two, ten}}, pages(true), "readers see no change until the next sync")

	f.Given(record.Stream("W1"), sync)
	require.Equal(t, map[record.ID][]scan.Page{"I1": {better}}, pages(true))
	require.Empty(t, pt.Must(r.Holding(t.Context(), "ten")))
}
