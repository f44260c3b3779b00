package backup_test

import (
	"encoding/hex"
	"testing"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

// tablesWith searches every table of every schema, so one added later is searched too.
func tablesWith(t *testing.T, db *sqlx.DB, text string) (found []string) {
	t.Helper()
	var tables []string
	require.NoError(t, db.Select(&tables, `SELECT format('%I.%I', schemaname, tablename) FROM pg_tables
		WHERE schemaname NOT IN ('pg_catalog', 'information_schema') ORDER BY 1`))
	for _, table := range tables {
		var has bool
		require.NoError(t, db.Get(&has, `SELECT EXISTS (SELECT FROM `+table+` r WHERE strpos(ROW(r.*)::text, $1) + strpos(ROW(r.*)::text, $2) > 0)`,
			text, hex.EncodeToString([]byte(text))))
		if has {
			found = append(found, table)
		}
	}
	return found
}

func TestErasingAUserRemovesWhatIsPrivateAndKeepsWhatIsPublic(t *testing.T) {
	t.Parallel()
	const address = "countess@example.org"
	s := servertest.Start(t, noBrowser...)
	db, ada, bob := s.DB(), s.Vetted("ada", "g:publishers", "g:editors"), s.User("bob")
	s.Admin.Put("/users/ada", object{"email": address}).Is(200)
	id := publish(ada, book("Notes", "The engine weaves patterns."))
	ada.Get("/me").Is(200).Has(address)
	bob.Get("/me").Is(200)
	s.Basic(address, "wrong").Get("/api/login-token").Is(401)
	s.Idle()
	require.Subset(t, tablesWith(t, db, address), []string{"public.users", "public.profile_revisions"})
	page, history := s.Follow("/contents/"+id+".json").Is(200), s.Admin.Get("/history/"+id).Is(200).Has(`"ada"`)

	bob.Delete("/users/ada", nil).Is(403)
	out, errs, err := servertest.Run(t, "user", "erase", "ada", "--server", s.URL, "--key", s.Admin.Secret())
	require.NoError(t, err, errs)
	require.Equal(t, "ada: erased\n", out)

	s.Idle()
	require.Empty(t, tablesWith(t, db, address))
	require.NotContains(t, tablesWith(t, db, "ada"), "members.members")
	ada.Submit(book("More", "More notes.")).Is(403).Has("valid API key")
	s.Admin.Get("/users/ada").Is(404)
	s.Admin.Get("/api-keys").Is(200).Lacks(`"ada"`)
	require.Equal(t, page.Body, s.Follow("/contents/"+id+".json").Body)
	require.Equal(t, history.Body, s.Admin.Get("/history/"+id).Body)
	bob.Get("/me").Is(200)

	crediting := func(author string) servertest.Reply {
		page := epubtest.Page("", "A page", "<p>More notes.</p>")
		page.Authors = []string{author}
		return s.Admin.Submit(epubtest.CNX{Publisher: "admin", Loose: true, Contents: []epubtest.Node{page}}.Bytes()).Is(200)
	}
	crediting("ada").Field("state", "Failed/Error").Has("was erased before")
	crediting("nobody").Field("state", "Failed/Error").Has("does not exist here")

	s.Admin.Post("/users", object{"username": "ada"}).Is(409).Has("erased")
	s.Admin.Post("/api-keys", object{"name": "again", "user": "ada"}).Is(400)
	s.Admin.Delete("/users/ada", nil).Is(404)
	s.Admin.Delete("/users/admin", nil).Is(409)
}
