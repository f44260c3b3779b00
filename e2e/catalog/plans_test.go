package catalog_test

import (
	"archive/zip"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/image/tiff"

	"pressmark/domain/access"
	"pressmark/internal/testkit/servertest"
	"pressmark/projections/catalog"
)

func TestWithdrawal(t *testing.T) {
	s := start(t)
	load(s,
		"P1", person("P1", "Kept", "; bdo:personStudentOf bdr:P2"), "P2", person("P2", "Duplicate", "; bdo:personTeacherOf bdr:P1"),
		"P3", person("P3", "Both", "; bdo:personStudentOf bdr:P1, bdr:P2"),
		"P4", person("P4", "Gossip", "")+`bdr:P1 bdo:kinWith bdr:P2 .`,
		"P5", strings.Replace(person("P5", "Draft", ""), "Released", "Editing", 1),
		"O7", described("O7", "Outline", "Released", "", "")+`bdr:MW7_A bdo:creator [ bdo:agent bdr:P2 ] .`,
		"G1", described("G1", "Place", "Released", "", ""))
	for _, bad := range []string{"", "from=bdr:P2", "from=P2&to=P1", "from=bdr:P2&to=bdr:P2", "from=bdr:P2&to=bdr:G1", "from=bdr:P2&to=bdr:P5", "from=bdr:P2&to=bdr:P404", "from=bdr:O7&to=bdr:O8"} {
		s.Admin.Post("/withdraw?"+bad, nil).Is(400)
	}
	s.Admin.Post("/withdraw?from=bdr:P404&to=bdr:P1", nil).Is(404)

	kept := s.Get("/bdr:P1")
	s.Admin.Post("/withdraw?from=bdr:P2&to=bdr:P1", nil).Is(200).Field("@this", []string{"P2", "O7", "P3", "P4"})
	s.Get("/bdr:P1").Sends("ETag", kept.Header.Get("ETag"))
	require.Empty(t, fetch(t, s.Client, "/bdr:P1/inverses").values("bdr:P1", "bdo:personStudentOf"), "P1 is not its own student")
	require.Equal(t, []string{"bdr:P3"}, fetch(t, s.Client, "/bdr:P1/inverses").values("bdr:P1", "bdo:personTeacherOf"))
	gone, both := fetch(t, s.Client, "/bdr:P2"), fetch(t, s.Client, "/bdr:P3")
	require.Equal(t, []string{"bda:StatusWithdrawn"}, gone.values("bda:P2", "adm:status"))
	require.Equal(t, []string{"bdr:P1"}, gone.values("bda:P2", "adm:replaceWith"))
	require.Equal(t, []string{"Duplicate"}, gone.values("bdr:P2", "skos:prefLabel"))
	require.Equal(t, []string{"bdr:P1"}, both.values("bdr:P3", "bdo:personStudentOf"))
	require.Equal(t, []string{"adm:WithdrawData"}, both.log("P3"))
	require.Equal(t, []string{"withdraw P2 in favor of P1"}, both.values("bda:P3", "adm:logEntry", "adm:logMessage"))
	require.Equal(t, []string{"bda:BatchMethod"}, both.values("bda:P3", "adm:logEntry", "adm:logMethod"))
	require.Equal(t, []string{"bdr:P1"}, fetch(t, s.Client, "/bdr:O7").values("bdr:MW7_A", "bdo:creator", "bdo:agent"))
	s.Get("/bdr:P4").Lacks("kinWith")

	s.Idle()
	head := s.Get("/readyz").Str("head")
	s.Admin.Post("/withdraw?from=bdr:P2&to=bdr:P1", nil).Is(200).Field("#", 0)
	require.Equal(t, head, s.Get("/readyz").Str("head"))

	opposed := together(2, func(i int) reply {
		return s.Admin.Post(fmt.Sprintf("/withdraw?from=bdr:P%d&to=bdr:P%d", 3+i, 4-i), nil)
	})
	require.Equal(t, map[int]int{200: 1, 400: 1}, statuses(opposed))
}

func unzip(t *testing.T, r reply) (*zip.Reader, []string) {
	archive, err := zip.NewReader(strings.NewReader(r.Is(200).Body), int64(len(r.Body)))
	require.NoError(t, err)
	var names []string
	for _, file := range archive.File {
		names = append(names, file.Name)
	}
	return archive, names
}

