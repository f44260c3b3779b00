// Package catalog_test drives the catalogue of the built binary.
package catalog_test

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/commands/catalog"
	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/turtle"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type (
	object = servertest.Object
	client = servertest.Client
	reply  = servertest.Reply
)

const (
	administrators = "g:administrators"
	editors        = "g:editors"
	contributors   = "g:contributors"
)

var prefixes = func() (lines string) {
	for prefix, namespace := range record.Prefixes {
		lines += fmt.Sprintf("@prefix %s: <%s> . ", prefix, namespace)
	}
	return lines + "\n"
}()

func start(t *testing.T, flags ...string) *servertest.Server {
	t.Parallel()
	return servertest.Start(t, flags...)
}

func turtleOf(c client) client { return c.With("Content-Type", "text/turtle") }

// bearer shows a client's key as a web editor shows its token.
func bearer(s *servertest.Server, c client) client {
	return turtleOf(s.With("Authorization", "Bearer "+c.Secret()))
}

func over(c client, r reply) client { return c.With("If-Match", r.Header.Get("ETag")) }

func saying(c client, message string) client {
	return c.With("X-Change-Message", url.PathEscape(message))
}

// described is a record with an admin node. about and admin each start with ";".
func described(id, class, status, about, admin string) string {
	return prefixes + fmt.Sprintf(`bdr:%[1]s a bdo:%[2]s %[4]s .
		bda:%[1]s a adm:AdminData ; adm:adminAbout bdr:%[1]s ; adm:status bda:Status%[3]s ; adm:metadataLegal bda:LD_BDRC_CC0 %[5]s .
		`, id, class, status, about, admin)
}

// person conforms to the built-in shapes.
func person(id, name, about string) string {
	return described(id, "Person", "Released", fmt.Sprintf(`; skos:prefLabel %q@en ; bdo:personGender bdr:GenderFemale ; bdo:personName bdr:NM%s %s`, name, id, about), "") +
		fmt.Sprintf(`bdr:NM%s a bdo:PersonPrimaryName ; rdfs:label %q@en . `, id, name)
}

// scans is a W whose image groups are I{number}V1 and so on.
func scans(number string, volumes int, admin string) string {
	text := described("W"+number, "ImageInstance", "Released", "", admin)
	for v := 1; v <= volumes; v++ {
		text += fmt.Sprintf("bdr:W%[1]s bdo:instanceHasVolume bdr:I%[1]sV%[2]d . bdr:I%[1]sV%[2]d a bdo:ImageGroup ; bdo:volumeNumber %[2]d ; bdo:volumePagesTbrcIntro 0 .\n", number, v)
	}
	return text
}

func instance(number string) string {
	return described("MW"+number, "Instance", "Released", `; skos:prefLabel "A book"@en ; bdo:instanceHasReproduction bdr:W`+number, "")
}

// load stores graphs as they are. records are pairs of id and Turtle.
func load(s *servertest.Server, records ...string) {
	var batch catalog.Import
	for i := 0; i < len(records); i += 2 {
		batch.Records = append(batch.Records, catalog.ImportRecord{ID: record.ID(records[i]), Turtle: records[i+1]})
	}
	s.Admin.Post("/catalog/import", batch).Is(200).Lacks(catalog.Refused)
}

// graph is a parsed reply, which is asked in qnames.
type graph struct{ *rdf.Graph }

func parse(t testing.TB, text string) graph {
	t.Helper()
	dataset, _, err := turtle.ReadTriG([]byte(text), turtle.Options{})
	require.NoError(t, err)
	for _, named := range dataset.Named {
		dataset.Default.Merge(named)
	}
	return graph{dataset.Default}
}

func fetch(t testing.TB, c client, path string) graph {
	t.Helper()
	return parse(t, c.In(t).Get(path).Is(200).Body)
}

// values follows a path of properties, and gives qnames or the text of literals.
func (g graph) values(subject string, path ...string) []string {
	term := func(qname string) rdf.Term { t, _ := record.Prefixes.Expand(qname); return t }
	nodes := []rdf.Term{term(subject)}
	for _, property := range path {
		var next []rdf.Term
		for _, node := range nodes {
			next = append(next, g.Objects(node, term(property))...)
		}
		nodes = next
	}
	texts := []string{}
	for _, node := range nodes {
		if !node.IsLiteral() {
			node.Value = record.Prefixes.Format(node)
		}
		texts = append(texts, node.Value)
	}
	return texts
}

func (g graph) log(id string) []string { return g.values("bda:"+id, "adm:logEntry", "rdf:type") }

func (g graph) withoutLog() graph {
	for _, t := range g.ByPredicate(record.ADM.Term("logEntry")) {
		g.RemoveAll(append(g.BySubject(t.O), t))
	}
	return g
}

func requireSame(t testing.TB, want, got graph) {
	t.Helper()
	if !rdf.Isomorphic(want.Graph, got.Graph) {
		removed, added := rdf.Diff(want.Graph, got.Graph)
		require.Failf(t, "the graphs differ", "missing: %.3000s\nextra: %.3000s", fmt.Sprint(removed), fmt.Sprint(added))
	}
}

func sample(t testing.TB, elem ...string) string {
	t.Helper()
	data, err := os.ReadFile(corpus.Path(t, append([]string{"catalog"}, elem...)...))
	require.NoError(t, err)
	return string(data)
}

func write(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

func together(n int, do func(i int) reply) []reply {
	replies := make([]reply, n)
	var all sync.WaitGroup
	for i := range n {
		all.Go(func() { replies[i] = do(i) })
	}
	all.Wait()
	return replies
}

func statuses(replies []reply) map[int]int {
	counts := map[int]int{}
	for _, r := range replies {
		counts[r.Status]++
	}
	return counts
}

func revision(r reply) string { return strings.Trim(r.Header.Get("ETag"), `"`) }
