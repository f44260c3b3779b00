package library_test

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/testkit/pgtest"
	"pressmark/projections/library"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

// numbering applies stored events to the model, one by one.
type numbering struct {
	t     *testing.T
	db    *sqlx.DB
	blobs *blob.Memory
	log   []eventlog.Recorded
}

func (n *numbering) rebuild() {
	n.db.MustExec(`DROP SCHEMA IF EXISTS library CASCADE; CREATE SCHEMA library; SET LOCAL search_path = library;` + library.Model(n.blobs).Schema)
	n.apply(n.log)
}

func (n *numbering) apply(batch []eventlog.Recorded) {
	tx := n.db.MustBegin()
	defer func() { _ = tx.Rollback() }()
	tx.MustExec(`SET LOCAL search_path = library, public`)
	require.NoError(n.t, library.Model(n.blobs).Handler.Apply(n.t.Context(), tx, batch))
	require.NoError(n.t, tx.Commit())
}

func (n *numbering) stored(eventType, data string) {
	n.log = append(n.log, eventlog.Recorded{Event: eventlog.Event{Type: eventType, Data: []byte(data)}})
	n.apply(n.log[len(n.log)-1:])
}

func (n *numbering) record(e event.Event) {
	data, err := json.Marshal(e)
	require.NoError(n.t, err)
	n.stored(e.EventType(), string(data))
}

func (n *numbering) put(release archive.Release) blob.Hash {
	hash, err := blob.PutJSON(n.t.Context(), n.blobs, release)
	require.NoError(n.t, err)
	return hash
}

// ids lists each file as "item/file slot".
func (n *numbering) ids() (ids []string) {
	require.NoError(n.t, n.db.Select(&ids, `SELECT trim(item || '/' || id || ' ' || slot) FROM library.files WHERE file IS NOT NULL ORDER BY id`))
	return ids
}

func numberedBook(id byte, minor int) content.Published {
	return content.Published{
		Work:    content.Work{Kind: content.Book, UUID: uuid.UUID{id}, Metadata: content.Metadata{Title: "A book"}},
		Version: ident.Version{Major: 1, Minor: minor}, Original: &content.Resource{Blob: "upload"},
	}
}

func TestOldIDsAreCountedAndNewOnesAreRecorded(t *testing.T) {
	n := &numbering{t: t, db: pgtest.DB(t), blobs: &blob.Memory{}}
	reader, old, revised, added := library.Reader{DB: n.db}, numberedBook(1, 1), numberedBook(1, 2), numberedBook(2, 1)
	commitV1 := func(v content.Published) {
		n.stored("archive.VersionsCommitted.v1", fmt.Sprintf(`{"publication":1,"release":%q}`, n.put(archive.Release{Versions: []content.Published{v}})))
	}
	exportID := func(v content.Published, format archive.Format) int64 {
		id, err := reader.ExportID(t.Context(), archive.ExportFinished{Work: v.Ident(), Format: format, File: "export"})
		require.NoError(t, err)
		return id
	}
	n.rebuild()
	commitV1(old)
	n.stored("archive.ExportFinished.v1", fmt.Sprintf(`{"work":%q,"format":"epub","file":"export"}`, old.Ident()))
	require.Equal(t, []string{"1/1", "1/2 epub"}, n.ids())

	release := archive.Release{Versions: []content.Published{revised, added}, ToBake: []ident.Ident{added.Ident()}}
	ids, err := reader.CommitIDs(t.Context(), release)
	require.NoError(t, err)
	require.Equal(t, &archive.LibraryIDs{Items: map[uuid.UUID]int64{added.UUID: 2}, Files: map[uuid.UUID]int64{added.UUID: 3}}, ids)

	// These are not the ids that counting would give.
	ids.Items[added.UUID], ids.Files[added.UUID] = 20, 30
	n.record(archive.VersionsCommitted{Release: n.put(release), Library: ids})
	require.Zero(t, exportID(revised, archive.EPUB), "it has an id")
	require.Zero(t, exportID(revised, archive.Zip), "it is not offered")
	require.Zero(t, exportID(old, archive.PDF), "it is not of the latest version")
	require.EqualValues(t, 31, exportID(revised, archive.PDF), "the book that waits for its bake has its id already")
	n.record(archive.ExportFinished{Work: revised.Ident(), Format: archive.PDF, File: "export", LibraryFile: 40})
	n.record(archive.ExportFinished{Work: revised.Ident(), Format: archive.EPUB, File: "export"})
	n.record(archive.BookBaked{Book: added.Ident()})
	commitV1(numberedBook(3, 1))

	want := []string{"1/1", "1/2 epub", "20/30", "1/40 pdf", "21/41"}
	require.Equal(t, want, n.ids())
	n.rebuild()
	require.Equal(t, want, n.ids())
}
