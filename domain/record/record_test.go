package record_test

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/domain/access"
	"pressmark/domain/event"
	"pressmark/domain/record"
	"pressmark/internal/corpus"
	"pressmark/internal/format/turtle"
	"pressmark/internal/rdf"
)

func graph(t *testing.T, text string) *rdf.Graph {
	for prefix, namespace := range record.Prefixes {
		text = "@prefix " + prefix + ": <" + namespace + "> .\n" + text
	}
	g, err := record.Parse([]byte(text))
	require.NoError(t, err)
	return g
}

func TestTheLongestPrefixGivesTheType(t *testing.T) {
	for id, class := range map[record.ID]string{
		"P1": "Person", "PR1": "Collection", "PRA1": "Subscriber", "W1": "ImageInstance", "WA1": "Work", "WAS1": "SerialWork",
		"IE1": "EtextInstance", "ITW1": "Item", "I1": "", "U0ES1": "UserProfile", "UT1": "", "X1": "", "": "",
	} {
		require.Equal(t, class, id.Type().Class(), id)
	}
}

func TestChangeMessages(t *testing.T) {
	for value, want := range map[string]record.Message{
		"%22fix%20name%22%40en":      {Text: "fix name", Lang: "en"},
		`" ming "@bo-x-ewts`:         {Text: "ming", Lang: "bo-x-ewts"},
		`"said "so"@noon, twice"@fr`: {Text: `said "so"@noon, twice`, Lang: "fr"},
		`"ask a@b"`:                  {Text: "ask a@b", Lang: "en"},
		"ask a@b":                    {Text: "ask a@b", Lang: "en"},
		"100% of a+b":                {Text: "100% of a+b", Lang: "en"},
		`""@fr`:                      {Text: "update resource", Lang: "en"},
	} {
		got, err := record.ParseMessage("X-Change-Message", value, 150)
		require.NoError(t, err)
		require.Equal(t, want, got.Or(true))
	}
}

func TestARenamedAdminNodeKeepsTheLog(t *testing.T) {
	g := graph(t, `bda:NEW adm:adminAbout bdr:P1 . bda:P1 adm:logEntry bda:LG1 . bda:LG1 a adm:UpdateData .`)
	old := record.BDA.Term("P1")
	record.Unlink(g, "P1", old, []rdf.Term{old})
	require.Equal(t, graph(t, `bda:NEW adm:adminAbout bdr:P1 ; adm:logEntry bda:LG1 . bda:LG1 a adm:UpdateData .`).Triples(), g.Triples())
}

func TestScansAreOpenOnlyIfReleasedAndOpen(t *testing.T) {
	for admin, want := range map[string]access.Verdict{
		"adm:status bda:StatusReleased ; adm:access bda:AccessOpen":                             access.Public,
		"adm:status bda:StatusReleased ; adm:access bda:AccessFairUse":                          access.Forbidden,
		"adm:status bda:StatusReleased ; adm:access bda:AccessOpen, bda:AccessRestrictedSealed": access.Forbidden,
		"adm:status bda:StatusEditing ; adm:access bda:AccessOpen":                              access.Hidden,
		"adm:status bda:StatusHidden, bda:StatusReleased ; adm:access bda:AccessOpen":           access.Hidden,
		"adm:status bda:StatusWithdrawn ; adm:access bda:AccessOpen":                            access.Gone,
	} {
		require.Equal(t, want, access.Decide(access.Caller{}, record.ScansStanding(graph(t, "bda:W1 "+admin+" ."), "W1")), admin)
	}
}

func TestSplitLosesNoTriple(t *testing.T) {
	const work, instance = `bdr:WA1 bdo:workHasInstance bdr:MW1 . bda:WA1 adm:adminAbout bdr:WA1 . `,
		`bdr:MW1 bdo:instanceOf bdr:WA1 ; bdo:hasTitle bdr:TT1 . bdr:TT1 a bdo:Title . bda:MW1 adm:adminAbout bdr:MW1 . `
	const stray = `bdr:LangBo a bdo:Language . `
	records, err := record.Split(&rdf.Dataset{Default: graph(t, work+instance+stray)}, "WA1")
	require.NoError(t, err)
	require.Len(t, records, 2)
	require.Equal(t, graph(t, work+stray).Triples(), records["WA1"].Triples())
	require.Equal(t, graph(t, instance).Triples(), records["MW1"].Triples())

	_, err = record.Split(&rdf.Dataset{Default: graph(t, `bdr:P1 a bdo:Person . bdr:P2 a bdo:Person .`)}, "people")
	require.ErrorContains(t, err, "which record")
}

func TestInversesAreTheOntologys(t *testing.T) {
	data, err := os.ReadFile(corpus.Path(t, "catalog", "ontology", "bdo.ttl"))
	require.NoError(t, err)
	ontology, _, err := turtle.Read(data, turtle.Options{})
	require.NoError(t, err)
	want := map[rdf.Term]rdf.Term{}
	for _, pair := range ontology.ByPredicate(rdf.OWLInverseOf) {
		want[pair.S], want[pair.O] = pair.O, pair.S
	}
	for _, property := range ontology.Subjects(rdf.Type, rdf.OWLSymmetricProperty) {
		want[property] = property
	}
	require.Equal(t, want, record.Inverses)
}

func TestRecordedEventsStillDecode(t *testing.T) {
	stored := map[string]string{
		"record.Revised.v1": `{"revision":"r","graph":"g","digest":"d","by":"U1","message":{"text":"m","lang":"en"},
			"imported":true,"plan":"p","synced":["I1"],"warnings":"w"}`,
		"catalog.IDsReserved.v1":       `{"counters":{"MW1AB":7}}`,
		"catalog.WithdrawalOrdered.v1": `{"plan":"p","from":"P2","to":"P1"}`,
		"catalog.ScansRequested.v1":    `{"plan":"p","scans":"W1"}`,
		"catalog.SyncNotified.v1":      `{"plan":"p"}`,
		"catalog.PlanFinished.v1":      `{"plan":"p"}`,
	}
	for _, catalog := range []event.Catalog{record.Events, record.CatalogEvents} {
		for _, name := range catalog.Types() {
			e, err := catalog.Decode(name, []byte(stored[name]))
			require.NoError(t, err, name)
			again, err := json.Marshal(e)
			require.NoError(t, err)
			require.JSONEq(t, stored[name], string(again))
		}
	}
}
