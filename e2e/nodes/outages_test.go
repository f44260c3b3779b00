package nodes_test

import (
	"fmt"
	"net"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/lib/pq"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/s3test"
	"pressmark/internal/testkit/servertest"
)

// proxied gives the address of a database by way of a proxy.
func proxied(t *testing.T, database string) (string, *servertest.Proxy) {
	proxy := servertest.NewProxy(t)
	cfg := lead(t, proxy, database)
	address := url.URL{Scheme: "postgres", User: url.UserPassword(cfg.User, cfg.Password), Host: proxy.Address, Path: cfg.Database, RawQuery: "sslmode=disable"}
	return address.String(), proxy
}

// lead sends a proxy's new connections to the server of a database.
func lead(t *testing.T, proxy *servertest.Proxy, database string) pq.Config {
	cfg, err := pq.NewConfig(database)
	require.NoError(t, err)
	if strings.HasPrefix(cfg.Host, "/") {
		proxy.To("unix", fmt.Sprintf("%s/.s.PGSQL.%d", cfg.Host, cfg.Port))
	} else {
		proxy.To("tcp", net.JoinHostPort(cfg.Host, strconv.Itoa(int(cfg.Port))))
	}
	return cfg
}

func TestADatabaseOutOfReach(t *testing.T) {
	t.Parallel()
	database, network := proxied(t, pgtest.URL(t))
	s := servertest.StartOn(t, t.TempDir(), database)
	page := publish(s.Admin, "neap")
	s.Get(page).Is(200)

	up := network.Down()
	for _, got := range []reply{
		s.Admin.Submit(novel("spring")), save(s.Admin, "P1", "Dolma"), s.Admin.Put("/ID/P", nil), s.Get("/search?q=neap"), s.Get("/bdr:P1"),
		s.Browser().Get("/"), s.Browser().Get("/find?q=neap"),
		s.Until(page, func(r reply) bool { return r.Status != 200 }), // a takedown would not reach its cache
	} {
		got.Is(503).Sends("Retry-After", "1").Has("The database cannot be reached").Lacks(network.Address)
	}
	s.Browser().Get("/").Has("<h1>Service Unavailable</h1>")
	s.Get("/readyz").Is(503)
	s.Get("/healthz").Is(200)

	up()
	s.Until("/readyz", answers)
	s.Get(page).Is(200).Has("About neap")
	s.Get(publish(s.Admin, "spring")).Is(200)
	s.Get("/publications/3").Is(404)
	s.Idle()
}

func TestABlobStoreOutOfReach(t *testing.T) {
	t.Parallel()
	database, bucket, network := pgtest.URL(t), s3test.New(t), servertest.NewProxy(t)
	network.To("tcp", bucket.Host)
	bucket.Host = network.Address
	s := begin(t, database, bucket, "--roles", "api,projector")
	require.NoError(t, s.Ready())
	worker := begin(t, database, bucket, "--roles", "worker")
	require.NoError(t, worker.Ready())
	page := publish(s.Admin, "neap")
	book := publishWithRecipe(s.Admin, `p::after { content: "crust"; }`)
	s.Idle()

	up := network.Down()
	for _, got := range []reply{s.Admin.Submit(novel("spring")), save(s.Admin, "P1", "Dolma"), s.Get(picturePath), s.Get(page)} {
		got.Is(503).Sends("Retry-After", "1").Has("The blob store cannot be reached").Lacks(network.Address)
	}
	require.Equal(t, "P1", s.Admin.Put("/ID/P", nil).Is(200).Body, "what needs no blob goes on")
	s.Admin.Post(book+"/baked", nil).Is(200)
	s.Admin.Until("/readyz", func(r reply) bool { return strings.Contains(r.At("jobs.bake.problem").String(), "blob store") })

	up()
	s.Idle()
	awaitBake(s.Client, book)
	s.Get(page).Is(200).Has("About neap")
	s.Get(publish(s.Admin, "spring")).Is(200)
	s.Get("/publications/4").Is(404)
	require.Zero(t, countEvents(t, pgtest.Connect(t, database), "archive.BakeFailed"))
}
