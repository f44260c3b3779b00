package release_test

import (
	"path/filepath"
	"strings"
	"testing"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestStoredBooksGainWhatTheirFilesState(t *testing.T) {
	t.Parallel()
	old, now, at := release(t), today(t), inPostgres(t)
	monograph := func(text string) []byte {
		return epubtest.Ordinary{Title: "Tides", Rights: "All rights reserved", Spine: []epubtest.Item{{Title: "One", Body: text}}, Metadata: `
			<dc:publisher>Tidal Press</dc:publisher><dc:date>2018</dc:date><dc:identifier>doi:10.1000/182</dc:identifier>
			<dc:creator id="c">Jo Carberry</dc:creator><meta refines="#c" property="orcid">0000-0002-1825-0097</meta>`}.Bytes()
	}
	s := old.serve(t, at)
	id := publish(s.Admin, monograph("<p>Ebb.</p>"), "license", "CC-BY-4.0")
	publish(s.Admin, monograph("<p>Flood.</p>"), "license", "CC-BY-4.0")
	s.Idle()
	s.Stop()

	check := func(s *servertest.Server) {
		s.Idle()
		for _, version := range []string{"@1.1", "@1.2"} {
			s.Get("/contents/"+id+version+".json").Field("publisher", "Tidal Press").Field("authors.0.orcid", "0000-0002-1825-0097")
		}
		s.Get("/api/v1.1/basic_search/tidal").Has(id)
		s.Browser().Follow("/records/bdr:MW-"+id).Has("Tidal Press", "10.1000/182")
		s.Admin.Submit(monograph("<p>Flood.</p>")).Field("books.0", id+"@1.2") // the licence of the form is kept, too
		s.Idle()
	}
	s = now.serve(t, at)
	check(s)
	now.verify(t, at)
	backup := filepath.Join(t.TempDir(), "press.zip")
	now.run(t, at, "backup", backup)
	check(now.restore(t, inPostgres(t), backup, s.Admin.Secret()))
}

func TestAStoredPDFGainsItsCoverTextAndPages(t *testing.T) {
	servertest.Program(t, "pdftotext")
	t.Parallel()
	old, now, at := release(t), today(t), inPostgres(t)
	s := old.serve(t, at)
	s.Admin.Send("tides.pdf", epubtest.PDF("/Title (Of Tides)", "Preface", "A syzygy of planets")).Is(200)
	s.Idle()
	s.Stop()

	s = now.serve(t, at)
	s.Until("/find?q=syzygy", func(r servertest.Reply) bool { return r.Str("total") == "1" })
	page := s.Get("/find?q=syzygy").Field("items.0.title", "Of Tides").Field("items.0.page", 2).Str("items.0.url")
	page, _, _ = strings.Cut(strings.TrimPrefix(page, s.URL), "?")
	s.Browser().Follow(page).Is(200).Has("syzygy")
	s.Follow(page+"/image").Is(200).Sends("Content-Type", "image/jpeg")
	title, _, _ := strings.Cut(page, "/pages/")
	_, cover, _ := strings.Cut(s.Browser().Get(title).Is(200).Body, `src="/iiif/image/2/`)
	s.Get("/resources/"+cover[:40]).Is(200).Sends("Content-Type", "image/jpeg")
	now.verify(t, at)
}
