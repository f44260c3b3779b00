package library_test

import (
	"fmt"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	pt "pressmark/projections/internal/projectiontest"
	"pressmark/projections/library"
)

// stored is an event as an earlier release wrote it.
type stored struct{ eventType, data string }

func (s stored) EventType() string            { return s.eventType }
func (s stored) MarshalJSON() ([]byte, error) { return []byte(s.data), nil }

// fileIDs lists each file as "item/file slot".
func fileIDs(t *testing.T, f *pt.Fixture) (ids []string) {
	require.NoError(t, f.DB.Select(&ids, `SELECT trim(item || '/' || id || ' ' || slot) FROM library.files WHERE file IS NOT NULL ORDER BY id`))
	return ids
}

func numberedBook(id byte, minor int) content.Published {
	return content.Published{
		Work:    content.Work{Kind: content.Book, UUID: uuid.UUID{id}, Metadata: content.Metadata{Title: "A book"}},
		Version: ident.Version{Major: 1, Minor: minor}, Original: &content.Resource{Blob: "upload"},
	}
}

func TestOldIDsAreCountedAndNewOnesAreRecorded(t *testing.T) {
	f := pt.New(t, library.Model)
	reader, old, revised, added := library.Reader{DB: f.DB}, numberedBook(1, 1), numberedBook(1, 2), numberedBook(2, 1)
	commitV1 := func(v content.Published) {
		f.Given(archive.Stream, stored{"archive.VersionsCommitted.v1", fmt.Sprintf(`{"publication":1,"release":%q}`, f.Manifest(archive.Release{Versions: []content.Published{v}}))})
	}
	exportID := func(v content.Published, format archive.Format) int64 {
		id, err := reader.ExportID(t.Context(), archive.ExportFinished{Work: v.Ident(), Format: format, File: "export"})
		require.NoError(t, err)
		return id
	}
	commitV1(old)
	f.Given(archive.Stream, stored{"archive.ExportFinished.v1", fmt.Sprintf(`{"work":%q,"format":"epub","file":"export"}`, old.Ident())})
	require.Equal(t, []string{"1/1", "1/2 epub"}, fileIDs(t, f))

	release := archive.Release{Versions: []content.Published{revised, added}, ToBake: []ident.Ident{added.Ident()}}
	ids, err := reader.CommitIDs(t.Context(), release)
	require.NoError(t, err)
	require.Equal(t, &archive.LibraryIDs{Items: map[uuid.UUID]int64{added.UUID: 2}, Files: map[uuid.UUID]int64{added.UUID: 3}}, ids)

	// These are not the ids that counting would give.
	ids.Items[added.UUID], ids.Files[added.UUID] = 20, 30
	f.Given(archive.Stream, archive.VersionsCommitted{Release: f.Manifest(release), Library: ids})
	require.Zero(t, exportID(revised, archive.EPUB), "it has an id")
	require.Zero(t, exportID(revised, archive.Zip), "it is not offered")
	require.Zero(t, exportID(old, archive.PDF), "it is not of the latest version")
	require.EqualValues(t, 31, exportID(revised, archive.PDF), "the book that waits for its bake has its id already")
	f.Given(archive.Stream, archive.ExportFinished{Work: revised.Ident(), Format: archive.PDF, File: "export", LibraryFile: 40})
	f.Given(archive.Stream, archive.ExportFinished{Work: revised.Ident(), Format: archive.EPUB, File: "export"})
	f.Given(archive.Stream, archive.BookBaked{Book: added.Ident()})
	commitV1(numberedBook(3, 1))

	require.Equal(t, []string{"1/1", "1/2 epub", "20/30", "1/40 pdf", "21/41"}, fileIDs(t, f))
}
