package workspace_test

import (
	"net/http"
	"testing"

	"pressmark/internal/testkit/browsertest"
)

func TestCorrectingADescription(t *testing.T) {
	s := start(t)
	ada := s.Vetted("ada")
	id := ada.Submit(novel("Tides", "<p>neap</p>"), "summary", "One.\n\nTwo.", "issued", "2018").Is(200).Str("books.0")[:36]
	form := "/workspace/works/" + id + "/description"
	s.Vetted("bob")
	s.Session("bob").Get(form).Is(403)

	b := visit(browsertest.Open(t, s.URL), "ada", form).Accessible("description").Press("Publish the correction").Shows("You changed nothing")
	b.Fill("Publisher", "Tidal "+markup).Fill("ISBN", "978-0-306-40615-8").Press("Publish the correction").Shows("The ISBN cannot be")
	ada.Do(http.MethodPatch, "/contents/"+id, object{"issued": "2019"}).Is(200) // while the form is open
	b.Fill("ISBN", "978-0-306-40615-7").Press("Publish the correction").Shows("Corrected the publisher and ISBN.")
	b.Go("/contents/"+id).Shows("Tidal "+markup+", 2019", "9780306406157", "Uploaded by").Accessible("described-book")
}
