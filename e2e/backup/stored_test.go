package backup_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
)

// storedBackup was made by the first release. Add others beside it; never replace one.
const storedBackup = "testdata/first.zip"

func TestStoredBackupsAreRestoredAndRead(t *testing.T) {
	t.Parallel()
	files, err := filepath.Glob("testdata/*.zip")
	require.NoError(t, err)
	require.Contains(t, files, storedBackup)
	for _, file := range files {
		at := inPostgres(t)
		at.run(t, "restore", file)
		s := at.serve(t, "--renew-admin")

		textbook := s.Follow("/contents/"+sample.TextbookID+".json").Is(200).Field("collated", true)
		s.Follow("/exports/"+sample.TextbookID+"@"+textbook.Str("version")+".epub").Is(200).Sends("Content-Type", "application/epub+zip")
		s.Get("/search?q=friction").Is(200).Has("Friction")
		s.With("Accept", "application/tei+xml").Get("/springs/issues/" + sample.IssueID).Is(200).Has("Kerns")
		s.Get("/dictionaries").Is(200).Has(sample.GlossaryTitle)
		s.Get("/" + sample.VolumeInstance).Is(200).Has(sample.VolumeScans)
		s.Get("/iiif/"+sample.VolumeScans+"/manifest").Is(200).Field("sequences.0.canvases.#", 3)
		s.Get("/extras/messages").Is(200).Has("Welcome.")
		s.Get("/changes").Is(200).Has(`"withdrawn"`, `"purged"`).Lacks("Closed")

		ada := s.Basic("ada", "ada's password")
		ada.Get("/api/login-token").Is(200)
		s.Admin.Get("/find?q=patrons").Is(200).Has("Closed")
		s.Get("/find?q=patrons").Is(200).Lacks("Closed")
		s.Admin.Post("/users", object{"username": "eve"}).Is(409)
		waiting := s.Admin.Get("/moderations").Is(200).Field("#", 1).Str("0.id")
		s.Admin.Post("/moderations/"+waiting, object{"is_accepted": true}).Is(202)
		s.Idle()
		s.Admin.Get("/publications/"+waiting).Field("state", done)
		require.Empty(t, at.run(t, "verify").Get("problems").Array())
	}
}
