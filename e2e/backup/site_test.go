package backup_test

import (
	"archive/zip"
	"bytes"
	"crypto/sha1"
	"fmt"
	"image"
	"image/jpeg"
	"io"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

const (
	purgedText = "A claim took this down."
	closedText = "Only patrons read this."

	teiSiglum     = "tides"
	teiDictionary = `<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><entry xml:id="ebb"><form><orth>ebb</orth></form><sense>The sea goes out.</sense></entry></body></text></TEI>`
)

// furnished has what the samples' constants do not tell of a site.
type furnished struct {
	closed, withdrawn, purged string
	scan                      string // its SHA-1
}

// furnish gives a site the project's samples, and works in every state.
func furnish(t *testing.T, s *servertest.Server) (f furnished) {
	addTextbook(t, s)
	s.Admin.Send("magazine.zip", smallMagazine(t)).Field("state", done)
	s.Admin.Send(sample.GlossarySiglum+".csv", sample.Glossary(), "title", sample.GlossaryTitle).Field("state", done)
	s.Admin.Send("tides.xml", teiDictionary, "siglum", teiSiglum, "title", "Tides").Field("state", done)
	f.scan = addVolume(t, s)

	ada, bob := s.Vetted("ada", "g:publishers", "g:patrons", "g:editors"), s.User("bob", "g:publishers")
	ada.Get("/me").Is(200)
	f.closed = publish(ada, book("Closed", closedText), "access", "restricted")
	f.withdrawn, f.purged = publish(ada, book("Withdrawn", "This may come back.")), publish(ada, book("Purged", purgedText))
	s.Idle()
	s.Admin.Put("/withdrawals/"+f.withdrawn, object{"reason": "In doubt."}).Is(200)
	s.Admin.Put("/withdrawals/"+f.purged, object{"reason": "A claim.", "purge": true}).Is(200)
	bob.Submit(book("Waiting", "A moderator has yet to see this.")).Is(200).Field("state", "Waiting for moderation")
	rejected := s.User("eve", "g:publishers").Submit(book("Rejected", "Not a book.")).Is(200).Str("publication")
	s.Admin.Post("/moderations/"+rejected, object{"is_accepted": false}).Is(202)
	s.Admin.Delete("/users/eve", nil).Is(204)

	s.Admin.Put("/extras/featured", object{"featured": []object{{"id": sample.TextbookID}}}).Is(200)
	s.Admin.Put("/extras/messages", object{"messages": []object{{"message": "Welcome.", "ends": "2999-01-01T00:00:00Z"}}}).Is(200)
	s.Admin.Put("/ID/P1AB", nil).Is(200)
	s.Idle()
	return f
}

func addTextbook(t *testing.T, s *servertest.Server) {
	textbook, err := sample.Textbook()
	require.NoError(t, err)
	s.Admin.AcceptAll(s.Admin.Submit(textbook))
	s.Until("/contents/"+sample.TextbookID+".json", func(r servertest.Reply) bool { return r.Status == 200 })
}

func addVolume(t *testing.T, s *servertest.Server) (scan string) {
	records := path.Join(t.TempDir(), "records.ttl")
	require.NoError(t, os.WriteFile(records, []byte(sample.VolumeRecords), 0o600))
	_, errs, err := servertest.Run(t, "catalog", "import", records, "--server", s.URL, "--key", s.Admin.Secret())
	require.NoError(t, err, errs)
	const volume, pages = sample.VolumeScans + "/" + sample.VolumeGroup, 3
	for n := 1; n <= pages; n++ {
		require.Less(t, s.Admin.Put(fmt.Sprintf("/scans/%s/%04d.jpg", volume, n), blankPage(t, n)).Status, 300)
	}
	require.Less(t, s.Admin.With("Content-Type", "text/csv").Put("/outline/csv/"+sample.VolumeScans, sample.VolumeOutline).Status, 300)
	s.Admin.Post("/notifysync/"+volume, object{"pages_total": pages}).Is(200)
	return fmt.Sprintf("%x", sha1.Sum(blankPage(t, 1)))
}

func blankPage(t *testing.T, number int) []byte {
	var page bytes.Buffer
	require.NoError(t, jpeg.Encode(&page, image.NewGray(image.Rect(0, 0, 40+number, 60)), nil))
	return page.Bytes()
}

// smallMagazine is the sample with blank scans, as its own take megabytes.
func smallMagazine(t *testing.T) []byte {
	data, err := sample.Magazine()
	require.NoError(t, err)
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	require.NoError(t, err)
	files := epubtest.Files{}
	for i, entry := range archive.File {
		file, err := entry.Open()
		require.NoError(t, err)
		content, err := io.ReadAll(file)
		require.NoError(t, err)
		if strings.HasSuffix(entry.Name, ".jpg") {
			content = blankPage(t, 10+i)
		}
		files[entry.Name] = string(content)
	}
	return files.Zip()
}
