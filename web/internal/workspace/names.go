package workspace

import (
	"cmp"
	"context"
	"net/http"
)

// nameCache caches people's full names for one request.
type nameCache struct {
	pages *Pages
	ctx   context.Context
	known map[string]string
}

func (ws *Pages) nameCache(r *http.Request) nameCache {
	return nameCache{ws, r.Context(), map[string]string{}}
}

// Of falls back on the username.
func (n nameCache) Of(user string) string {
	if _, asked := n.known[user]; !asked {
		person, _ := n.pages.Accounts.Person(n.ctx, user)
		n.known[user] = cmp.Or(person.Name, user)
	}
	return n.known[user]
}
