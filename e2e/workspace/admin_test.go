package workspace_test

import (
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
