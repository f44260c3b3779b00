package library_test

import (
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/commands/library"
	"pressmark/domain/access"
	"pressmark/domain/content"
	domain "pressmark/domain/library"
	"pressmark/domain/publication"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/credentials"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

const (
	pdf = "%PDF-1.7\n"
	mp3 = "\xFF\xFB\x90\x00 audio"
	ncc = `<html><head><meta name="dc:title" content="Tides"/><meta name="dc:creator" content="A. Moon"/></head><body><h1><a href="1.smil">One</a></h1></body></html>`
)

func detailOf(t *testing.T, work content.Work) domain.Detail {
	detail, err := domain.DetailOf(work)
	require.NoError(t, err)
	return detail
}

func TestAFileIsRecognisedByItsContent(t *testing.T) {
	for file, want := range map[string]domain.Format{pdf: domain.PDF, mp3: domain.MP3, `{\rtf1 a}`: domain.RTF, "A\nB\nC\nD\f": domain.Braille} {
		s, err := intaketest.New().ReadFiles(t.Context(), epubtest.Files{"Tides.bin": file}, intake.Options{}, library.Format{})
		require.NoError(t, err)
		assert.Equal(t, []any{"Tides", want}, []any{s.Works[0].Metadata.Title, detailOf(t, s.Works[0]).Format})
	}
}

func TestFurtherFormatsAreFilesOfTheFirstTitle(t *testing.T) {
	files := epubtest.Files{"book.zip": string(epubtest.Files{"ncc.html": ncc, "1.mp3": mp3}.Zip()), "print.pdf": pdf}
	s, err := intaketest.New().ReadFiles(t.Context(), files, intake.Options{}, library.Format{})
	require.NoError(t, err)
	require.Len(t, s.Works, 2)
	title, further := s.Works[0], s.Works[1]
	assert.Equal(t, []uuid.UUID{uuid.Nil, title.UUID}, []uuid.UUID{detailOf(t, title).Of, detailOf(t, further).Of})
	assert.Equal(t, []any{"Tides", []content.Person{{Name: "A. Moon"}}}, []any{further.Metadata.Title, further.Metadata.Credits[content.Author]})
	require.Len(t, s.Warnings, 2)
	assert.Equal(t, "book.zip/ncc.html: it names 1.smil, which is not in the upload", s.Warnings[0])
	assert.Contains(t, s.Warnings[1], "print.pdf: it can be downloaded, but not read")
}

func TestAFurtherFileNeedsPermissionForItsTitle(t *testing.T) {
	archive := intaketest.New()
	book := intaketest.Book(archive.Publish(t, epubtest.Ordinary{Spine: []epubtest.Item{{Title: "One"}}}.Bytes(), intake.Options{Access: access.Restricted}))
	s, err := archive.ReadFiles(t.Context(), epubtest.Files{"a.pdf": pdf}, intake.Options{Replaces: book.UUID}, library.Format{})
	require.NoError(t, err)
	assert.Equal(t, []any{book.UUID, access.Restricted}, []any{detailOf(t, s.Works[0]).Of, s.Access})

	archive.Claimed[book.UUID] = intake.Claim{Kind: content.Book}
	s, err = archive.ReadFiles(t.Context(), epubtest.Files{"a.pdf": pdf}, intake.Options{Replaces: book.UUID}, library.Format{})
	require.NoError(t, err)
	assert.Equal(t, []publication.Problem{publication.NotAllowed(book.UUID)}, s.Problems)
}

func TestARefreshTokenWorksOnce(t *testing.T) {
	secrets := credentials.Store{DB: pgtest.DB(t)}
	require.NoError(t, secrets.AddUser(t.Context(), credentials.User{Username: "ada"}, "a password"))
	router := httpkit.NewRouter(httpkit.Config{Logger: slog.Default()})
	(&library.Tokens{Secrets: secrets, Life: time.Hour, Prefixes: []string{"/api"}}).Register(router)
	get := func(path, password string) (status int, refresh string) {
		w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, path, nil)
		r.SetBasicAuth("ada", password)
		router.ServeHTTP(w, r)
		return w.Code, gjson.Get(w.Body.String(), "refresh_token").String()
	}
	wrong, _ := get("/api/login-token", "another")
	right, refresh := get("/api/login-token", "a password")
	first, _ := get("/api/refresh-token/"+refresh, "")
	second, _ := get("/api/refresh-token/"+refresh, "")
	assert.Equal(t, []int{401, 200, 200, 400}, []int{wrong, right, first, second})
}
