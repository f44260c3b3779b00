package nodes_test

import (
	"fmt"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/blob"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/s3test"
	"pressmark/internal/testkit/servertest"
)

// cluster shares a database and a bucket, and no folder.
type cluster struct {
	nodes    []*servertest.Server
	admin    client
	database string
	gate     *bucketProxy
}

// startCluster starts all nodes at once, on an empty database.
func startCluster(t *testing.T, roles ...string) *cluster {
	c, bucket := &cluster{database: pgtest.URL(t), gate: newGate()}, s3test.New(t)
	for i, role := range roles {
		c.nodes = append(c.nodes, begin(t, c.database, c.gate.before(t, bucket, i), "--roles", role))
	}
	keys := 0
	for _, node := range c.nodes {
		if require.NoError(t, node.Ready()); node.Admin.Secret() != "" {
			c.admin, keys = node.Admin, keys+1
		}
	}
	require.Equal(t, 1, keys, "nodes that made an administrator")
	return c
}

func (c *cluster) at(node int) client { return c.admin.At(c.nodes[node%len(c.nodes)]) }

func TestThreeNodesWorkAsOne(t *testing.T) {
	t.Parallel()
	const all = "api,projector,worker"
	c := startCluster(t, all, all, all)
	for i := range c.nodes {
		word, id := fmt.Sprint("tide", i), fmt.Sprint("P", i+1)
		page := publish(c.at(i), word)
		save(c.at(i), id, word).Is(201)
		for _, other := range c.nodes {
			other.Get(page).Is(200).Has("About " + word)
			other.Get("/search?q=type:page+"+word).Field("results.total", 1)
			other.Get("/bdr:" + id).Is(200).Has(word)
			require.Equal(t, picture, other.Get(picturePath).Is(200).Body)
		}
		work, _, _ := strings.Cut(path.Base(page), "@")
		c.at(i+1).Put("/withdrawals/"+work, object{"reason": "Test"}).Is(200)
		for _, other := range c.nodes { // each has the page in its cache
			other.Until(page, func(r reply) bool { return r.Status == 410 })
		}
	}

	// A bake has one node at a time, and another takes it over.
	const recipe = `p::after { content: "crust"; }`
	release := c.gate.hold(string(blob.Sum([]byte(recipe))))
	book := publishWithRecipe(c.at(0), recipe)
	baker := receive(t, c.gate.held)
	c.at(baker+1).Post(book+"/baked", nil).Is(200)
	awaitBake(c.at(baker+1), publishWithRecipe(c.at(baker+2), recipe+" /* another */"))
	for len(c.gate.held) > 0 {
		require.Equal(t, baker, <-c.gate.held, "a second node began the same bake")
	}
	c.nodes[baker].Kill()
	for receive(t, c.gate.held) == baker {
		continue
	}
	release()
	awaitBake(c.at(baker+1), book)
	c.nodes[(baker+2)%3].Idle()
	var bakes int
	require.NoError(t, pgtest.Connect(t, c.database).Get(&bakes, `SELECT count(*) FROM events WHERE type LIKE 'archive.BookBaked%' AND data::json->>'book' = $1`, path.Base(book)))
	require.Equal(t, 1, bakes)
}

func TestAKilledProjectorsWorkIsTakenOver(t *testing.T) {
	t.Parallel()
	c := startCluster(t, "api,worker", "projector", "projector")
	c.nodes[1].Get("/bdr:P1").Is(404)
	save(c.at(0), "P1", "Dolma").Is(201)
	c.nodes[0].Idle()

	release, saved := c.gate.hold(""), make(chan reply, 1)
	go func() { saved <- save(c.at(0), "P2", "Drolma") }()
	caught := receive(t, c.gate.held)
	require.NotZero(t, caught, "a projector is to read the record first")
	c.nodes[0].Get("/bdr:P2/revisions").Is(404)
	c.nodes[caught].Kill()
	release()
	receive(t, saved).Is(201)
	c.nodes[0].Get("/bdr:P2/revisions").Is(200).Field("#", 1)
	c.nodes[0].Get(publish(c.at(0), "neap")).Is(200)
}
