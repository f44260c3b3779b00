package library_test

import (
	"archive/zip"
	"bytes"
	"encoding/hex"
	"io"
	"path"
	"strconv"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/domain/ident"
	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

// A reply may repeat what was searched for, so each text has one word to search
// for, and beside it a word that no request holds.
const (
	secret, bait                 = "zyxquorv", "lantern"
	magazineSecret, magazineBait = "Kerns", "overhangs" // in the sample issue
	secretText                   = "A " + bait + " " + secret + " burns."
)

var secrets = []string{secret, magazineSecret, hex.EncodeToString([]byte(secret))}

// secretWorks holds the ids of works that no anonymous caller may read.
type secretWorks struct {
	works, idents, exports, legacy []string // of the archive
	publications, hashes, images   []string
	issues, magazines, sigla       []string
}

// add uploads a work of each kind. They are restricted, or open and pending.
func (h *secretWorks) add(t *testing.T, c client, name, state string, fields ...string) {
	note := func(r reply) {
		publication := "/publications/" + r.Is(200).Str("publication")
		h.publications = append(h.publications, path.Base(publication))
		for id, version := range r.At("mapping").Map() {
			for _, topic := range []string{"/license-acceptances/", "/role-acceptances/"} {
				if r.At("waiting_for").Exists() {
					c.Post(publication+topic+name, object{"documents": []object{{"id": id, "is_accepted": true}}})
				}
			}
			h.works, h.idents = append(h.works, id), append(h.idents, id, version.String(), ident.Short(uuid.MustParse(id)))
			for _, in := range r.Strs("books") {
				h.idents = append(h.idents, in+":"+id, in+":"+version.String()+".html")
				h.exports = append(h.exports, version.String()+".epub", version.String()+".zip", version.String()+".pdf")
			}
		}
		c.Get(publication).Field("state", state)
	}
	picture, b := epubtest.PNG(name[len(name)-3]), book(name, secretText+`<img src="../a.png" alt="`+secret+`"/>`)
	b.Files, b.Metadata = epubtest.Files{"a.png": picture}, `<meta name="cover" content="a.png"/>`
	note(c.Submit(b.Bytes(), fields...))
	note(c.Submit(epubtest.CNX{Publisher: name, Loose: true, Contents: []epubtest.Node{epubtest.Page("", name, "<p>"+secretText+"</p>")}}.Bytes(), fields...))
	magazine, scan, tei := magazineCalled(t, name)
	note(c.Send("magazine.zip", magazine, fields...))
	note(c.Send(name+".csv", "id,headword,definition\n1,"+bait+","+secretText+"\n", append(fields, "siglum", name, "title", name)...))
	entry := `<entry xml:id="1"><form><orth>` + bait + `</orth></form><sense>` + secretText + `</sense></entry>`
	note(c.Send(name+".xml", `<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body>`+entry+`</body></text></TEI>`, append(fields, "siglum", name+"tei", "title", name)...))
	talking := string(daisy202(secretText + name).Zip())
	note(c.Send("talking.zip", talking, fields...))
	note(c.Send(name+".pdf", epubtest.PDF("", secretText, name), fields...))
	scanned := c.Send("scans.zip", epubtest.Files{"1.png": picture, "1.xml": epubtest.ALTO(secretText)}.Zip(), append(fields, "title", name)...)
	note(scanned)
	h.issues, h.hashes = append(h.issues, path.Base(scanned.Str("paths.0"))), append(h.hashes, sha1Of(epubtest.ALTO(secretText)))

	h.images = append(h.images, sha1Of(picture), sha1Of(scan))
	h.hashes = append(h.hashes, sha1Of(picture), sha1Of(scan), sha1Of(tei), sha1Of(talking), sha1Of(string(b.Bytes())))
	h.issues, h.magazines = append(h.issues, strings.Replace(sample.IssueID, sample.MagazineID, name, 1)), append(h.magazines, name)
	h.sigla, h.legacy = append(h.sigla, name, name+"tei"), []string{"col10000", "m10000", "m10001"}
}

// magazineCalled is the sample magazine under another id, with scans of its own.
func magazineCalled(t *testing.T, id string) (zipped, scan, tei string) {
	data, err := sample.Magazine()
	require.NoError(t, err)
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	require.NoError(t, err)
	files := epubtest.Files{}
	for _, entry := range archive.File {
		file, err := entry.Open()
		require.NoError(t, err)
		content, err := io.ReadAll(file)
		require.NoError(t, err)
		name := strings.Replace(entry.Name, sample.MagazineID, id, 1)
		if path.Ext(name) == ".xml" {
			tei = strings.ReplaceAll(string(content), sample.MagazineID, id)
			files[name] = tei
		} else {
			scan = string(content) + id
			files[name] = scan
		}
	}
	return string(files.Zip()), scan, tei
}

func hoardOf(t *testing.T, s *servertest.Server) (h secretWorks) {
	h.add(t, s.Vetted("closed", "g:publishers"), "closed", done, "access", "restricted")
	h.add(t, s.User("waiting", "g:publishers"), "waiting", "Waiting for moderation")
	s.Idle()
	return h
}

func upTo(last int) (numbers []string) {
	for n := 1; n <= last; n++ {
		numbers = append(numbers, strconv.Itoa(n))
	}
	return numbers
}
