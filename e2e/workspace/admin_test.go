package workspace_test

import (
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/servertest"
)

func TestAdministeringPeopleAndKeys(t *testing.T) {
	s := start(t)
	b := browsertest.Open(t, s.URL).Go(s.PasswordLink).Accessible("password").Fill("New password", servertest.PasswordOf("admin")).Press("Set password")

	b.Do(chromedp.EmulateViewport(1000, 700))
	require.Zero(t, b.Overflow(), "an administrator's links fit the narrowest window that shows them all")

	b.Press("Users").Fill("Username", "ada").Fill("Full name", "Ada "+markup).Reach("moderators").Keys(" ").Press("Invite them")
	invitation := valueOf(b.Shows("Give ada this link", "Ada "+markup).Accessible("users"), ".ws-secret")
	b.Press("Ada").Accessible("user").Reach("Vetted").Keys(" ").Press("Save").Shows("Saved.")
	s.Admin.Get("/users/ada").Field("vetted", true).Field("groups", []string{"g:moderators"})
	b.Go("/admin/users/admin").Reach("administrators").Keys(" ").Press("Save").Shows("You cannot leave the administrators")

	b.Press("Keys").Fill("Name", "Harvester").Reach("moderators").Keys(" ").Press("Make the key").Accessible("keys")
	key := s.With("X-Api-Key", valueOf(b, ".ws-secret"))
	key.Get("/moderations").Is(200)
	require.NotContains(t, browsertest.Eval[string](b.Go("/admin/keys"), "document.body.innerHTML"), key.Secret())
	b.Press("Revoke Harvester").Shows("The key is revoked.")
	key.Get("/moderations").Is(403)

	b.Go(invitation).Fill("New password", "a first password").Press("Set password").Press("Account").Accessible("account")
	b.Fill("Current password", "not that one").Fill("New password", servertest.PasswordOf("ada")).Press("Change password").Until(`document.querySelector("[role=alert]")`)
	b.Fill("Current password", "a first password").Fill("New password", servertest.PasswordOf("ada")).Press("Change password").Shows("Your password is changed")
	b.Go(invitation).Shows("This link no longer works").Until(`!document.querySelector("[type=password]")`).Accessible("password-used")
	ada := s.Session("ada")
	ada.Get("/a/moderation/").Is(200)

	visit(b, "admin", "/admin/users/ada").Fill("Type their username", "eve").Press("Erase this user").Shows("To erase a user")
	b.Fill("Type their username", "ada").Press("Erase this user").Shows("The user is erased.")
	ada.Get("/a/moderation/").Is(303)
}

func TestMendingARecipeAndBakingAgain(t *testing.T) {
	s := start(t)
	s.User("root", "g:administrators")
	b := visit(browsertest.Open(t, s.URL), "root", "/admin/recipes").Fill("Name", "house")
	paste(b, "Source", "p {}\np:nonsense( {").Press("Save").Shows("Line 2")
	paste(b, "Source", `p:deferred { move-to: b; content: pending(b) }`).Press("Save").Shows("Saved.").Accessible("recipes")

	book := s.Admin.Submit(novel("Tides", "<p>neap</p>"), "recipe", "house").Is(200)
	s.Idle()
	b.Go("/publications/"+book.Str("publication")).Shows("Not baked", "The recipe failed on Tides")
	b.Go("/admin/status").Shows("Up to date", "Tides").Accessible("status")
	paste(b.Press("Recipes").Press("house"), "Source", `p::after { content: " tide" }`).Press("Save").Shows("Saved.")
	b.Press("Status").Press("Bake again")
	s.Idle()
	b.Press("Refresh").Shows("None has failed.")
	b.Go("/publications/" + book.Str("publication")).Shows("was baked with the recipe house")

	s.Admin.With("Content-Type", "text/css").Put("/recipes/house", "\xff\xfep\x00{\x00}\x00").Is(200)
	s.Session("root").Get("/admin/recipes?name=house").Has("p{}</textarea>")
}

func TestARecipeIsNotReplacedUnseen(t *testing.T) {
	s := start(t)
	s.User("root", "g:administrators")
	css := s.Admin.With("Content-Type", "text/css")
	css.Put("/recipes/house", "p {}").Is(200)

	b := visit(browsertest.Open(t, s.URL), "root", "/admin/recipes").Fill("Name", "textbook")
	paste(b, "Source", "h1 {}").Press("Save").Shows(`There is a recipe called "textbook" already.`, "Built in")
	b.Fill("Name", "house").Press("Replace its text").Shows(`There is a recipe called "house" already.`).Accessible("recipe-in-use")
	s.Get("/recipes/house").Has("p {}")
	b.Press("Replace its text").Shows("Saved.")
	s.Get("/recipes/house").Has("h1 {}")

	css.Put("/recipes/house", "h2 {}").Is(200)
	paste(b, "Source", "h3 {}").Press("Save").Shows("has been saved since you opened it", "Saved by admin")
	doubleClick(b, "Replace its text").Shows("Saved.")
	require.Equal(t, "p {}", valueOf(b.Press("Version 1").Accessible("recipe-earlier"), "#desk-source"))
	b.Press("Bring this text back").Shows("Saved.")
	s.Get("/recipes/house").Has("p {}")

	s.Admin.Get("/recipes/house/versions").Field("#.version", []int{5, 4, 3, 2, 1}).Field("0.by", "root")
	s.Admin.Get("/recipes/house/versions/3").Is(200).Has("h2 {}")
	s.Get("/recipes/house/versions").Is(403)
	s.Admin.Post("/recipes/house/versions", object{"restore": 6}).Is(404)
	s.Admin.Post("/recipes/house/versions", object{"restore": 3}).Is(200)
	s.Get("/recipes/house").Has("h2 {}")
	css.Put("/recipes/textbook", "p {}").Is(200)
	_, stderr, err := servertest.Run(t, "recipe", "restore", "textbook", "0", "--server", s.URL, "--key", s.Admin.Secret())
	require.NoError(t, err, stderr)
	s.Get("/recipes/textbook").Has("counter-increment")
}

func TestOnlyATerminalIsAskedBeforeAUserIsErased(t *testing.T) {
	terminal, err := exec.LookPath("script")
	if err != nil || runtime.GOOS != "linux" {
		t.Skip("skipped: this test needs util-linux's script")
	}
	s := start(t)
	s.User("ada")
	s.User("bo")
	erase := func(answer string) string {
		cmd := exec.Command(terminal, "-qec", servertest.Binary(t)+" user erase ada --server "+s.URL+" --key "+s.Admin.Secret(), "/dev/null")
		cmd.Stdin = strings.NewReader(answer + "\n")
		out, _ := cmd.CombinedOutput()
		return string(out)
	}
	require.Contains(t, erase("n"), "That cannot be undone.")
	s.Admin.Get("/users/ada").Is(200)
	require.Contains(t, erase("y"), "ada: erased")

	_, stderr, _ := servertest.Run(t, "user", "erase", "bo", "--server", s.URL, "--key", s.Key("bo").Secret())
	require.Contains(t, stderr, "Only administrators may do this.")
	_, stderr, err = servertest.Run(t, "user", "erase", "bo", "--server", s.URL, "--key", s.Admin.Secret())
	require.NoError(t, err, stderr)
	s.Admin.Get("/users/bo").Is(404)
}
