package books_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestApprovingACorrectionDoesNotPutTheDraftOverIt(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada := s.User("ada")
	ada.Submit(novel("Tides", "<p>draft</p>").Bytes()).Field("state", toReview)
	book := ada.Submit(novel("Tides", "<p>corrected</p>").Bytes()).Field("state", toReview).Str("books.0")
	s.Admin.Post("/moderations/2", object{"is_accepted": true}).Is(202)
	ada.Get("/publications/1").Field("outcome", "superseded")
	s.Get("/contents/" + leaves(s.Follow("/contents/" + bare(book)))[0]).Has("corrected")
}

// download starts a request, and returns once the server has ordered the file.
func download(t *testing.T, s *servertest.Server, path string) (status chan int) {
	status = make(chan int, 1)
	go func() {
		defer close(status)
		if response, err := http.Get(s.URL + path); err == nil { //nolint:noctx // the server bounds the wait
			status <- response.StatusCode
			_ = response.Body.Close()
		}
	}()
	s.Until("/readyz", func(r reply) bool { return r.At("jobs.export.queued").Int() > 0 })
	require.Empty(t, status)
	return status
}

func TestATakedownEndsADownloadThatWaits(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--roles", "api,projector")
	publish(s.Admin, loose("admin", epubtest.Page(page1, "Preface", "<p>libel</p>")))
	status := download(t, s, "/exports/"+page1+"@1.zip")
	s.Admin.Put("/withdrawals/"+page1, object{"reason": "Libel"}).Is(200)
	require.Equal(t, 410, <-status)
}

func TestADownloadWaitsForABake(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	publish(s.Admin, tides("admin").Bytes(), "recipe", "textbook")
	s.Get("/exports/" + bookID + "@1.1.epub").Is(200)
}

func TestAnUploadOfWhatWasWithdrawnIsToldSo(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	publish(s.Admin, tides("admin").Bytes())
	s.User("bo")
	revision := tides("admin")
	revision.Authors = []string{"bo"}
	waiting := s.Admin.Submit(revision.Bytes()).Field("state", toAccept)
	s.Admin.Put("/withdrawals/"+page2, object{"reason": "Libel"}).Is(200)
	for _, refused := range []reply{s.Admin.AcceptAll(waiting), s.Admin.Submit(revision.Bytes())} {
		refused.Field("state", failed).Field("messages.0.code", 8).Field("messages.0.uuid", page2).Has("A moderator withdrew it.")
	}
}

func TestAcceptingANewLicenceDoesNotPublishUnderTheOld(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	waiting := s.Admin.Submit(tides("admin").Bytes()).Field("state", toAccept)
	s.Admin.Post("/contents/"+bookID+"/licensors", object{"license_url": ccByNC}).Is(202)
	s.Admin.AcceptAll(waiting).Field("state", failed).Field("messages.0.code", 10).Field("messages.0.value", ccBy)
}

func TestALanguageIsCountedOnceInAnyLetterCase(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	for _, language := range []string{"en-us", "en-US"} {
		publish(s.Admin, novel(language, "<p>text</p>").Bytes(), "language", language)
	}
	s.Get("/extras/languages").Has(`[["en-US",4]]`)
}
