package nodes_test

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/servertest"
)

func TestARebuildIsNotNoticed(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--cache-size", "0")
	page := publish(s.Admin, "neap")
	save(s.Admin, "P1", "Dolma").Is(201)
	s.Idle()

	var rebuilt atomic.Bool
	var busy sync.WaitGroup
	for path, text := range map[string]string{
		page: "About neap", "/search?q=neap": `"neap"`, "/bdr:P1": "Dolma", "/find?q=neap": "neap", "/publications/1": done, "/changes": "neap",
	} {
		busy.Go(func() {
			for fine := true; fine && !rebuilt.Load(); {
				got := s.Get(path)
				fine = assert.True(t, got.Status == 200 && strings.Contains(got.Body, text), "%s gave %d %.500s", path, got.Status, got.Body)
			}
		})
	}
	busy.Go(func() {
		for n := 2; !rebuilt.Load(); n++ {
			id := fmt.Sprint("P", n)
			save(s.Admin, id, "Drolma").Is(201)
			s.Get("/bdr:" + id).Is(200)
			s.Get(publish(s.Admin, id)).Is(200)
		}
	})
	_, stderr, err := servertest.Run(t, "rebuild", "--data", s.Data, "--database", s.Database)
	rebuilt.Store(true)
	busy.Wait()
	require.NoError(t, err, stderr)
}
