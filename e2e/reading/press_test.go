package reading_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestAPressHasItsOwnSite(t *testing.T) {
	t.Parallel()
	course := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, `<!DOCTYPE html><iframe src="%s"></iframe>`, r.URL.Query().Get("frame"))
	}))
	defer course.Close()
	logo := filepath.Join(t.TempDir(), "logo.png")
	require.NoError(t, os.WriteFile(logo, []byte(epubtest.PNG(1)), 0o600))
	s := servertest.Start(t, "--logo", logo, "--color", "#1d4e89", "--header-color", "#123047", "--embed-origins", course.URL)

	terms := "<mrow>" + strings.Repeat("<mi>term</mi><mo>+</mo>", 40) + "</mrow>" // without the row, Firefox breaks it into lines
	book := chapters("Tides", `<p>Wide <math>`+terms+`</math>, and <math><menclose notation="box"><mi>x</mi></menclose></math>.</p><math display="block">`+terms+`</math>`,
		`<figure><figcaption>Neap</figcaption></figure><table><tr><td>Spring</td></tr></table>`)
	book.Metadata, book.Spine[1].Head = `<meta property="belongs-to-collection">Reports</meta>`, `<style>body { color: #006400; font: 20px monospace }</style>`
	address := publish(s.Admin, book)
	s.Idle()
	b := browsertest.Open(t, s.URL).Go("/series").Press("Reports").Shows("Tides").Accessible("series")

	t.Run("its look", func(t *testing.T) {
		assert.Equal(t, "rgb(29, 78, 137)", style(b, "main a", "color"))
		assert.Equal(t, "rgb(18, 48, 71)", style(b, "header.site", "backgroundColor"))
		b.Until(`document.querySelector(".site-name img[src$='/logo']").naturalWidth > 0`)
	})
	t.Run("a book is shown as it was written", func(t *testing.T) {
		b.Phone().Go(address + ":1").Until(`document.querySelector("[data-scrolls]")`)
		scrolls := browsertest.Eval[[]bool](b, `[...document.querySelectorAll("pm-text, pm-formula, :not(pm-formula) > math")].map((e) => (e.scrollLeft = 50, e.scrollLeft > 0))`)
		assert.Equal(t, []bool{false, true, false, true}, scrolls, "only the wide formulas scroll")
		// Firefox draws the box by itself, so only the room for it is the same in both browsers.
		assert.Greater(t, browsertest.Eval[float64](b, `(box => box.getBoundingClientRect().height - box.firstElementChild.getBoundingClientRect().height)(document.querySelector("menclose"))`), 2.0)
		b.Desktop().Go(address + ":2")
		for _, property := range []string{"color", "fontFamily", "fontSize", "textAlign"} {
			assert.Equal(t, style(b, "pm-body", property), style(b, "figcaption", property), property)
			assert.Equal(t, style(b, "pm-body", property), style(b, "td", property), property)
		}
	})
	t.Run("a course frames the reader alone", func(t *testing.T) {
		for path, framed := range map[string]bool{address + ":1": true, "/": false, "/login": false, "/workspace": false, "/library/" + address[10:46]: false} {
			assert.Equal(t, framed, strings.Contains(s.In(t).Browser().Follow(path).Header.Get("Content-Security-Policy"), "frame-ancestors 'self' "+course.URL+";"), path)
		}
		visitor := browsertest.Open(t, course.URL).Go("/?frame=" + s.URL + address + ":1")
		assert.Contains(t, strings.Join(visitor.Requests(), " "), "/text.css", "the page in the frame was loaded")
	})
	t.Run("its people see how a work is used", func(t *testing.T) {
		id := publish(s.Admin, chapters("Waves", "<p>Swell.</p>"))[len("/contents/"):]
		s.Idle()
		for _, agent := range []string{"Mozilla/5.0 Firefox/128.0", "Mozilla/5.0 (compatible; bingbot/2.0)"} {
			reader := s.In(t).Browser().With("User-Agent", agent)
			reader.Follow("/contents/" + id).Is(200)
			reader.Follow("/contents/" + id + ":1").Is(200)
			reader.Get("/exports/" + id + ".epub").Is(200)
		}
		usage := "/workspace/works/" + id[:36] + "/usage"
		s.Admin.In(t).Browser().Until(usage, func(r servertest.Reply) bool { return strings.Contains(r.Body, "Downloads: 1<") }).
			Has("Views: 2<", time.Now().UTC().Format("January 2006"), "--height:100%")
		s.User("eve").In(t).Browser().Get(usage).Is(403)
	})
}
