package outline_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/outline"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/table"
	"pressmark/internal/testkit/rdftest"
)

func TestSamplesSurviveDownloadAndUpload(t *testing.T) {
	for _, c := range []struct {
		file, export string
		scope        outline.Scope
		parts        int
	}{
		{"O1GS118327.ttl", "O1GS118327-W01CT0060.csv", scopeOf("1GS118327", "01CT0060", 2), 5},
		{"O2DB95714.trig", "O2DB95714-W21752.csv", scopeOf("2DB95714", "21752", 1), 10},
		{"MW3CN27014-parts.ttl", "", scopeOf("3CN27014", "3CN27014", 1), 1324},
	} {
		t.Run(c.file, func(t *testing.T) {
			stored := rdftest.Sample(t, "outlines/"+c.file)
			sheet := outline.Export(stored, c.scope)
			assert.Len(t, sheet.Rows, c.parts)
			if c.export != "" {
				assert.Equal(t, string(rdftest.Bytes(t, "outlines/"+c.export)), string(table.Write(sheet)))
			}
			requireGraph(t, stored, upload(t, table.Write(sheet), stored, c.scope))
		})
	}
}

func TestSampleEdit(t *testing.T) {
	stored, scope := rdftest.Sample(t, "outlines/O1GS118327.ttl"), scopeOf("1GS118327", "01CT0060", 2)
	result := upload(t, rdftest.Bytes(t, "outlines/O1GS118327-W01CT0060.edit.csv"), stored, scope)
	requireGraph(t, rdftest.Sample(t, "outlines/O1GS118327.after-edit.nt"), result)
	assert.Empty(t, result.Problems)
}

func TestAnOlderFileLeavesAuthorshipAlone(t *testing.T) {
	stored, scope := rdftest.Sample(t, "outlines/O1GS118327.ttl"), scopeOf("1GS118327", "01CT0060", 2)
	stored.Add(bdr.Term("MW01CT0060_9A16FA"), rdf.IRI("http://purl.bdrc.io/ontology/core/authorshipStatement"), rdf.String("anonymous"))
	requireGraph(t, stored, upload(t, rdftest.Bytes(t, "outlines/O1GS118327-W01CT0060.16col.csv"), stored, scope))
}

func TestEditingTheLargeSampleKeepsUncodedIdentifiers(t *testing.T) {
	stored, scope := rdftest.Sample(t, "outlines/MW3CN27014-parts.ttl"), scopeOf("3CN27014", "3CN27014", 1)
	sheet := outline.Export(stored, scope)
	sheet.Rows[0].Cells[12] += "a"
	result := upload(t, table.Write(sheet), stored, scope)
	require.False(t, result.Blocked())
	removed, added := rdf.Diff(stored, result.Graph)
	require.Len(t, removed, 1)
	assert.Equal(t, []rdf.Triple{{S: removed[0].S, P: rdf.Value, O: rdf.String(removed[0].O.Value + "a")}}, added)
}
