package catalog_test

import (
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/platform/blob/folder"
	"pressmark/projections/catalog"
)

const (
	header = "RID,Position,Position,part type,label,titles,work,notes,colophon,authorshipStatement,identifiers,img start,img end,vol start,vol end\n"
	draft  = "<http://purl.bdrc.io/admindata/StatusEditing>"
)

func csvOf(c client) client { return c.With("Content-Type", "text/csv") }

func outlineOf(id, number, status, admin, label string) string {
	return described(id, "Outline", status, "; bdo:outlineOf bdr:MW"+number, admin) +
		`bdr:MW` + number + `_` + id + ` a bdo:Instance ; bdo:partOf bdr:MW` + number + ` ; bdo:partIndex 1 ; skos:prefLabel "` + label + `"@en .`
}

func TestOutlines(t *testing.T) {
	s := start(t)
	ed := csvOf(bearer(s, s.User("ed", editors)))
	load(s, "MW1", instance("1"), "W1", scans("1", 2, ""))
	const path = "/outline/csv/bdr:W1"
	const rows = ",X,,S,Café@fr,,,,,,(ISBN) 978-0-306-40615-7,1,400,1,1\n" + ",,X,T,=1+1@en,,,,,,(ISBN) 978-0-306-40615-8,338,239,1,1\n"

	s.Get("/outline/bdr:W2").Is(404)
	s.Get("/outline/bdr:MW1").Is(404)
	empty := s.Get("/outline/bdr:W1").Is(200).Sends("ETag", "").Sends("Content-Disposition", "attachment; filename=O1-W1.csv")
	require.Equal(t, 1, strings.Count(empty.Body, "\n"))
	csvOf(s.Client).Put(path, header+rows).Is(401)
	csvOf(s.Key("", contributors)).Put(path, header+rows).Is(403)
	ed.With("X-Status", "released").Put(path, header+rows).Is(415)
	turtleOf(ed).Put(path, header+rows).Is(415)
	ed.Put(path, header+",,,T,Lost,,,,,,,,,,\n").Is(400).Field("0", object{"msg": "missing position", "row": 1, "col": nil, "blocking": true})
	ed.Put(path, header+",X,,T,Far,,,,,,,1,2,3,3\n").Is(400).Field("0.row", 1)
	ed.Put(path, "").Is(400)
	s.Get("/bdr:O1").Is(404)

	created := ed.With("Content-Encoding", "gzip").With("X-Status", draft).With("X-Outline-Attribution", url.PathEscape(`"by Zoë + us"@en`)).
		Put(path, gzipped("\uFEFF"+header+rows)).Is(201)
	require.Empty(t, created.Body)
	sheet := s.Get(path).Is(200).Sends("ETag", created.Header.Get("ETag")).Sends("X-Status", draft).
		Sends("X-Outline-Attribution", `"by%20Zo%C3%AB%20%2B%20us"`).Lacks(`"=1+1`)
	s.Get("/bdr:O1").Has(`"9780306406157"`, `"9780306406158"`, `"=1+1"`, "bda:AccessOpen", "adm:InitialDataCreation")
	s.Get("/bdr:O1/revisions").Field("0.warnings.#.row", []int{2, 2}).Field("0.warnings.#.blocking", []bool{false, false})
	s.Get("/outline/tree/bdr:W1").Field("outline", "bdr:O1").Field("parts.0.labels.0.text", "Café").Field("parts.0.parts.0.locations.0.image", 338)

	before := fetch(t, s.Client, "/bdr:O1").withoutLog()
	semicolons := "An outline\r\n\r\n" + strings.NewReplacer(",", ";", "\n", "\r\n", "400", "400.0").Replace(strings.ToUpper(header)+rows)
	for _, saved := range []string{sheet.Body, semicolons, encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(header+rows, ",", "\t"))} {
		ed.Put("/outline/bdr:W1", saved).Is(200)
		requireSame(t, before, fetch(t, s.Client, "/bdr:O1").withoutLog())
	}
	ed.Put(path, encoded(t, charmap.Windows1252, header+rows)).Is(400).Has("UTF-8")
	over(ed, created).Put(path, header).Is(412)
	over(ed, s.Get(path).Sends("X-Status", draft)).Put(path, header).Is(200)
	s.Get("/outline/tree/bdr:W1").Field("parts.#", 0)
	require.Len(t, fetch(t, s.Client, "/bdr:O1").log("O1"), 5)

	t.Run("the released outline is preferred", func(t *testing.T) {
		load(s, "MW3", instance("3"), "W3", scans("3", 1, ""), "O30", outlineOf("O30", "3", "Withdrawn", "", "Old"),
			"O31", outlineOf("O31", "3", "Editing", "", "Draft"), "O32", outlineOf("O32", "3", "Released", "", "Good"))
		s.Get("/outline/bdr:W3").Sends("Content-Disposition", "attachment; filename=O32-W3.csv").Has("Good")

		db := s.DB()
		blobs, err := folder.New(s.Data + "/blobs")
		require.NoError(t, err)
		contents, err := catalog.Reader{DB: db, Blobs: blobs}.Contents(t.Context(), "W3")
		require.NoError(t, err)
		require.Equal(t, access.Standing{Level: access.Open}, contents.Standing)
		require.Equal(t, "Good", contents.Parts[0].Labels[0].Value)
	})

	t.Run("a first upload does not take over another book's outline", func(t *testing.T) {
		load(s, "MW30", instance("30"), "W30", scans("30", 1, ""))
		ed.Put("/outline/bdr:W30", header).Is(409)
	})

	t.Run("a restricted outline is closed at every address", func(t *testing.T) {
		const sealed = "; adm:access bda:AccessRestrictedSealed"
		load(s, "MW4", instance("4"), "W4", scans("4", 1, sealed), "O4", outlineOf("O4", "4", "Released", "", "Sealed"),
			"MW5", instance("5"), "W5", scans("5", 1, ""), "O5", outlineOf("O5", "5", "Released", sealed, "Sealed"))
		user, patron := s.Key("", contributors), s.Key("", "g:patrons")
		for _, path := range []string{"/outline/bdr:W4", "/outline/tree/bdr:W4", "/bdr:O4", "/bdr:MW4_O4/focusgraph", "/outline/csv/bdr:W5", "/bdg:O5"} {
			s.Get(path).Is(401)
			user.Get(path).Is(403)
			patron.Get(path).Is(200).Sends("Cache-Control", "private, no-store").Has("Sealed")
		}
		s.Get("/catalog/search?q=sealed").Field("total", 0)
		patron.Get("/catalog/search?q=sealed").Field("total", 2)
	})
	s.RequireRebuildable("catalog")
}

