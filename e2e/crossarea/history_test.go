package crossarea_test

import (
	"bufio"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"pressmark/internal/testkit/epubtest"
	"pressmark/readapi/history"
)

// mirror follows next from an address, and returns the changes and where to go on.
func mirror(c client, next string) (changes []string, _ string) {
	for more := true; more; {
		page := c.Get(next).Is(200)
		changes, next, more = append(changes, page.Strs("items")...), page.Str("next"), page.At("more").Bool()
	}
	return changes, next
}

func summary(changes []string) (lines []string) {
	for _, change := range changes {
		lines = append(lines, gjson.Get(change, "kind").String()+" "+gjson.Get(change, "action").String())
	}
	return lines
}

func TestAMirrorResumesAndLearnsOfTakedowns(t *testing.T) {
	s := start(t)
	book := publish(s.Admin, novel("tides", "Tides", "First."))
	s.Idle()
	first, next := mirror(s.Client, "/changes?limit=1")
	require.Equal(t, []string{"page published", "book published", "record revised"}, summary(first))
	s.Follow(s.Get("/changes").Field("items.1.title", "Tides").Str("items.1.url")).Is(200)

	closed := publish(s.Admin, novel("closed", "Closed", "Second."), "access", "restricted")
	s.User("newcomer").Submit(novel("pending", "Pending", "Third.").Bytes()).Is(200)
	putTopic(s, "secret", "Hidden")
	withdraw(s, closed, false)
	none, next := mirror(s.Admin, next)
	require.Empty(t, none)

	withdraw(s, book, false)
	s.Get("/changes").Lacks("Tides", "admin", "complaint")
	restore(s, book)
	second, next := mirror(s.Client, next)
	require.Equal(t, []string{"book withdrawn", "page withdrawn", "record revised", "book restored", "page restored", "record revised"}, summary(second))
	all, _ := mirror(s.Client, "/changes?after=0")
	require.Equal(t, slices.Concat(first, second), all)
	require.True(t, slices.IsSorted(s.Get("/changes").Strs("items.#.position")))

	for _, step := range [][2]string{{"Released", "record revised"}, {"Hidden", "record withdrawn"}, {"Released", "record restored"}} {
		putTopic(s, "secret", step[0])
		var news []string
		news, next = mirror(s.Client, next)
		require.Equal(t, step[1:], summary(news))
	}
	putTopic(s, "secret", "Hidden")
	s.Get("/changes").Field(`items.#(id=="bdr:T1")#.action`, []string{"withdrawn", "withdrawn"})
	s.Get("/changes?after=yesterday").Is(400)
	s.RequireRebuildable()
}

func follow(t *testing.T, c client, path string) *http.Response {
	response := c.With("Accept", "text/event-stream").Open(http.MethodGet, path, nil)
	t.Cleanup(func() { response.Body.Close() })
	return response
}

func nextEvents(t *testing.T, stream *bufio.Reader, count int) (changes []string) {
	for id := ""; len(changes) < count; {
		line, err := stream.ReadString('\n')
		require.NoError(t, err)
		switch field, value, _ := strings.Cut(strings.TrimSpace(line), ": "); field {
		case "id":
			id = value
		case "data":
			require.Equal(t, id, gjson.Get(value, "position").String())
			changes = append(changes, value)
		}
	}
	return changes
}

//nolint:bodyclose // follow closes them
func TestTheLiveStreamResumesAndEndsWithTheServer(t *testing.T) {
	s := start(t)
	live := bufio.NewReader(follow(t, s.Client, "/changes").Body)
	publish(s.Admin, novel("tides", "Tides", "First."))
	seen := nextEvents(t, live, 3)
	require.Equal(t, s.Get("/changes").Strs("items"), seen)

	resumed := follow(t, s.With("Last-Event-ID", gjson.Get(seen[0], "position").String()), "/changes?after=0")
	require.Equal(t, seen[1:], nextEvents(t, bufio.NewReader(resumed.Body), 2))

	for range history.DefaultLimits().Followers - 2 {
		require.Equal(t, 200, follow(t, s.Client, "/changes").StatusCode)
	}
	require.Equal(t, 429, follow(t, s.Client, "/changes").StatusCode)

	s.Stop()
	_, err := io.ReadAll(live)
	require.NoError(t, err, "a stream that the server had to cut has no last chunk")
}

func TestAWorksHistoryNamesWhoDidWhat(t *testing.T) {
	const id = "031da8d3-b525-429c-80cf-6c8ed997733a"
	s := start(t)
	ada, moderator := s.User("ada"), s.User("mo", "g:moderators")
	book := epubtest.CNX{Metadata: epubtest.Metadata{ID: id, Title: "Tides"}, Publisher: "ada", Contents: []epubtest.Node{epubtest.Page("", "One", "<p>First.</p>")}}
	submitted := ada.Submit(book.Bytes(), "recipe", "textbook").Is(200)
	s.Get("/history/" + id).Is(404)
	ada.Get("/history/"+id).Field("items.#.action", []string{"submitted"}).Field("record", nil).Sends("Cache-Control", noStore)
	ada.AcceptAll(submitted)
	moderator.Post("/moderations/"+submitted.Str("publication"), object{"is_accepted": true}).Is(202)
	s.Idle()
	steps := s.Get("/history/"+id).Is(200).
		Field("items.#.action", []string{"submitted", "accepted", "accepted", "accepted", "approved", "committed", "baked"}).
		Field("items.#.by", []any{"ada", "ada", "ada", "ada", "mo", nil, nil}).
		Field("items.6.version", "1.1").Field("items.6.detail", "textbook")
	s.Get("/history/"+id+"?offset=4&limit=1").Field("items.#.by", []string{"mo"}).Field("total", 7)
	s.Get("/changes").Field(`items.#(kind=="book")#.action`, []string{"published"})

	s.User("bea")
	book.Editors = []string{"bea"}
	ada.Submit(book.Bytes()).Field("state", "Waiting for acceptance")
	require.Equal(t, steps.Body, s.Get("/history/"+id).Body)
	moderator.Get("/history/"+id).Field("items.7.action", "submitted")

	closed := publish(s.Admin, novel("closed", "Closed", "Second."), "access", "restricted")
	s.Get("/history/" + closed).Is(403)
	s.User("pat", "g:patrons").Get("/history/"+closed).Is(200).Sends("Cache-Control", noStore)
	withdraw(s, id, false)
	s.Get("/history/" + id).Is(410)
	s.Get("/history/nothing").Is(404)
}
