package catalog_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/servertest"
)

func table(t *testing.T, name string) (rows [][]string) {
	for _, line := range strings.Split(strings.TrimSpace(sample(t, "expected", name)), "\n")[1:] {
		rows = append(rows, strings.Split(line, "\t"))
	}
	return rows
}

var violation = regexp.MustCompile(`(?m)^(\S+ \S+): .+ \((\w+)\)$`)

func TestRealShapes(t *testing.T) {
	s := start(t, "--shapes", corpus.Path(t, "catalog", "shapes"))
	violations := map[string][]string{
		// Plain targeting finds none, as the resource has no type.
		"P1019.nt": {"bdr:P1019 rdf:type MinCountConstraintComponent", "bdr:P1019 ^adm:adminAbout MinCountConstraintComponent"},
	}
	for _, row := range table(t, "violations.tsv") {
		path := record.Prefixes.Format(rdf.IRI(strings.Trim(row[2], "^<>")))
		if strings.HasPrefix(row[2], "^") {
			path = "^" + path
		}
		violations[row[0]] = append(violations[row[0]], record.Prefixes.Format(rdf.IRI(row[1]))+" "+path+" "+row[3])
	}
	cases := table(t, "index.tsv")
	require.Len(t, cases, 25)
	for _, row := range cases {
		t.Run(row[0], func(t *testing.T) {
			admin, address := turtleOf(s.Admin).In(t), "/"+record.ID(row[2]).QName()
			source := parse(t, sample(t, row[1]))
			require.Less(t, admin.Put(address, record.Turtle(source.Graph)).Status, 300)
			focus := admin.Get(address + "/focusgraph").Is(200)
			requireSame(t, parse(t, sample(t, "expected", row[0])), parse(t, focus.Body))

			saved := over(admin, focus).Post(address+"/focusgraph", focus.Body)
			var listed []string
			for _, line := range violation.FindAllStringSubmatch(saved.Body, -1) {
				listed = append(listed, line[1]+" "+line[2])
			}
			require.ElementsMatch(t, violations[row[0]], listed, saved.Body)
			if len(listed) > 0 {
				saved.Is(400)
				return
			}
			saved.Is(200)
			requireSame(t, source.withoutLog(), fetch(t, admin, address).withoutLog())
		})
	}
	t.Run("a requested W can be saved", func(t *testing.T) {
		s.Admin.In(t).Get("/scanrequest?instance=bdr:MW21752&scaninfo=Here&access=bda:AccessOpen&nbvols=2").Is(200)
		focus := s.In(t).Get("/bdr:W21752/focusgraph")
		over(turtleOf(s.Admin), focus).In(t).Post("/bdr:W21752/focusgraph", focus.Body).Is(200)
	})
	t.Run("a rebuild needs no shapes", func(t *testing.T) {
		s.Admin.In(t).Post("/notifysync/bdr:W12827/bdr:I2061", object{"pages_total": 5}).Is(200)
		s.Admin.In(t).Post("/withdraw?from=bdr:P707&to=bdr:P1583", nil).Is(200)
		s.RequireRebuildable("catalog")
	})
}

func TestImportOfRealRecords(t *testing.T) {
	s := start(t, "--shapes", corpus.Path(t, "catalog", "shapes"))
	tally, ok := runImport(t, s, s.URL, corpus.Path(t, "catalog", "records"), corpus.Path(t, "catalog", "id-counters.json"))
	require.True(t, ok, tally.Raw)
	require.EqualValues(t, 509, tally.Get("counters").Int())
	for _, row := range table(t, "index.tsv") {
		if row[0] == row[2]+".nt" {
			requireSame(t, parse(t, sample(t, "expected", row[0])), fetch(t, s.Client, "/bdr:"+row[2]+"/focusgraph"))
		}
	}
	s.Admin.Put("/ID/PRA99UCOB", nil).Is(200).Has("PRA99UCOB2")
}

func TestBadSettingsStopTheStart(t *testing.T) {
	s, shapes := start(t), t.TempDir()
	write(t, shapes, "person.shapes.ttl", prefixes+`<urn:people> a owl:Ontology ; owl:imports <urn:missing> .`)
	for want, flags := range map[string][]string{
		"urn:missing":  {"--shapes", shapes},
		"--scan-intro": {"--scan-intro", shapes},
		"g:nobody":     {"--oidc-issuer", s.URL, "--oidc-group", "staff=g:nobody"},
	} {
		_, stderr, err := servertest.Run(t, append([]string{"serve", "--data", s.Data, "--database", s.Database, "--listen", "127.0.0.1:0"}, flags...)...)
		require.Error(t, err)
		require.Contains(t, stderr, want)
	}
}
