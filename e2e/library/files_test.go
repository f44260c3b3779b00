package library_test

import (
	"archive/zip"
	"crypto/sha1"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/s3test"
	"pressmark/internal/testkit/servertest"
)

func sha1Of(content string) string { return fmt.Sprintf("%x", sha1.Sum([]byte(content))) }

func TestSignedLinks(t *testing.T) {
	s := start(t)
	title := lend(s.Admin, "Vol. 1 & é?.mp3", mp3)
	link := linkTo(t, s.Get(title).Sends("Cache-Control", "private, no-store"), "MP3")
	require.NotEqual(t, link, linkTo(t, s.Get(title), "MP3"))
	require.Equal(t, mp3, s.Get(link).Is(200).Sends("Content-Type", "audio/mpeg").Body)
	require.Equal(t, mp3[5:9], s.With("Range", "bytes=5-8").Get(link).Is(206).Body)
	other := servertest.StartOn(t, s.Data, s.Database, noBrowser...)
	other.Get(strings.TrimPrefix(link, s.URL)).Is(200)
	other.Stop()
	for _, altered := range []string{
		link + "&x=1", link[:len(link)-1], strings.Replace(link, "expires=", "expires=9", 1), strings.Replace(link, "/1/", "/2/", 1),
		strings.Replace(link, ".mp3", ".exe", 1), strings.Replace(link, "?edition", "?x=1&edition", 1), strings.Split(link, "?")[0],
	} {
		s.Get(altered).Is(403)
	}
	withdraw(s, path.Base(title), false)
	s.Get(link).Is(410)
	s.Admin.Delete("/withdrawals/"+path.Base(title), nil).Is(200)
	s.Get(link).Is(200)
	lend(s.Admin, "b.mp3", mp3+" again", "replaces", path.Base(title))
	s.Get(link).Is(410)

	b := book("Two pages", "Kept.")
	b.Spine = append(b.Spine, epubtest.Item{Title: "Two", Body: "<p>Libellous.</p>"})
	id := publish(s.Admin, b)
	s.Idle()
	before := s.Get(items + "/" + id)
	withdraw(s, s.Follow("/contents/" + id).Str("tree.contents.1.id")[:36], false)
	s.Idle()
	for _, file := range filesOf(before) {
		s.Get(file.Get("s3_path_signed").String()).Is(410)
	}
	require.Len(t, filesOf(s.Get(items+"/"+id)), 1, "only the new export")
	s.Get("/api/basic_search/libellous").Field("count", 0)
}

