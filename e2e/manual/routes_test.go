package manual_test

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/servertest"
)

func TestTheDescription(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	operations := operationsOf(t, s.Get("/openapi.json").Is(200).Body)
	t.Run("agrees with the router", func(t *testing.T) { agreeWithRouter(t, s, operations) })
	t.Run("names the groups that the server asks for", func(t *testing.T) { agreeOnGroups(t, s, operations) })
	t.Run("is shown as a page", func(t *testing.T) { showAsPage(t, s, operations) })
}

// outline is a path without the names of its variables, and without a slash that may be left out.
func outline(path string) string {
	return variable.ReplaceAllString(strings.TrimSuffix(path, "{slash:/?}"), "{}")
}

func agreeWithRouter(t *testing.T, s *servertest.Server, operations []operation) {
	described, routed := map[string]bool{}, map[string]bool{}
	for _, o := range operations {
		described[o.method+" "+outline(o.path)] = true
	}
	routes := s.Admin.In(t).Get("/routes").Is(200).At("@this").Array()
	for _, route := range routes {
		pattern := route.Get("pattern").String()
		for _, method := range route.Get("methods").Array() {
			name := method.String() + " " + outline(pattern)
			// The router answers HEAD and a preflight by itself. Only an OPTIONS with a body is an operation.
			address := operation{path: variable.ReplaceAllString(strings.TrimSuffix(pattern, "{slash:/?}"), "{$1}")}.fill(nil)
			if method.String() == http.MethodHead || method.String() == http.MethodOptions && s.In(t).Do(http.MethodOptions, address, nil).Status == http.StatusNoContent {
				continue
			}
			routed[name] = true
			assert.True(t, described[name], "describe %s %s in readapi/openapi/apis", method, pattern)
		}
	}
	for name := range described {
		assert.True(t, routed[name], "%s is described, and the router lacks it", name)
	}
	// Each route was sent an OPTIONS. One that did not count it is hidden by another.
	metrics := s.In(t).Get("/metrics").Body
	for _, route := range routes {
		assert.True(t, strings.Contains(metrics, fmt.Sprintf(`method="OPTIONS",route=%q`, route.Get("pattern"))), "no request reaches %s", route.Get("pattern"))
	}
}

var (
	askedGroups = regexp.MustCompile(`Only ([a-z, ]+) may do this\.`)
	asListed    = strings.NewReplacer(", ", " g:", " and ", " g:", " ", "-")
)

func agreeOnGroups(t *testing.T, s *servertest.Server, operations []operation) {
	anonymous, member := s.In(t), s.User("ada").In(t)
	for _, o := range operations {
		address := o.fill(nil)
		open := slices.ContainsFunc(*o.Security, func(way openapi3.SecurityRequirement) bool { return len(way) == 0 })
		refusal := anonymous.Do(o.method, address, nil)
		if open {
			assert.NotContains(t, refusal.Body, "This needs a valid API key", "%s is described as open", o)
		} else if !strings.Contains(refusal.Header.Get("Location"), "/login?next=") {
			assert.Contains(t, []int{401, 403}, refusal.Status, "%s is described as needing a credential", o)
		}

		reply, groups := member.Do(o.method, address, nil), o.Extensions["x-groups"]
		if asked := askedGroups.FindStringSubmatch(reply.Body); asked != nil {
			assert.Equal(t, "[g:"+asListed.Replace(asked[1])+"]", fmt.Sprint(groups), "the groups of %s", o)
		} else if groups != nil {
			assert.Equal(t, http.StatusForbidden, reply.Status, "%s is described as needing %v", o, groups)
		}
	}
}

func showAsPage(t *testing.T, s *servertest.Server, operations []operation) {
	page := s.In(t).Get("/api-docs").Is(200)
	for _, o := range operations {
		page.Has("<code>" + o.path + "</code>")
	}
	for _, link := range regexp.MustCompile(`href="#([^"]+)"`).FindAllStringSubmatch(page.Body, -1) {
		page.Has(`id="` + link[1] + `"`)
	}

	b := browsertest.Open(t, s.URL).Go("/").Press("API")
	b.Reach("POST /users").Keys("\r").Shows("Needs a credential in g:administrators", "Without a password")
	b.Reach("NewUser").Keys("\r").Until(`document.getElementById("schema-NewUser").parentNode.open`)
	// Between them, these have every kind of part that the page shows.
	browsertest.Eval[any](b, `for (const id of ["getContents", "saveOutline", "schema-SearchReply", "schema-Role"]) document.getElementById(id).parentNode.open = true; scrollTo(0, 0); 0`)
	b.Accessible("api-docs")
	for _, address := range b.Requests() {
		assert.True(t, strings.HasPrefix(address, s.URL), "the page loads %s", address)
	}
}
