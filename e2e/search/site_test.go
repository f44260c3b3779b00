package search_test

import (
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/domain/access"
	versioning "pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/internal/format/markup"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/eventlog/pglog"
	"pressmark/internal/platform/projector"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/projectortest"
	"pressmark/projections/archive"
	index "pressmark/projections/search"
	"pressmark/readapi/locate"
	"pressmark/readapi/search"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

// site is the search routes over a real log and its read models.
type site struct {
	testing.TB
	config   projector.Config
	DB       *sqlx.DB
	runner   *projector.Runner
	blobs    blob.Store
	server   *httptest.Server
	revision eventlog.Revision
	counter  int64
}

// authenticate takes an API key for the name of its user.
func authenticate(ctx context.Context, secret string) (context.Context, httpkit.Identity, error) {
	caller := access.Caller{Key: 2, User: secret}
	if secret == "patron" {
		caller = access.Caller{Key: 1, Groups: []access.Group{access.Patrons}}
	}
	return access.NewContext(ctx, caller), httpkit.Identity{Key: caller.Key}, nil
}

func newSite(t testing.TB) *site { return newSiteOn(t, &blob.Memory{}) }

func newSiteOn(t testing.TB, blobs blob.Store) *site {
	db, url := pgtest.Open(t)
	log, err := pglog.New(t.Context(), db, url)
	require.NoError(t, err)
	t.Cleanup(func() { log.Close() })
	s := &site{TB: t, DB: db, blobs: blobs, revision: eventlog.NoStream}
	s.config = projector.Config{DB: db, URL: url, Log: log, Models: []projector.Model{archive.Model(blobs), index.Model(blobs)}}
	s.runner, err = projector.New(t.Context(), s.config)
	require.NoError(t, err)
	stopped := make(chan error)
	go func() { stopped <- s.runner.Run(t.Context()) }()
	t.Cleanup(func() { require.NoError(t, <-stopped) })

	router := httpkit.NewRouter(httpkit.Config{Logger: slog.Default(), Authenticate: authenticate})
	locator := locate.Locator{Archive: archive.Reader{DB: db}, Blobs: blobs, Site: httpkit.Site{MaxAge: time.Hour}}
	search.New(locator, index.NewReader(db, blobs), search.Limits{QueryLength: 1000, PerPage: 1000}).Register(router)
	s.server = httptest.NewServer(router)
	s.server.Client().CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	t.Cleanup(s.server.Close)
	return s
}

func (s *site) record(e event.Event) {
	s.Helper()
	data, err := json.Marshal(e)
	require.NoError(s, err)
	position, err := s.config.Log.Append(s.Context(), versioning.Stream, s.revision,
		eventlog.Event{ID: uuid.New(), Type: e.EventType(), Data: data, Time: time.Now()})
	require.NoError(s, err)
	s.revision++
	require.NoError(s, s.runner.Await(s.Context(), position))
}

func (s *site) manifest(value any) blob.Hash {
	hash, err := blob.PutJSON(s.Context(), s.blobs, value)
	require.NoError(s, err)
	return hash
}

func (s *site) commit(release versioning.Release) {
	s.Helper()
	for i := range release.Versions {
		s.counter++
		release.Versions[i].LegacyID = s.counter
	}
	s.record(versioning.VersionsCommitted{Publication: s.counter, Release: s.manifest(release)})
}

func (s *site) publish(versions ...content.Published) {
	s.Helper()
	s.commit(versioning.Release{Versions: versions})
}

func (s *site) body(xhtml string) blob.Hash {
	hash, err := blob.PutBytes(s.Context(), s.blobs,
		[]byte(`<html xmlns="http://www.w3.org/1999/xhtml"><head><title>laser</title></head><body>`+xhtml+`</body></html>`))
	require.NoError(s, err)
	return hash
}

type change func(*content.Published)

func in(language string) change {
	return func(p *content.Published) { p.Metadata.Language = language }
}

func restricted(p *content.Published) { p.Access = access.Restricted }

func (s *site) page(title, xhtml string, changes ...change) content.Published {
	p := content.Published{
		Work:    content.Work{Kind: content.Page, UUID: uuid.New(), Metadata: content.Metadata{Title: title, Language: "en"}, Body: s.body(xhtml)},
		Version: ident.Version{Major: 1}, Access: access.Open, Submitter: content.Person{User: "sam", Name: "Sam Ito"},
		Revised: time.Date(2024, 5, 1, 9, 0, 0, 0, time.UTC),
	}
	for _, change := range changes {
		change(&p)
	}
	return p
}

func (s *site) book(title string, pages ...content.Published) content.Published {
	b := s.page(title, "")
	b.Kind, b.Body, b.Version.Minor = content.Book, "", 1
	for _, p := range pages {
		b.Contents = append(b.Contents, content.Node{Kind: content.Page, UUID: p.UUID, Version: p.Version, Title: markup.Escape(p.Metadata.Title)})
	}
	return b
}

type reply struct {
	status int
	header http.Header
	body   string
}

func (s *site) get(path, key string) reply {
	s.Helper()
	request, err := http.NewRequestWithContext(s.Context(), http.MethodGet, s.server.URL+path, nil)
	require.NoError(s, err)
	if key != "" {
		request.Header.Set("x-api-key", key)
	}
	response, err := s.server.Client().Do(request)
	require.NoError(s, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(s, err)
	return reply{response.StatusCode, response.Header, string(body)}
}

func decode[T any](t testing.TB, r reply) (value T) {
	t.Helper()
	require.Equal(t, http.StatusOK, r.status, r.body)
	require.NoError(t, json.Unmarshal([]byte(r.body), &value))
	return value
}

func address(path, query string, more ...string) string {
	path += "?q=" + url.QueryEscape(query)
	for _, parameter := range more {
		path += "&" + parameter
	}
	return path
}

func (s *site) search(query string, more ...string) search.Reply {
	s.Helper()
	return decode[search.Reply](s, s.get(address("/search", query, more...), ""))
}

func titles(r search.Reply) (titles []string) {
	for _, item := range r.Results.Items {
		titles = append(titles, item.Title)
	}
	return titles
}

func (s *site) finds(query string, want ...string) {
	s.Helper()
	require.ElementsMatch(s, want, titles(s.search(query)), query)
}

func (s *site) inBook(idents, query string, more ...string) search.BookResults {
	s.Helper()
	return decode[struct{ Results search.BookResults }](s, s.get(address("/search/"+idents, query, more...), "")).Results
}

func (s *site) requireRebuildsTheSame() {
	s.Helper()
	live := projectortest.Rows(s, s.DB, index.Name)
	require.NoError(s, projector.Rebuild(s.Context(), s.config, nil, index.Name))
	require.Equal(s, live, projectortest.Rows(s, s.DB, index.Name))
}
