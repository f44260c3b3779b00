package dictionaries_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/dictionary"
	"pressmark/internal/fault"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/text/translit"
	standings "pressmark/projections/archive"
	"pressmark/projections/dictionaries"
	pt "pressmark/projections/internal/projectiontest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

// edition has an article for each pair of a headword and its meaning.
func edition(t *testing.T, f *pt.Fixture, major int, articles ...[2]string) content.Published {
	var body strings.Builder
	require.NoError(t, dictionary.WriteBody(&body, func(add func(dictionary.Entry) error) (err error) {
		for _, a := range articles {
			err = errors.Join(err, add(dictionary.Entry{ID: a[0], Headwords: []dictionary.Headword{{ID: a[0], Word: a[0]}}, HTML: "<p>" + a[1] + "</p>"}))
		}
		return err
	}))
	v := pt.Version(content.Dictionary, 1, "A dictionary")
	v.Version.Major, v.Source, v.Body, v.Detail, v.Access = major, "MW", f.Put(body.String()), []byte(`{"language":"sa"}`), access.Restricted
	return v
}

func only(t *testing.T, f *pt.Fixture) (d *dictionaries.Dictionary) {
	r := dictionaries.Reader{DB: f.DB, Checkpoint: func() (eventlog.Position, bool) { return 0, true }}
	require.NoError(t, r.With(t.Context(), func(all []*dictionaries.Dictionary) error {
		require.Len(t, all, 1)
		d = all[0]
		return nil
	}))
	return d
}

func TestANewEditionReplacesTheOld(t *testing.T) {
	f, ctx := pt.New(t, standings.Model, dictionaries.Model), t.Context()
	f.Commit(nil, pt.Version(content.Page, 2, "No dictionary"), edition(t, f, 1, [2]string{"agni", "sacred fire"}, [2]string{"jala", "sacred water"}))
	d := only(t, f)
	require.Equal(t, []string{"agni", "jala"}, pt.Must(d.ArticleIDs(ctx, 0, 10)))
	require.Equal(t, []int32{0, 1}, pt.Must(d.Mentioning(ctx, "sacred", translit.ISO)))
	places := pt.Must(d.Mentioning(ctx, "sacred water", translit.ISO))
	require.Equal(t, []dictionaries.Headed{{ID: "jala", HTML: "<p>sacred water</p>", Word: "jala"}}, pt.Must(d.ArticlesAt(ctx, places)))
	require.Equal(t, "jala", pt.Must(d.HeadwordsOf(ctx, pt.Must(d.Article(ctx, "jala")), 0, 10))[0].Word)
	require.Len(t, pt.Must(d.Lexicon(ctx)).Around("agni", 5), 2)

	f.Commit(nil, edition(t, f, 2, [2]string{"vana", "forest"}))
	_, err := d.Article(ctx, "vana")
	require.True(t, fault.Is(err, fault.Unavailable), "the old edition must not answer with the new one's rows: %v", err)
	d = only(t, f)
	require.Equal(t, []string{"vana"}, pt.Must(d.ArticleIDs(ctx, 0, 10)))
	require.Empty(t, pt.Must(d.Mentioning(ctx, "sacred", translit.ISO)))
	_, err = d.Article(ctx, "agni")
	require.True(t, fault.Is(err, fault.NotFound), err)
}

func TestTakedowns(t *testing.T) {
	f := pt.New(t, standings.Model, dictionaries.Model)
	v := edition(t, f, 1, [2]string{"agni", "fire"})
	works := []uuid.UUID{v.UUID}
	f.Commit(nil, v)
	f.Given(archive.Stream, archive.WorksWithdrawn{Works: works})
	require.True(t, only(t, f).Standing.Withdrawn)

	f.Given(archive.Stream, archive.WorksRestored{Works: works})
	require.Equal(t, access.Standing{Level: access.Restricted, People: []string{"ada"}}, only(t, f).Standing)

	f.Given(archive.Stream, archive.WorksWithdrawn{Works: works}, archive.WorksPurged{Works: works})
	require.NoError(t, f.Blobs.Purge(t.Context(), v.Body))
	require.Empty(t, pt.Must(only(t, f).ArticleIDs(t.Context(), 0, 10)))
}
