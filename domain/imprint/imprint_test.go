package imprint_test

import (
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/domain/content"
	"pressmark/domain/focus"
	"pressmark/domain/imprint"
	"pressmark/domain/record"
	"pressmark/domain/shapes"
	"pressmark/internal/format/rdf"
)

var (
	work    = uuid.MustParse("031da8d3-b525-429c-80cf-000000000012")
	id      = imprint.RecordOf(content.Book, work)
	summary = record.BDO.Term("catalogInfo")
	edition = content.Edition{
		Publisher: "Tidal Press", Issued: "2018-03", DOI: "10.1000/182", ISBNs: []string{"9780306406157"}, Series: content.Series{Name: "Reports", Position: "3"},
	}
)

func book(title, language, about string) imprint.Imprint {
	m := content.Metadata{Title: title, Language: language, Summary: about}
	return imprint.Imprint{Latest: content.Published{Work: content.Work{Kind: content.Book, UUID: work, Metadata: m}}}
}

// mergedRecord is a record with the basis of its last merge.
type mergedRecord struct{ g, basis *rdf.Graph }

func catalogued(i imprint.Imprint) *mergedRecord {
	s := &mergedRecord{rdf.NewGraph(), rdf.NewGraph()}
	s.merge(i)
	return s
}

func (s *mergedRecord) merge(i imprint.Imprint) (changed bool) {
	next := i.Merge(s.g, s.basis)
	if next != nil {
		s.basis = next
	}
	return next != nil
}

func TestEveryDescriptionConformsToTheDefaultShapes(t *testing.T) {
	all, err := focus.Load(shapes.Default())
	require.NoError(t, err)
	for _, kind := range []content.Kind{content.Book, content.Magazine, content.Issue} {
		for _, language := range []string{"", "pt_BR", "not a tag", "日本語"} {
			i := book("\"Odd\"\n\\ title", language, "<p>About.</p>")
			i.Latest.Kind, i.Latest.Metadata.Credits = kind, map[content.Role][]content.Person{content.Editor: {{Name: "Ada"}}}
			i.Latest.Metadata.Edition = edition
			g, err := record.Parse(record.Turtle(catalogued(i).g))
			require.NoError(t, err)
			shape, err := all.Of(i.Record())
			require.NoError(t, err)
			require.NoError(t, shape.Check(g, i.Record()))
		}
	}
}

func TestARecordsIDCannotBeReserved(t *testing.T) {
	_, _, err := id.Split()
	require.Error(t, err)
	require.True(t, id.Valid())
	require.Equal(t, work, imprint.WorkOf(id))
	require.Equal(t, uuid.Nil, imprint.WorkOf("MW12"))
}

func TestAMergeChangesOnlyWhatNobodyTouched(t *testing.T) {
	s := catalogued(book("Tides", "en", "Old"))
	require.False(t, s.merge(book("Tides", "en", "Old")))
	s.g.Set(id.Term(), summary)
	s.g.Add(id.Term(), rdf.SKOSPrefLabel, rdf.LangString("Marées", "fr"))

	s.merge(book("Currents", "en", "New"))
	require.Empty(t, s.g.Objects(id.Term(), summary), "a deletion is an edit")
	require.ElementsMatch(t, []rdf.Term{rdf.LangString("Currents", "en"), rdf.LangString("Marées", "fr")}, s.g.Objects(id.Term(), rdf.SKOSPrefLabel))

	s.merge(book("Courants", "fr", "New"))
	require.Equal(t, []rdf.Term{rdf.LangString("Marées", "fr")}, s.g.Objects(id.Term(), rdf.SKOSPrefLabel), "one label to a language")
}

func TestRestoringGivesACataloguersStatusBack(t *testing.T) {
	served, down := book("Tides", "en", ""), book("Tides", "en", "")
	down.Withdrawn = true
	require.Zero(t, catalogued(down).g.Len())
	for theirs, meanwhile := range map[rdf.Term]rdf.Term{
		record.Released: record.Withdrawn, record.Editing: record.Withdrawn, record.Withdrawn: record.Withdrawn, record.HiddenStatus: record.HiddenStatus,
	} {
		s := catalogued(served)
		record.SetStatus(s.g, id, theirs)
		s.merge(down)
		require.Equal(t, meanwhile, record.Status(s.g, id))
		require.False(t, s.merge(down))
		s.merge(served)
		s.merge(book("Currents", "en", ""))
		require.Equal(t, theirs, record.Status(s.g, id))
	}
}

func TestACorrectedEditionReplacesOnlyTheNodesThatNobodyTouched(t *testing.T) {
	i := book("Tides", "en", "")
	i.Latest.Metadata.Edition = edition
	s := catalogued(i)
	s.g.Set(s.g.Object(id.Term(), record.BDO.Term("instanceEvent")), record.BDO.Term("onYear"), rdf.Integer(2017))

	i.Latest.Metadata.Edition.DOI, i.Latest.Metadata.Edition.Issued = "10.1000/183", "2019"
	s.merge(i)
	turtle := string(record.Turtle(s.g))
	for text, want := range map[string]bool{"10.1000/183": true, "10.1000/182": false, "9780306406157": true, "2017": true, `"2019"`: false} {
		require.Equal(t, want, strings.Contains(turtle, text), text)
	}
}