func TestScanRequestAndSync(t *testing.T) {
	s := start(t)
	load(s, "MW12", described("MW12", "Instance", "Released", `; skos:prefLabel "A book"@en`, ""),
		"W3", strings.Replace(scans("3", 3, ""), "Intro 0", "Intro 2", 1)+`bdr:I3V2 bdo:volumePagesTotal 3 . bda:I3V3 adm:logEntry bda:LGIGS001 .`)
	const asked = "/scanrequest?instance=bdr:MW12&scaninfo=Scanned%20here&scaninfo_lang=en&access=bda:AccessOpen"
	for query, status := range map[string]int{
		"/scanrequest": 400, asked + "&iinstance=bdr:WA12": 400, asked + "&nbvols=x": 400, asked + "&nbvols=1001": 400, asked + "&nbvols=1&IDPrefix=null": 400,
		asked + "&ric=perhaps": 400, "/scanrequest?iinstance=bdr:W3&access=bda:StatusHidden": 400, "/scanrequest?iinstance=bdr:W3&scaninfo=x&scaninfo_lang=a%20b": 400,
		asked: 404, "/scanrequest?instance=bdr:MW12&nbvols=1": 404, strings.Replace(asked, "MW12", "MW13", 1) + "&nbvols=1": 404,
	} {
		s.Admin.Get(query).Is(status)
	}
	s.Get("/bdr:W12").Is(404)

	for _, r := range together(3, func(int) reply { return s.Admin.Get(asked + "&nbvols=2&IDPrefix=1AB&ric=true") }) {
		_, names := unzip(t, r.Sends("Content-Type", "application/zip").Sends("Content-Disposition", `attachment; filename="scan-dirs-W12.zip"`))
		require.Equal(t, []string{"W12/", "W12/images/", "W12/images/W12-I1AB1/", "W12/images/W12-I1AB2/"}, names)
	}
	s.Get("/bdr:W12/revisions").Field("#", 1)
	s.Get("/ID/MW").Has("MW12")
	made := fetch(t, s.Client, "/bdr:W12")
	require.ElementsMatch(t, []string{"adm:InitialDataCreation", "adm:ScanRequested"}, made.log("W12"))
	require.Subset(t, made.values("bda:W12", "adm:logEntry"), made.values("bda:I1AB2", "adm:logEntry"))
	require.Equal(t, []string{"true"}, made.values("bda:W12", "adm:restrictedInChina"))
	require.Equal(t, []string{"bdr:W12"}, fetch(t, s.Client, "/bdr:MW12").values("bdr:MW12", "bdo:instanceHasReproduction"))
	focus := s.Get("/bdr:W12/focusgraph")
	over(turtleOf(s.Admin), focus).Post("/bdr:W12/focusgraph", focus.Body).Is(200)

	s.Admin.Post("/notifysync/bdr:W12/bdr:I1AB1", `{"pages_total": 100}`).Is(200).Field("@this", object{})
	_, names := unzip(t, s.Admin.Get("/scanrequest?iinstance=bdr:W12&nbvols=3&onlynonsync=true&scanInfo=Again&scanInfo_lang=fr&ric=false"))
	require.Equal(t, []string{"W12/", "W12/images/", "W12/images/W12-I1AB2/", "W12/images/W12-I1/"}, names)
	grown := fetch(t, s.Client, "/bdr:W12")
	require.Equal(t, []string{"Again", "3", "3", "true"}, append(append(append(grown.values("bdr:W12", "bdo:scanInfo"),
		grown.values("bdr:W12", "bdo:numberOfVolumes")...), grown.values("bdr:I1", "bdo:volumeNumber")...), grown.values("bda:W12", "adm:restrictedInChina")...))

	archive, _ := unzip(t, s.Admin.Get("/scanrequest?iinstance=bdr:W3"))
	for _, name := range []string{"W3/images/W3-I3V1/I3V10001.tif", "W3/images/W3-I3V1/I3V10002.tif"} {
		page, err := archive.Open(name)
		require.NoError(t, err)
		_, err = tiff.Decode(page)
		require.NoError(t, err)
	}

	pages := func(n any) object { return object{"pages_total": n} }
	for _, bad := range []any{object{}, pages(-1), pages(1.5), pages("7"), pages(nil), pages(1 << 40), "[", "null"} {
		s.Admin.Post("/notifysync/bdr:W3/bdr:I3V1", bad).Is(400)
	}
	s.Admin.Post("/notifysync/bdr:W404/bdr:I3V1", pages(1)).Is(404).Str("err")
	s.Admin.Post("/notifysync", object{"bdr:W3": object{"bdr:I3V1": pages(9)}, "bdr:W12": object{"bdr:I3V1": pages(9)}}).Is(404)
	s.Get("/bdr:W3/revisions").Field("#", 1)
	s.Admin.Post("/notifysync", object{
		"bdr:W3":  object{"bdr:I3V1": pages(11), "bdr:I3V2": pages(12), "bdr:I3V3": pages(13)},
		"bdr:W12": object{"bdr:I1AB1": pages(101)},
	}).Is(200)
	s.Get("/bdr:W3/revisions").Field("#", 2)
	synced := fetch(t, s.Client, "/bdr:W3")
	require.Equal(t, []string{"11", "12", "13"}, synced.values("bdr:W3", "bdo:instanceHasVolume", "bdo:volumePagesTotal"))
	require.Equal(t, [][]string{{"adm:Synced"}, {"adm:ImagesUpdated"}, {"adm:ImagesUpdated"}}, [][]string{synced.log("I3V1"), synced.log("I3V2"), synced.log("I3V3")})
	require.ElementsMatch(t, []string{"adm:ScanRequested", "adm:Synced", "adm:ImagesUpdated"}, fetch(t, s.Client, "/bdr:W12").log("I1AB1"))

	db := s.DB()
	open, err := catalog.Reader{DB: db}.Scans(t.Context(), "W12")
	require.NoError(t, err)
	require.Equal(t, "A book", open.Title.Text)
	require.Equal(t, access.Public, access.Decide(access.Caller{}, open.Standing))
	require.Positive(t, open.Volumes[0].Synced)
	require.Equal(t, []catalog.Volume{{ID: "I1AB1", Number: 1, Pages: 101, Synced: open.Volumes[0].Synced}, {ID: "I1AB2", Number: 2}, {ID: "I1", Number: 3}}, open.Volumes)
	silent, err := catalog.Reader{DB: db}.Scans(t.Context(), "W3")
	require.NoError(t, err)
	require.Equal(t, access.Forbidden, access.Decide(access.Caller{}, silent.Standing), "scans that name no access are closed")
}

