package record_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/testkit/rdftest"
)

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
	g := rdftest.Parse(t, `bda:NEW adm:adminAbout bdr:P1 . bda:P1 adm:logEntry bda:LG1 . bda:LG1 a adm:UpdateData .`)
	old := record.BDA.Term("P1")
	record.Unlink(g, "P1", old, []rdf.Term{old})
	require.Equal(t, rdftest.Parse(t, `bda:NEW adm:adminAbout bdr:P1 ; adm:logEntry bda:LG1 . bda:LG1 a adm:UpdateData .`).Triples(), g.Triples())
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
		require.Equal(t, want, access.Decide(access.Caller{}, record.ScansStanding(rdftest.Parse(t, "bda:W1 "+admin+" ."), "W1")), admin)
	}
}

func TestSplitLosesNoTriple(t *testing.T) {
	const work, instance = `bdr:WA1 bdo:workHasInstance bdr:MW1 . bda:WA1 adm:adminAbout bdr:WA1 . `,
		`bdr:MW1 bdo:instanceOf bdr:WA1 ; bdo:hasTitle bdr:TT1 . bdr:TT1 a bdo:Title . bda:MW1 adm:adminAbout bdr:MW1 . `
	const stray = `bdr:LangBo a bdo:Language . `
	records, err := record.Split(&rdf.Dataset{Default: rdftest.Parse(t, work+instance+stray)}, "WA1")
	require.NoError(t, err)
	require.Len(t, records, 2)
	require.Equal(t, rdftest.Parse(t, work+stray).Triples(), records["WA1"].Triples())
	require.Equal(t, rdftest.Parse(t, instance).Triples(), records["MW1"].Triples())

	_, err = record.Split(&rdf.Dataset{Default: rdftest.Parse(t, `bdr:P1 a bdo:Person . bdr:P2 a bdo:Person .`)}, "people")
	require.ErrorContains(t, err, "which record")
}
