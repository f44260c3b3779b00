package recorded

import (
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"io"
	"io/fs"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/publication"
	"pressmark/domain/record"
	"pressmark/internal/format/digest"
)

// storedManifests were written by the first release, with no version. Add others; never change one.
//
//go:embed testdata/*.json
var storedManifests embed.FS

func TestStoredManifestsAreVersion1AndANewerOneIsRefused(t *testing.T) {
	for name, manifest := range map[string]any{
		"submission": &publication.Submission{}, "release": &archive.Release{}, "bake": &content.Bake{}, "plan": &record.Plan{},
	} {
		stored, err := storedManifests.ReadFile("testdata/" + name + ".json")
		require.NoError(t, err)
		withVersion := func(version string) string { return `{"manifest_version":` + version + "," + string(stored[1:]) }

		require.NoError(t, json.Unmarshal(stored, manifest))
		written, err := json.Marshal(manifest)
		require.NoError(t, err)
		assert.JSONEq(t, withVersion("1"), string(written), name)
		assert.NoError(t, json.Unmarshal(written, manifest), name)
		assert.ErrorContains(t, json.Unmarshal([]byte(withVersion("2")), manifest), "unknown manifest version 2", name)
	}
}

func encode(t *testing.T, manifest any) []byte {
	data, err := json.Marshal(manifest)
	require.NoError(t, err)
	return data
}

func TestAManifestNamesItsBodiesAndFiles(t *testing.T) {
	submission := publication.Submission{
		Original: &content.Resource{Blob: "original"},
		Works:    []content.Work{{Body: "body", Resources: []content.Resource{{Blob: "file"}}}},
	}
	named := func() []digest.Hash {
		hashes, err := BlobsOf(publication.Submitted{Submission: "manifest"}, encode(t, submission))
		require.NoError(t, err)
		return hashes
	}
	require.ElementsMatch(t, []digest.Hash{"manifest", "original", "body", "file"}, named())
	submission.Problems = []publication.Problem{{Message: "Refused."}}
	require.Equal(t, []digest.Hash{"manifest"}, named())
	require.Empty(t, ManifestOf(archive.BookBaked{}), "a book without a recipe has no bake")
}

type memoryStore map[digest.Hash][]byte

type memoryBlob struct {
	io.ReadSeeker
	io.Closer
}

func (s memoryStore) Open(_ context.Context, hash digest.Hash) (io.ReadSeekCloser, error) {
	if s[hash] == nil {
		return nil, fs.ErrNotExist
	}
	return memoryBlob{bytes.NewReader(s[hash]), io.NopCloser(nil)}, nil
}

func TestTheDeprecatedBlobsStillReadsAndChecksTheManifest(t *testing.T) {
	bake := []byte(`{"pages":[{"body":"page"}]}`)
	hash := digest.Sum(bake)
	store := memoryStore{hash: bake, "other": bake}

	hashes, err := Blobs(t.Context(), store, archive.BookBaked{Bake: hash})
	require.NoError(t, err)
	require.Equal(t, []digest.Hash{hash, "page"}, hashes)
	for bad, problem := range map[digest.Hash]string{"other": "does not match", "lost": "does not exist"} {
		hashes, err = Blobs(t.Context(), store, archive.BookBaked{Bake: bad})
		require.ErrorContains(t, err, problem)
		require.Equal(t, []digest.Hash{bad}, hashes)
	}
}
