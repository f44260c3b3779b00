package reading_test

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/servertest"
	"pressmark/readapi/wire"
)

func TestARouteBelowAWorkIsNeverASlug(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	book := publish(s.Admin, chapters("Tides", "<p>A neap is weak.</p>"))
	s.Idle()
	cached := s.Get(book).Is(200).Body
	require.Equal(t, cached, s.Get(book+"/any-slug").Is(200).Body)
	s.Get("/metrics").Has(`route="page cache"`)

	routes := regexp.MustCompile(`"/contents/\{\w+\}/([\w-]+)"`).FindAllStringSubmatch(s.Admin.Get("/routes").Is(200).Body, -1)
	require.NotEmpty(t, routes)
	for _, route := range routes {
		if route[1] == "access" { // it was a slug before it was a route, which takes only PUT
			require.Equal(t, cached, s.Get(book+"/access").Is(200).Body)
			continue
		}
		require.True(t, wire.Reserved(route[1]), "a title could be given the slug %s", route[1])
		require.NotEqual(t, cached, s.Get(book+"/"+route[1]).Body)
		s.Get(book + "/" + route[1] + ".json").Is(404)
	}
}
