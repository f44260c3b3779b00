// Package workspace_test uses the logged-in pages of the built binary in Chromium, by keyboard.
package workspace_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type (
	object = servertest.Object
	tab    = browsertest.Tab
)

// markup would open a dialog, which fails the test, if a page ever took it for more than text.
const markup = `<img src=x onerror=alert(1)>`

func start(t *testing.T, flags ...string) *servertest.Server {
	t.Parallel()
	return servertest.Start(t, flags...)
}

// enrol makes an account with a name and an address, and returns a client with a key of theirs.
func enrol(s *servertest.Server, user, fullname string, groups ...string) servertest.Client {
	client := s.User(user, groups...)
	s.Admin.Put("/users/"+user, object{"fullname": fullname, "email": user + "@example.org"}).Is(200)
	return client
}

// logIn expects the login page.
func logIn(b *tab, user string) *tab {
	return b.Fill("Username", user).Fill("Password", servertest.PasswordOf(user)).Press("Log in with password")
}

// visit opens a page as another user.
func visit(b *tab, user, path string) *tab { return logIn(b.Go("/login?next="+path), user) }

func saved(t *testing.T, name string, content []byte) string {
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, content, 0o644))
	return path
}

// paste replaces the text in a field, faster than typing it.
func paste(b *tab, label, text string) *tab {
	browsertest.Eval[chromedp.Void](b.Reach(label), `document.activeElement.value = `+browsertest.Literal(text))
	return b
}

func valueOf(b *tab, selector string) string {
	return browsertest.Eval[string](b, `document.querySelector(`+browsertest.Literal(selector)+`).value`)
}

func novel(title, body string) []byte {
	return epubtest.Ordinary{Identifier: "urn:example:" + title, Title: title, Creators: []string{"Anonymous"},
		Spine: []epubtest.Item{{Title: "One", Body: body}}}.Bytes()
}

// tides is uploaded by ada, and credits bo too.
func tides(title string) epubtest.CNX {
	return epubtest.CNX{
		Metadata:  epubtest.Metadata{Title: title, Authors: []string{"ada", "bo"}, PrintStyle: "textbook"},
		Publisher: "ada",
		Contents: []epubtest.Node{
			epubtest.Chapter("Kinematics", epubtest.Page("", "Neap tides", `<p onclick="alert(2)">A neap is weak.</p><script>alert(3)</script>`)),
			epubtest.Chapter("Dynamics", epubtest.Page("", "Spring tides", `<p>A spring is syzygial.</p>`)),
		},
	}
}
