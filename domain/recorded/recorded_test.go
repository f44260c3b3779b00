package recorded

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/publication"
	"pressmark/internal/platform/blob"
)

// samplesFile stands for the logs that releases have written. Add lines; never change one.
const samplesFile = "testdata/events.jsonl"

type sample struct {
	Type string
	Data json.RawMessage
}

func samples(t *testing.T) (all []sample) {
	file, err := os.ReadFile(samplesFile)
	require.NoError(t, err)
	for line := range bytes.Lines(file) {
		var s sample
		require.NoError(t, json.Unmarshal(line, &s))
		all = append(all, s)
	}
	return all
}

func TestStoredSamplesDecodeWithNothingLost(t *testing.T) {
	for _, s := range samples(t) {
		e, err := Decode(s.Type, s.Data)
		require.NoError(t, err)
		require.Equal(t, s.Type, e.EventType())
		again, err := json.Marshal(e)
		require.NoError(t, err)
		assert.JSONEq(t, string(s.Data), string(again), "%s has changed its shape: add its next version instead", s.Type)
	}
}

// declaredTypes reads the source, so that it finds an aggregate that catalogs lacks.
func declaredTypes(t *testing.T) (types []string) {
	declaration, root := regexp.MustCompile(`\) EventType\(\) string\s*\{\s*return "([^"]+)"`), os.DirFS("../..")
	require.NoError(t, fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == "node_modules" && entry.IsDir() {
			return fs.SkipDir
		}
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		source, err := fs.ReadFile(root, name)
		for _, match := range declaration.FindAllSubmatch(source, -1) {
			types = append(types, string(match[1]))
		}
		return err
	}))
	return types
}

func TestEveryTypeIsListedAndHasASample(t *testing.T) {
	var listed []string
	for _, catalog := range catalogs {
		listed = append(listed, catalog.Types()...)
	}
	require.ElementsMatch(t, declaredTypes(t), listed, "each event belongs in its aggregate's catalog, and each catalog in catalogs")
	stored := samples(t)
	for _, name := range listed {
		assert.True(t, slices.ContainsFunc(stored, func(s sample) bool { return s.Type == name }), "add a sample of %s to %s", name, samplesFile)
	}
}

// A blob that names further blobs must be read by manifestOf. Otherwise those
// would be left out of backups, and collected.
func TestEachBlobOfAnEventIsKnownToBeAManifestOrNot(t *testing.T) {
	// The samples' hashes are those of these words.
	words := map[blob.Hash]string{}
	for word := range strings.FieldsSeq("submission release bake recipe export plan image pyramid graph warnings basis") {
		words[blob.Sum([]byte(word))] = word
	}
	var got []string
	for _, s := range samples(t) {
		e, err := Decode(s.Type, s.Data)
		require.NoError(t, err)
		hashes, err := Blobs(t.Context(), &blob.Memory{}, e)
		line := s.Type
		for _, hash := range hashes {
			line += " " + words[hash]
		}
		if blob.Lost(err) {
			line += ", and reads a manifest"
		}
		if len(hashes) > 0 {
			got = append(got, line)
		}
	}
	require.ElementsMatch(t, []string{
		"publication.Submitted.v1 submission, and reads a manifest", "rights.WorksClaimed.v1 submission",
		"archive.VersionsCommitted.v1 release, and reads a manifest", "publication.Completed.v1 release",
		"archive.BookBaked.v1 bake recipe, and reads a manifest", "archive.ExportFinished.v1 export", "recipe.Registered.v1 recipe",
		"catalog.WithdrawalOrdered.v1 plan", "catalog.ScansRequested.v1 plan", "catalog.SyncNotified.v1 plan", "catalog.PlanFinished.v1 plan",
		"record.Revised.v1 graph plan warnings basis",
		"imagery.Tiled.v1 image pyramid", "imagery.TilingFailed.v1 image", "scan.PageUploaded.v1 image",
	}, got)
}

func TestAManifestNamesItsBodiesAndFiles(t *testing.T) {
	ctx, store := t.Context(), &blob.Memory{}
	submission := publication.Submission{
		Original: &content.Resource{Blob: "original"},
		Works:    []content.Work{{Body: "body", Resources: []content.Resource{{Blob: "file"}}}},
	}
	named := func() []blob.Hash {
		manifest, err := blob.PutJSON(ctx, store, submission)
		require.NoError(t, err)
		hashes, err := Blobs(ctx, store, publication.Submitted{Submission: manifest})
		require.NoError(t, err)
		require.Equal(t, manifest, hashes[0])
		return hashes[1:]
	}
	require.ElementsMatch(t, []blob.Hash{"original", "body", "file"}, named())
	submission.Problems = []publication.Problem{{Message: "Refused."}}
	require.Empty(t, named())

	hashes, err := Blobs(ctx, store, archive.BookBaked{})
	require.NoError(t, err)
	require.Empty(t, hashes, "a book without a recipe has no bake")
}
