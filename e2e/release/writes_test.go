package release_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

// recorder is a proxy that keeps each reply, under its request's method and path.
type recorder struct {
	proxy *httputil.ReverseProxy
	hide  func(string) string

	mu      sync.Mutex
	replies replies
}

func (r *recorder) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	request.Header.Del("Accept-Encoding")
	reply := httptest.NewRecorder()
	r.proxy.ServeHTTP(reply, request)
	if request.URL.Path != "/readyz" {
		r.keep(request, servertest.Reply{Status: reply.Code, Header: reply.Header(), Body: reply.Body.String()})
	}
	maps.Copy(w.Header(), reply.Header())
	w.WriteHeader(reply.Code)
	_, _ = w.Write(reply.Body.Bytes())
}

func (r *recorder) keep(request *http.Request, reply servertest.Reply) {
	r.mu.Lock()
	defer r.mu.Unlock()
	name := r.hide(request.Method + " " + request.URL.RequestURI())
	key := name
	for n := 2; r.replies[key].Status != 0; n++ {
		key = fmt.Sprintf("%s (%d)", name, n)
	}
	r.replies[key] = mask(reply, func(text string) string { return r.hide(strings.ReplaceAll(text, request.Host, "localhost")) })
}

// writeAll goes on working with a site that the release filled, and returns every reply.
func (f site) writeAll(t *testing.T, s *servertest.Server, known map[string]bool, since time.Time) replies {
	target, err := url.Parse(s.URL)
	require.NoError(t, err)
	r := &recorder{proxy: httputil.NewSingleHostReverseProxy(target), replies: replies{}, hide: func(text string) string {
		return maskNewIDs(maskTimes(maskSignatures(text), since), known)
	}}
	front := httptest.NewServer(r)
	defer front.Close()
	s.URL, s.Admin.URL = front.URL, front.URL
	for _, c := range []*client{&f.ada, &f.bob, &f.session, &f.token, &f.revoked} {
		*c = c.At(s).In(t)
	}
	for _, step := range []func(*servertest.Server){f.useCredentials, f.finishUploads, f.publishMore, f.curate, f.editCatalogue, f.editAccounts, f.getRefused, f.sendATalkingBook} {
		step(s)
		s.Idle()
	}
	return r.replies
}

func (f site) useCredentials(s *servertest.Server) {
	f.ada.Get("/contents/" + f.restricted + "@1.1.json").Is(200)
	f.session.Get("/account").Is(200)
	f.token.Get("/api/users/me").Is(200).Has("ada")
	f.revoked.Get("/users").Is(403)
	s.Session("bob").Get("/account").Is(200)
	s.Basic("ada", "wrong").Get("/api/login-token").Is(401)
	tokens := s.Post("/api/refresh-token/"+f.refreshToken, nil).Is(200)
	s.Post("/api/refresh-token/"+f.refreshToken, nil)
	s.With("Access-Token", tokens.Str("access_token")).Post("/api/logout", nil).Is(204)
	sendWithKey(f.ada).Field("publication", json.Number(f.keyedPublication))
	f.ada.With("Idempotency-Key", "once").Send("Other.mp3", mp3)
}

func (f site) finishUploads(s *servertest.Server) {
	f.ada.AcceptAll(f.ada.Get("/publications/"+f.unaccepted)).Field("state", done)
	s.Idle()
	s.Admin.Follow("/contents/" + waitingBook + "@1.1:" + waitingPage + ".json").Is(200).Has("The tide turns.")
	s.Admin.Post("/moderations/"+f.unmoderated, object{"is_accepted": true}).Is(202)
	s.Admin.Post("/moderations/"+f.unmoderated, object{"is_accepted": false}).Is(409)
	f.bob.Get("/publications/"+f.unmoderated).Field("state", done)
}

// publishMore sends what the release has already, which makes no new version, and then what it lacks.
func (f site) publishMore(s *servertest.Server) {
	f.ada.Submit(book("Revised", "The second words.")).Field("books.0", f.revised+"@1.2")
	f.ada.Send("Voice.brf", braille, "replaces", f.title).Field("state", done)
	s.Admin.Send(sample.GlossarySiglum+".csv", sample.Glossary(), "title", sample.GlossaryTitle).Field("state", done)
	s.Admin.Send("tides.xml", teiDictionary, "siglum", teiSiglum, "title", "Tides").Field("state", done)
	s.Admin.Send("magazine.zip", f.magazine).Field("state", done)

	f.ada.Submit(book("Revised", "The third words.")).Field("books.0", f.revised+"@1.3")
	s.Idle()
	f.ada.Send("Revised.mp3", mp3+", read aloud", "replaces", f.revised).Field("state", done)
	f.ada.Send("Voice.brf", ",! EBB\r\n", "replaces", f.title).Field("state", done)
	f.ada.Send("New.mp3", mp3+", anew").Field("state", done)
	publish(f.ada, book("Later", "After the upgrade."))
	s.Idle()
	s.Admin.Send("tides.xml", strings.Replace(teiDictionary, "goes", "runs", 1), "siglum", teiSiglum, "title", "Tides").Field("state", done)
	s.Admin.Get("/api/repo_items").Is(200)
	s.Admin.Get("/api/fileResources").Is(200)
	s.Admin.Get("/history/" + f.revised).Is(200)
}