// crashAt kills a server while its request is about to change one record, and
// starts another on the same data.
func crashAt(t *testing.T, s *servertest.Server, id, path, body string) *servertest.Server {
	db := s.DB()
	db.MustExec(fmt.Sprintf(`
		CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(600); RETURN NEW; END $$;
		CREATE TRIGGER stall BEFORE INSERT ON events FOR EACH ROW WHEN (NEW.stream = 'record-%s') EXECUTE FUNCTION stall()`, id))
	request, err := http.NewRequest(http.MethodPost, s.URL+path, strings.NewReader(body))
	require.NoError(t, err)
	request.Header = s.Admin.Header
	go func() {
		if response, err := http.DefaultClient.Do(request); err == nil {
			response.Body.Close()
		}
	}()
	var stalled int
	require.Eventually(t, func() bool {
		return db.Get(&stalled, `SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()`) == nil
	}, time.Minute, 20*time.Millisecond)
	s.Kill()
	db.MustExec(`SELECT pg_cancel_backend($1)`, stalled)
	db.MustExec(`DROP TRIGGER stall ON events`)
	var steps int
	require.NoError(t, db.Get(&steps, `SELECT count(*) FROM events WHERE stream LIKE 'record-%' AND revision = 1`))
	require.True(t, steps > 0 && steps < crowd, "the crash came after %d steps", steps)
	next := servertest.StartOn(t, s.Data, s.Database)
	next.Idle()
	return next
}

const crowd = 60

func TestWithdrawalFinishesAfterACrash(t *testing.T) {
	s := start(t, "--roles", "api,projector")
	records := []string{"P1", person("P1", "Kept", ""), "P2", person("P2", "Duplicate", "")}
	for i := range crowd {
		id := fmt.Sprint("P", 100+i)
		records = append(records, id, person(id, "Student", "; bdo:personStudentOf bdr:P2"))
	}
	load(s, records...)
	s = crashAt(t, s, "P140", "/withdraw?from=bdr:P2&to=bdr:P1", "")
	s.Get("/bdr:P2/backlinks").Field("total", 0)
	s.Get("/bdr:P1/backlinks").Field("total", crowd)
	for i := 2; i < len(records); i += 2 {
		require.Equal(t, []string{"adm:WithdrawData"}, fetch(t, s.Client, "/bdr:"+records[i]).log(records[i]))
	}
}

func TestSyncFinishesAfterACrash(t *testing.T) {
	s := start(t, "--roles", "api,projector")
	var records []string
	batch := object{}
	for i := range crowd {
		number := fmt.Sprint(100 + i)
		records, batch["bdr:W"+number] = append(records, "W"+number, scans(number, 1, "")), object{"bdr:I" + number + "V1": object{"pages_total": 100 + i}}
	}
	load(s, records...)
	body, err := json.Marshal(batch)
	require.NoError(t, err)
	s = crashAt(t, s, "W140", "/notifysync", string(body))
	for i := range crowd {
		number := fmt.Sprint(100 + i)
		g := fetch(t, s.Client, "/bdr:W"+number)
		require.Equal(t, []string{number}, g.values("bdr:I"+number+"V1", "bdo:volumePagesTotal"))
		require.Equal(t, []string{"adm:Synced"}, g.log("I"+number+"V1"))
	}
}