func TestOtherFormats(t *testing.T) {
	s := start(t)
	ada, upload := s.Vetted("ada"), string(daisy202("The neap comes twice a month.").Zip())
	item := s.Get(lend(ada, "tides.zip", upload)).Field("data.attributes.label", "Marées").Field("data.attributes.creators", []string{"Ann Author"}).
		Field("data.attributes.languages", []string{"fre"}).Field("data.attributes.isbn", []string{"9780306406157"})
	const full = "DAISY 202 - Full Text and Audio"
	require.JSONEq(t, `[["Ann"],{"1":"Bob"}]`, fileIn(t, item, full).Get("narrator").Raw)
	require.Equal(t, upload, s.Get(linkTo(t, item, full)).Body)
	s.Get("/api/basic_search/neap").Field("count", 1)
	lend(ada, "tides.zip", string(daisy202("The ebb.").Zip()))
	s.Get("/api/basic_search/neap").Field("count", 0)
	s.Get("/api/basic_search/ebb").Field("data.#.entity_id", []int{1})

	three := epubtest.Files{
		"b.opf": `<package><metadata><dc-metadata><dc:Title>Three</dc:Title><dc:Format>ANSI/NISO Z39.86-2005</dc:Format></dc-metadata>
			<x-metadata><meta name="dtb:multimediaType" content="textNCX"/></x-metadata></metadata><manifest><item href="b.xml"/><item href="lost.ncx"/></manifest></package>`,
		"b.xml": `<dtbook><book><p>Spring tide</p></book></dtbook>`,
	}
	fileIn(t, s.Get(ada.Send("three.zip", string(three.Zip())).Has("lost.ncx").Str("paths.0")).Field("data.attributes.label", "Three"), "DAISY 3 - Full Text")
	fileIn(t, s.Get(lend(ada, "w.docx", string(epubtest.Files{"word/document.xml": "<w/>"}.Zip()))), "DOC")

	tagged := "ID3\x04\x00\x00\x00\x00\x00\x29TALB\x00\x00\x00\x06\x00\x00\x00Album" +
		"TPE1\x00\x00\x00\x0F\x00\x00\x01\xFF\xFEA\x00l\x00\x00\x00\xFF\xFEB\x00o\x00" + mp3
	several := s.Get(ada.Upload([]servertest.File{
		{Field: "file", Name: "1.mp3", Content: []byte(tagged)}, {Field: "file", Name: "2.mp3", Content: []byte(mp3)}, {Field: "file", Name: "notes", Content: []byte(pdf)},
	}).Field("state", done).Str("paths.0")).Field("data.attributes.label", "Album").Has(`"Al"`, `"Bo"`)
	tracks := s.Get(linkTo(t, several, "MP3")).Body
	archive, err := zip.NewReader(strings.NewReader(tracks), int64(len(tracks)))
	require.NoError(t, err)
	require.Len(t, archive.File, 2)
	require.Equal(t, pdf, s.Get(linkTo(t, several, "PDF")).Body)

	const braille, brf = ",! TIDE\r\n\f", "BRF - Electronic Braille"
	id := publish(ada, book("Closed", "Text."), "access", "restricted")
	s.Vetted("eve", patrons).Send("b.brf", braille, "replaces", id).Field("messages.0.type", "NotAllowed")
	ada.Send("b.brf", braille, "replaces", id, "access", "open").Field("messages.0.type", "InvalidMetadata")
	ada.Send("b.brf", braille, "replaces", "b0000000-0000-4000-8000-000000000002").Is(400)
	ada.Send("b.txt", "Plain words.").Is(400)
	require.Equal(t, items+"/"+id, lend(ada, "B.BRF", braille, "replaces", id))
	require.Empty(t, linkTo(t, s.Get(items+"/"+id), brf))
	require.Equal(t, braille, s.Get(linkTo(t, ada.Get(items+"/"+id), brf)).Body)
	s.Get("/resources/" + sha1Of(braille)).Is(403)
	s.Get(items).Field("meta.count", 5)

	withdraw(s, id, false)
	ada.Get("/resources/" + sha1Of(braille)).Is(410)
	s.Admin.Delete("/withdrawals/"+id, nil).Is(200)
	ada.Get("/resources/" + sha1Of(braille)).Is(200)
}

func TestAFileThatWaitedIsRefusedOnceItsTitleIsWithdrawn(t *testing.T) {
	s := start(t)
	id := publish(s.Admin, book("Tides", "Text."))
	ada := s.User("ada")
	s.Admin.Post("/contents/"+id+"/permissions", []servertest.Object{{"uid": "ada", "permission": "publish"}}).Is(202)
	waiting := ada.Send("b.mp3", mp3, "replaces", id).Field("state", "Waiting for moderation").Str("publication")
	withdraw(s, id, false)
	s.Admin.Post("/moderations/"+waiting, servertest.Object{"is_accepted": true}).Is(202)
	ada.Get("/publications/"+waiting).Field("state", "Failed/Error").Has(id)
	require.NotEqual(t, 200, s.Get("/resources/"+sha1Of(mp3)).Status)
}

func TestABookOnS3(t *testing.T) {
	t.Parallel()
	bucket := s3test.New(t)
	cmd := servertest.Command(t, append([]string{"serve", "--database", pgtest.URL(t), "--blobs", bucket.URL()}, noBrowser...)...)
	cmd.Env = append(cmd.Env, bucket.Env()...)
	s := servertest.Launch(t, t.TempDir(), cmd)

	b := book("In a bucket", "Far away.")
	id := publish(s.Admin, b)
	s.Follow("/contents/" + s.Follow("/contents/"+id).Str("tree.contents.0.id")).Has("Far away.")
	s.With("Range", "bytes=30-37").Follow("/exports/" + id + ".epub").Is(206).Has("mimetype")
	link := linkTo(t, s.Get(items+"/1"), "EPUB 3")
	require.True(t, strings.HasPrefix(link, "http://"+bucket.Host+"/"+bucket.Name+"/blobs/"), link)
	require.Contains(t, link, "X-Amz-Expires=3600")
	require.Equal(t, string(b.Bytes()), s.Get(link).Is(200).Body)
	_, err := os.Stat(filepath.Join(s.Data, "blobs"))
	require.ErrorIs(t, err, os.ErrNotExist)

	withdraw(s, id, true)
	s.Idle()
	s.Get(link).Is(404)
}
