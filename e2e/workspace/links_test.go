package workspace_test

import (
	"fmt"
	"html"
	"net/url"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/servertest"
)

// links lists where a page's links of some kind lead, as a browser that got it from path would read them.
func links(t *testing.T, page servertest.Reply, path, pattern string) (targets []string) {
	for _, link := range regexp.MustCompile(pattern).FindAllStringSubmatch(page.Body, -1) {
		target, err := (&url.URL{Path: path}).Parse(html.UnescapeString(link[1]))
		require.NoError(t, err)
		targets = append(targets, target.String())
	}
	require.NotEmpty(t, targets)
	return targets
}

func TestAPublicationLeadsToPagesForPeople(t *testing.T) {
	s := start(t)
	magazine, err := sample.Magazine()
	require.NoError(t, err)
	browser := s.Admin.Browser()
	for name, content := range map[string][]byte{"magazine.zip": magazine, "motion.csv": sample.Glossary(), "tides.brf": []byte(",TIDES\r\n")} {
		path := "/publications/" + s.Admin.Upload([]servertest.File{{Field: "file", Name: name, Content: content}}).Is(200).Str("publication")
		s.Idle()
		for _, work := range links(t, browser.Get(path), path, `href="([^"]*)" data-key="p">Read`) {
			browser.Follow(work).Is(200).Sends("Content-Type", "text/html; charset=utf-8")
		}
	}
}

func TestTheQueueTurnsItsPages(t *testing.T) {
	s := start(t)
	ada := s.User("ada")
	for n := range 21 {
		ada.Submit(novel(fmt.Sprint("Tides", n), "<p>neap</p>")).Is(200)
	}
	s.User("mo", "g:moderators")
	mo := s.Session("mo")
	for path, page := range map[string]servertest.Reply{
		"/a/moderation/":  mo.Get("/a/moderation/?done=approved").Has("Approved."),
		"/a/moderation/1": mo.Post("/a/moderation/1", "decision=later").Is(400),
	} {
		next := links(t, page.Lacks("Tides20"), path, `href="([^"]*)"[^>]*>Next<`)[0]
		mo.Get(next).Is(200).Has("Tides20", `rel="prev"`).Lacks("Tides19", "Approved.", `rel="next"`)
	}
}