func (f site) curate(s *servertest.Server) {
	for list, rows := range map[string]any{
		"licensors":   object{"license_url": "http://creativecommons.org/licenses/by/4.0/", "licensors": []object{{"uid": "bob"}}},
		"roles":       []object{{"uid": "bob", "role": "Editor", "has_accepted": true}},
		"permissions": []object{{"uid": "bob", "permission": "publish"}},
	} {
		address := "/contents/" + waitingBook + "/" + list
		s.Admin.Post(address, rows).Is(202)
		s.Get(address).Is(200)
		s.Admin.Delete(address, rows).Is(200)
	}
	s.Admin.Put("/recipes/plain?rebake=true", "p { class: plain; colour: red }").Is(200)
	f.ada.Post("/contents/"+waitingBook+"@1.1/collate-content", nil).Is(200)
	s.Admin.Put("/extras/featured", object{"featured": []object{{"id": f.revised}}}).Is(200)
	s.Admin.Put("/extras/messages", object{"messages": []object{{"name": "Maintenance", "message": "Down at noon"}}}).Is(200)
	s.Admin.Delete("/withdrawals/"+f.withdrawn, nil).Is(200)
	s.Admin.Delete("/withdrawals/"+f.purged, nil).Is(409)
	s.Admin.Put("/withdrawals/"+f.restricted, object{"reason": "A mistake.", "purge": true}).Is(200)
}

func (f site) editCatalogue(s *servertest.Server) {
	turtle, csv := s.Admin.With("Content-Type", "text/turtle"), s.Admin.With("Content-Type", "text/csv")
	s.Admin.Put("/ID/P1AB?n=2", nil).Is(200)
	turtle.With("If-Match", s.Get("/bdr:P1").Header.Get("ETag")).Post("/bdr:P1/focusgraph", person("P1", `, "Lehrer"@de`)).Is(200)
	turtle.With("If-Match", `"`+f.firstRevision+`"`).Post("/bdr:P1/focusgraph", person("P1", "")).Is(412)
	turtle.Put("/bdr:P1/focusgraph", person("P1", "")).Is(422)
	turtle.Put("/bdr:P4/focusgraph", person("P4", "; bdo:personStudentOf bdr:P2")).Is(201)
	turtle.Put("/bdr:P5/focusgraph", "no Turtle").Is(400)
	s.Admin.Post("/catalog/import", object{
		"records": []object{{"id": "P6", "turtle": person("P6", "")}, {"id": "P7", "turtle": "no Turtle"}}, "counters": object{"P1AB": 12},
	}).Is(200)
	s.Admin.Post("/withdraw?from=bdr:P6&to=bdr:P2", nil).Is(200)

	const scans, volume = sample.VolumeScans, sample.VolumeScans + "/" + sample.VolumeGroup
	csv.Put("/outline/"+scans, strings.Replace(sample.VolumeOutline, ",X,,E", ",,,E", 1)).Is(400)
	csv.Put("/outline/"+scans, strings.Replace(sample.VolumeOutline, "2,3,1,1", "3,2,1,1", 1)).Is(200)
	s.Admin.Put("/scans/"+volume+"/extra.png", epubtest.PNG(2)).Is(201)
	s.Admin.Post("/notifysync/"+volume, object{"pages_total": 9}).Is(200)
	s.Admin.Post("/notifysync", object{"bdr:W7": object{"bdr:I7": object{"pages_total": 1}}}).Is(404)
	s.Admin.Delete("/scans/"+volume+"/extra.png", nil).Is(204)

	// This comes last, since the release refuses it.
	turtle.Put("/bdr:P8/focusgraph", "@prefix : <#>.\n"+person("P8", ""))
}

func (f site) editAccounts(s *servertest.Server) {
	s.Admin.Post("/users", object{"username": "pat", "fullname": "Pat", "email": "pat@example.org", "groups": []string{"g:patrons"}}).Is(201)
	s.Admin.Post("/users", object{"username": "eve"}).Is(409)
	s.Admin.Put("/users/pat", object{"vetted": true}).Is(200)
	s.Admin.Delete("/api-keys/"+s.Admin.Post("/api-keys", object{"name": "nobody's"}).Is(201).Str("id"), nil).Is(200)
	s.Admin.Delete("/users/pat", nil).Is(204)
	s.Admin.Delete("/users/admin", nil).Is(409)
}

// getRefused ends with an empty request to each route that writes, from callers with no rights and with few.
func (f site) getRefused(s *servertest.Server) {
	f.ada.Submit(faultyBook()).Field("state", "Failed/Error")
	f.ada.Submit([]byte("no book")).Is(400)
	f.ada.Send("notes.txt", "Plain words.").Is(400)
	f.ada.Send("b.mp3", mp3, "access", "secret").Is(400)
	f.bob.Send("b.brf", braille, "replaces", f.revised).Field("messages.0.type", "NotAllowed")
	s.Admin.Post("/users", "{").Is(400)
	for _, request := range f.emptyWrites {
		method, path, _ := strings.Cut(request, " ")
		s.Do(method, path, nil)
		f.bob.Do(method, path, nil)
	}
}

// sendATalkingBook comes last, since the release refuses it. The query only names its reply.
func (f site) sendATalkingBook(*servertest.Server) {
	book := epubtest.Files{"ncc.html": `<html><head><meta name="dc:title" content="Tides"/></head></html>`, "tracks.csv": "1,2,3\n"}.Zip()
	body := "--end\r\nContent-Disposition: form-data; name=file; filename=tides.zip\r\n\r\n" + string(book) + "\r\n--end--\r\n"
	f.ada.With("Content-Type", "multipart/form-data; boundary=end").Post("/publications?talking-book-with-a-table", body)
}

// everyWrite lists a request for each method of each route, other than GET and HEAD.
func (f site) everyWrite(s *servertest.Server) (requests []string) {
	fillings := f.fillings(s)
	for _, route := range s.Admin.Get("/routes").Is(200).At("@this").Array() {
		for _, method := range route.Get(`methods.#(!="GET")#|#(!="HEAD")#`).Array() {
			requests = append(requests, method.Str+" "+servertest.Fill(route.Get("pattern").Str, fillings)[0])
		}
	}
	return requests
}
