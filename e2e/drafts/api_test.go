package drafts_test

import (
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

// job is one story, with people of its own.
type job func(t *testing.T, s *servertest.Server, person func(name string) client)

func TestTheAPI(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--max-suggestions", "4", "--max-draft-bytes", "20KB")
	for name, run := range map[string]job{
		"new": aNewBook, "two": twoWriters, "file": aBookFromAFile, "adapt": anAdaptation, "licence": licences, "reader": corrections, "erase": erasure,
	} {
		t.Run(name, func(t *testing.T) { run(t, s, func(user string) client { return s.Vetted(user + "-" + name).In(t) }) })
	}
	s.RequireRebuildable("archive", "rights")
}

func aNewBook(t *testing.T, s *servertest.Server, person func(string) client) {
	cy := s.User("cy").In(t)
	cy.Post("/drafts", object{}).Is(400).Has("needs a title")
	d := begin(cy, object{"title": "Owls", "language": "en"})
	d.publish().Is(400).Has("no page")
	d.arrange(object{"action": "add-chapter", "title": "Night <b>"}).Is(200)
	d.arrange(object{"action": "add-page", "title": "Calls", "to": "1.1"}).Is(200).Field("contents.0.contents.0.status", "new")
	d.Post(d.path()+"/pictures?name=notes.txt", "no picture").Is(400).Has("notes.txt", "PNG")
	d.Post(d.path()+"/pictures", epubtest.PNG(2)+strings.Repeat("x", 30000)).Is(413).Has("--max-draft-bytes")
	src := d.Post(d.path()+"/pictures?name=owl.png", epubtest.PNG(2)).Is(201).Str("src")
	d.replace("Calls", "Calls", "Calls</p>").Is(400).Has("line 1")
	d.replace("Calls", "Calls", `Calls</div><p onclick="x()">An <span data-type="term">owl</span> hoots.<script>x()</script> <a href="#gone">See</a></p><div><figure><img src="`+src+`"/></figure>`).Is(200)
	d.Get(d.page("Calls")).Lacks("onclick", "script")

	stranger := draft{person("eve"), d.id}
	for _, path := range []string{d.path(), d.page("Calls"), d.path() + "/review", d.path() + "/pictures/" + src[len("/resources/"):], "/workspace" + d.path() + "/preview"} {
		stranger.Get(path).Is(404).Lacks("Owls", "hoots")
	}
	stranger.publish().Is(404)
	stranger.Get("/drafts").Is(200).Lacks("Owls")
	s.In(t).Get(src).Is(404)

	review := d.Get(d.path()+"/review").Is(200).Has("#gone", "image-without-text", "hoots")
	d.Get("/workspace"+d.path()+"/preview").Is(200).Has("Figure 1.1", "Index", "Night &lt;b", d.path()+"/pictures/")
	d.replace("Calls", "hoots", "calls").Is(200)
	d.Post(d.path()+"/publish", object{"state": review.Str("state")}).Is(412)

	first := d.publish().Is(200).Field("state", "Waiting for moderation").Str("publication")
	s.Admin.Post("/moderations/"+first, object{"is_accepted": false, "changes": true, "reason": "Say more."}).Is(202)
	d.Get("/workspace" + d.path()).Has("Changes requested")
	second := d.publish().Is(200).Str("publication")
	d.replace("Calls", "calls", "calls at night").Is(200) // while it waits
	d.arrange(object{"action": "add-page", "title": "Nests", "to": "1.2"}).Is(200)
	s.Admin.Post("/moderations/"+second, object{"is_accepted": true}).Is(202)
	served(s.In(t), d.id, "1.1", "Calls").Has("Figure 1.1", src).Lacks("at night")
	s.In(t).Get(src).Is(200)

	d.read().Field("changed", true).Field("overtaken", false).Field("updates", 0)
	d.publish().Is(200).Field("state", done)
	served(s.In(t), d.id, "2.1", "Calls").Has("at night", src)
	d.read().Field("changed", false)
	assert.Empty(t, d.Get("/drafts").At("@this").Array())
}

func twoWriters(t *testing.T, s *servertest.Server, person func(string) client) {
	ada, bo := person("ada"), person("bo")
	d := draft{ada, bookOf(ada.Submit(tides("two").Bytes()))}
	ada.Post("/contents/"+d.id+"/permissions", []object{{"uid": "bo-two", "permission": "publish"}}).Is(202)
	theirs, path := draft{bo, d.id}, d.page("Neaps")
	opened := d.Get(path)
	mine := func(old, replacement string, more object) reply {
		more["body"], more["revision"] = strings.Replace(opened.Str("body"), old, replacement, 1), opened.Str("revision")
		return d.Put(path, more)
	}

	theirs.replace("Neaps", "week", "weak").Is(200)
	mine("month", "lunar month", object{}).Is(412).Has("bo-two")
	mine("month", "lunar month", object{"base": opened.Str("body")}).Is(200).Has("weak", "lunar month").Field("by", "bo-two")
	clash := mine("week", "feeble", object{"base": opened.Str("body")}).Is(409).Field("conflicts.#", 1).Field("conflicts.0.theirs", "<p>A neap is weak.</p>")
	mine("week", "feeble", object{"base": opened.Str("body"), "choices": []string{"mine"}, "against": "older"}).Is(409)
	mine("week", "feeble", object{"base": opened.Str("body"), "choices": []string{"mine"}, "against": clash.Str("revision")}).Is(200).Has("feeble", "lunar month")

	stale := d.read().Str("revision")
	theirs.arrange(object{"action": "remove", "at": "1"}).Is(200).Field("removed.0.title", "Neaps")
	d.Post(d.path()+"/contents", object{"action": "remove", "at": "1", "revision": stale}).Is(412).Has("bo-two")
	d.arrange(object{"action": "restore", "at": "1", "to": "1"}).Is(200)
	d.Get(path).Has("feeble")

	var writers sync.WaitGroup
	for _, title := range []string{"Neaps", "Springs", "Ebb"} {
		writers.Go(func() { d.replace(title, "h1", `h1 lang="en"`).Is(200) })
	}
	writers.Wait()
	assert.Equal(t, []string{"edited", "edited", "edited"}, d.read().Strs("contents.#.status"))

	d.Delete(path+"?revision=older", nil).Is(412)
	d.Delete(path+"?revision="+d.Get(path).Str("revision"), nil).Is(204)
	d.Get(path).Has("week")
	ada.Delete("/contents/"+d.id+"/permissions", []object{{"uid": "bo-two", "permission": "publish"}}).Is(200)
	bo.Get(path).Is(404)
	d.Delete(d.path(), nil).Is(204)
	d.read().Field("changed", false)
}

func aBookFromAFile(t *testing.T, s *servertest.Server, person func(string) client) {
	ada, file := person("ada"), tides("file")
	d := draft{ada, bookOf(ada.Submit(file.Bytes()))}
	d.publish().Is(200).Field("mapping."+d.id, d.id+"@1.1")
	d.replace("Neaps", "week", "weak").Is(200)
	d.publish().Is(200).Field("mapping.@keys.#", 2)
	served(s.In(t), d.id, "1.2", "Neaps").Has("weak").Field("resources.#", 1).Field("version", "2")

	d.replace("Springs", "strong", "mighty").Is(200)
	d.arrange(object{"action": "rename", "at": "3", "title": "Low water"}).Is(200)
	d.Get(d.page("Low water")).Has("Low water").Lacks("Ebb")
	file.Spine[1].Body += "<p>They come at full moon.</p>"
	file.Spine = append(file.Spine, epubtest.Item{Title: "Flood", Body: "<p>It comes in.</p>"})
	ada.Submit(file.Bytes(), "ask", "true").Is(409).Has("overwrite edits", "Neaps").Lacks("Springs")
	ada.Submit(file.Bytes()).Is(200).Has("overwrites edits")

	d.read().Field("overtaken", true).Field("updates", 1)
	d.publish().Is(409).Has("Springs", "Merge")
	d.Post(d.path()+"/updates", object{}).Is(200).Field("updates", 0)
	d.publish().Is(409).Has("other contents")
	d.arrange(object{"action": "reset"}).Is(200).Field("contents.#", 4)
	d.describe(object{"author": "Ada Lovelace"}).Is(200)
	d.publish().Is(200).Field("state", done)
	served(s.In(t), d.id, "3.1", "Springs").Has("mighty", "full moon", "Ada Lovelace")
	served(s.In(t), d.id, "3.1", "Flood").Has("Ada Lovelace")
	d.read().Field("changed", false)
}

func anAdaptation(t *testing.T, s *servertest.Server, person func(string) client) {
	ada, bo := person("ada"), person("bo")
	source := draft{ada, bookOf(ada.Submit(tides(ccBy).Bytes()))}
	s.In(t).Browser().Follow("/contents/" + source.id).Is(200).Has(">Adapt<").Lacks("Adaptations")
	d := begin(bo, object{"adapts": source.id, "title": "Tides for sailors"})
	d.replace("Neaps", "twice a", "two times a").Is(200)
	d.arrange(object{"action": "move", "at": "3", "to": "1"}).Is(200)
	d.publish().Is(200).Field("mapping.@keys.#", 2)
	copied := served(s.In(t), d.id, "1.1", "Neaps").Has("two times a", "Ada King").Field("parent.id", source.key("Neaps")).Str("id")
	served(s.In(t), d.id, "1.1", "Springs").Field("id", source.key("Springs"))
	s.In(t).Browser().Follow("/contents/" + d.id + ":" + source.key("Springs")).Has(":" + copied + "@1/Neaps#twice")
	s.In(t).Browser().Follow("/contents/"+source.id).Has("Adaptations", "Tides for sailors")
	s.Until("/exports/"+d.id+"@1.1.zip", func(r reply) bool { return r.Status == 200 }).Has(".png") // the source's picture, in the copy

	source.replace("Neaps", "week", "weak").Is(200)
	source.replace("Ebb", "goes", "runs").Is(200)
	source.publish().Is(200)
	served(s.In(t), d.id, "1.2", "Ebb").Has("runs")
	bo.Get("/drafts").Field("0.source_changed", true)
	d.Post(d.path()+"/updates", object{}).Is(200)
	d.publish().Is(200)
	served(s.In(t), d.id, "1.3", "Neaps").Has("weak", "two times a").Field("id", copied).Field("parent.version", "2")
	assert.Empty(t, bo.Get("/drafts").At("@this").Array())

	source.replace("Neaps", "month", "moon").Is(200)
	source.publish().Is(200)
	d.Post(d.path()+"/updates", object{}).Is(409).Has("same paragraph")
	update := d.Get(d.path()+"/updates").Field("0.conflicts.#", 1)
	d.Post(d.path()+"/updates", object{"updates": []object{{"page": update.Str("0.page"), "revision": update.Str("0.revision"), "choices": []string{"mine"}}}}).Is(200)
	d.publish().Is(200)
	served(s.In(t), d.id, "1.4", "Neaps").Has("month").Field("parent.version", "3")
	d.read().Field("updates", 0).Field("changed", false)

	// Correcting the adaptation's description leaves the source's pages, and the copy's credit, alone.
	bo.Do("PATCH", "/contents/"+d.id, object{"language": "en-GB", "author": "Bo"}).Is(200).Field("mapping.@keys.#", 1)

	d.Delete(d.page("Neaps")+"?original=true&revision="+d.Get(d.page("Neaps")).Str("revision"), nil).Is(204)
	d.publish().Is(200)
	served(s.In(t), d.id, "3.1", "Neaps").Field("id", source.key("Neaps"))
	d.read().Field("changed", false)

	// A correction that comes while an adaptation waits is not lost.
	waiting := begin(s.User("dee").In(t), object{"adapts": source.id, "title": "Waiting tides"})
	publication := waiting.publish().Is(200).Str("publication")
	source.replace("Ebb", "runs", "ebbs").Is(200)
	source.publish().Is(200)
	s.Admin.Post("/moderations/"+publication, object{"is_accepted": true}).Is(202)
	served(s.In(t), waiting.id, "1.1", "Ebb").Has("ebbs")

	s.Admin.Put("/withdrawals/"+d.id, object{"reason": "Asked for"})
	s.In(t).Browser().Follow("/contents/" + source.id).Has("Waiting tides").Lacks("Tides for sailors")
	d.Get(d.path()).Is(410)
}

func licences(t *testing.T, s *servertest.Server, person func(string) client) {
	ada, bo := person("ada"), person("bo")
	publish := func(rights string, fields ...string) draft {
		return draft{ada, bookOf(ada.Submit(tides(rights).Bytes(), fields...))}
	}
	closed, unchanged, alike, patrons := publish("All rights reserved"), publish("CC BY-ND 4.0"), publish("CC BY-SA 4.0"), publish("CC0", "access", "restricted")
	bo.Post("/drafts", object{"adapts": closed.id}).Is(403).Has("allows no reuse")
	bo.Post("/drafts", object{"adapts": unchanged.id}).Is(403).Has("no derived works")
	bo.Post("/drafts", object{"adapts": patrons.id}).Is(403).Has("restricted")
	begin(ada, object{"adapts": closed.id})

	d := begin(bo, object{"adapts": alike.id})
	d.describe(object{"license": ccBy}).Is(400).Has("may not be published under")
	d.Get("/workspace"+d.path()+"/description").Has("Attribution-ShareAlike").Lacks("All rights reserved", "NonCommercial")
	d.publish().Is(200).Field("state", done)
	bo.Do("PATCH", "/contents/"+d.id, object{"license": ccBy}).Has("Failed/Error", "same licence")

	own := begin(bo, object{"title": "Mine", "recipe": "none"})
	own.arrange(object{"action": "add", "source": alike.id}).Is(403).Has("Give your book that licence")
	own.arrange(object{"action": "add", "source": patrons.key("Ebb")}).Is(403)
	own.arrange(object{"action": "add", "source": unchanged.id, "part": unchanged.key("Ebb")}).Is(200).Field("contents.0.status", "shared")
	own.arrange(object{"action": "add", "source": unchanged.key("Ebb")}).Is(409).Has("already")
	own.replace("Ebb", "goes", "runs").Is(403).Has("no derived works")
	own.publish().Is(200).Field("state", done)
}

func corrections(t *testing.T, s *servertest.Server, person func(string) client) {
	ada, bo, eve := person("ada"), person("bo"), person("eve")
	d := draft{ada, bookOf(ada.Submit(tides("reader").Bytes()))}
	suggest := func(exact, replacement string) reply {
		return bo.Post("/corrections", object{"book": d.id, "page": d.key("Neaps"), "exact": exact, "replacement": replacement, "comment": "A private remark"})
	}
	suggest("week", "week").Is(400)
	typo, wrong, elsewhere := suggest("is week", "is weak").Is(201).Str("id"), suggest("neap", "nap").Is(201).Str("id"), suggest("Figure 9", "Figure 8").Is(201).Str("id")
	gone := bo.Post("/corrections", object{"book": d.id, "exact": "sea", "prefix": "The tide of the ", "suffix": " is strong.", "replacement": "ocean"}).Is(201).Str("id")
	suggest("month", "year").Is(429).Has("--max-suggestions")
	s.In(t).Get("/errata/" + d.id).Is(200).Lacks("week")
	eve.Get("/corrections?book=" + d.id).Is(404)
	eve.Get("/corrections").Is(200).Lacks("week")
	bo.Post("/corrections/"+typo, object{"accept": true}).Is(404)
	ada.Get("/drafts").Field("0.open_suggestions", 4)

	d.replace("Neaps", "month", "lunar month").Is(200) // which is not published with it
	ada.Post("/corrections/"+elsewhere, object{"accept": true, "done": true}).Is(409).Has("no newer version")
	ada.Post("/corrections/"+typo, object{"accept": true}).Is(200).Field("corrected_in", "1.2")
	ada.Post("/corrections/"+typo, object{"accept": true}).Is(409)
	served(s.In(t), d.id, "1.2", "Neaps").Has("A neap is weak.").Lacks("lunar")
	ada.Post("/corrections/"+wrong, object{}).Is(400).Has("reason")
	ada.Post("/corrections/"+wrong, object{"reason": "It is the right word."}).Is(200)
	bo.Get("/workspace/corrections").Is(200).Has("It is the right word.")
	ada.Get("/workspace" + d.path() + "/corrections").Is(200).Has("A private remark")
	ada.Post("/corrections/"+elsewhere, object{"accept": true}).Is(409).Has("in the editor")
	ada.Post("/corrections/"+gone, object{"accept": true}).Is(409).Has("not in the book's own text") // though "sea" stands elsewhere

	d.Post(d.path()+"/updates", object{}).Is(200)
	d.publish().Is(200)
	served(s.In(t), d.id, "1.3", "Neaps").Has("weak", "lunar")
	ada.Post("/corrections/"+elsewhere, object{"accept": true, "done": true}).Is(200)
	assert.Equal(t, []string{"1.3", "1.2"}, s.In(t).Get("/errata/"+d.id).Lacks("bo-reader", "private", "nap").Strs("#.corrected_in"))

	s.Admin.Put("/withdrawals/"+d.id, object{"reason": "Wrong", "version": "1.1"})
	s.In(t).Get("/errata/" + d.id).Is(200).Lacks("week")
}

func erasure(t *testing.T, s *servertest.Server, person func(string) client) {
	ada, bo, cy := person("ada"), person("bo"), person("cy")
	book := tides("CC BY 3.0")
	book.Spine[2].Body = "<p>A purged sentence.</p>"
	source := draft{ada, bookOf(ada.Submit(book.Bytes()))}
	source.replace("Ebb", "sentence", "line").Is(200)
	adaptation := begin(bo, object{"adapts": source.id})
	adaptation.replace("Ebb", "sentence", "phrase").Is(200)
	bo.Post("/corrections", object{"book": source.id, "exact": "purged", "replacement": "gone"}).Is(201)
	bo.Post("/annotations", object{"bodyValue": "My note", "target": object{
		"source": "/contents/" + source.id + ":" + source.key("Ebb"), "selector": object{"type": "TextQuoteSelector", "exact": "purged"},
	}}).Is(201)
	diary := begin(cy, object{"title": "Diary"})
	diary.arrange(object{"action": "add-page", "title": "A purged day"}).Is(200)
	rows := func() (count int) {
		require.NoError(t, s.DB().Get(&count, `SELECT (SELECT count(*) FROM draft_files WHERE position('purged' IN data) > 0) +
			(SELECT count(*) FROM suggestions WHERE exact = 'purged') + (SELECT count(*) FROM annotations WHERE exact = 'purged')`))
		return count
	}
	require.Equal(t, 5, rows())

	page := adaptation.page("Ebb")
	s.Admin.Put("/withdrawals/"+source.id, object{"reason": "Libel"})
	bo.Get(page).Is(410)
	bo.Get("/corrections").Lacks("purged")
	adaptation.Get(adaptation.path() + "/review").Is(200).Has("was withdrawn").Lacks("purged")
	s.Admin.Put("/withdrawals/"+source.id, object{"reason": "Libel", "purge": true})
	s.Admin.Delete("/users/cy-erase", nil)
	s.Idle()
	require.Zero(t, rows())
	bo.Get("/annotations").Is(200).Has("My note")
}