var minted = regexp.MustCompile(`(_O(1GS118327|_W01CT0060)?_)[A-Z0-9]+$`)

// unminted makes blank nodes of the ids that old does not have.
func unminted(t *testing.T, text, old string) graph {
	lines := ""
	for _, triple := range parse(t, text).withoutLog().Triples() {
		for _, term := range []string{triple.S.String(), triple.P.String(), triple.O.String()} {
			if name := strings.TrimSuffix(strings.TrimPrefix(term, "<"+string(record.BDR)), ">"); minted.MatchString(name) && !strings.Contains(old, name+" ") {
				term = "_:" + name
			}
			lines += term + " "
		}
		lines += ".\n"
	}
	return parse(t, lines)
}

func TestRealOutlines(t *testing.T) {
	s := start(t)
	ed := csvOf(s.Admin).With("Content-Encoding", "gzip")
	for _, o := range []struct{ id, number, file, more, export string }{
		{"O1GS118327", "01CT0060", "O1GS118327.ttl", "", "O1GS118327-W01CT0060.csv"},
		{"O2DB95714", "21752", "O2DB95714.trig", "", "O2DB95714-W21752.csv"},
		{"O3CN27014", "3CN27014", "MW3CN27014-parts.ttl", described("O3CN27014", "Outline", "Released", "; bdo:outlineOf bdr:MW3CN27014", ""), ""},
	} {
		stored := parse(t, sample(t, "outlines", o.file)+o.more)
		load(s, "MW"+o.number, instance(o.number), "W"+o.number, scans(o.number, 2, ""), o.id, string(record.Turtle(stored.Graph)))
		path := "/outline/csv/bdr:W" + o.number
		sheet := s.Get(path).Is(200)
		if o.export != "" {
			require.Equal(t, sample(t, "outlines", o.export), sheet.Body)
		}
		over(ed, sheet).With("X-Status", sheet.Header.Get("X-Status")).With("X-Outline-Attribution", sheet.Header.Get("X-Outline-Attribution")).
			Put(path, gzipped(sheet.Body)).Is(200)
		requireSame(t, stored.withoutLog(), fetch(t, s.Client, "/bdr:"+o.id).withoutLog())
	}
	ed.Put("/outline/bdr:W01CT0060", gzipped(sample(t, "outlines", "O1GS118327-W01CT0060.edit.csv"))).Is(200)
	old := sample(t, "outlines", "O1GS118327.ttl")
	requireSame(t, unminted(t, sample(t, "outlines", "O1GS118327.after-edit.nt"), old), unminted(t, s.Get("/bdr:O1GS118327").Body, old))
}
