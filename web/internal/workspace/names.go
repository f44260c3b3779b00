package workspace

import (
	"cmp"
	"context"
	"net/http"
)

// names gives people's full names, asking once for each.
type names struct {
	desk  *Desk
	ctx   context.Context
	known map[string]string
}

func (d *Desk) names(r *http.Request) names { return names{d, r.Context(), map[string]string{}} }

// Of falls back on the username.
func (n names) Of(user string) string {
	if _, asked := n.known[user]; !asked {
		person, _ := n.desk.Accounts.Person(n.ctx, user)
		n.known[user] = cmp.Or(person.Name, user)
	}
	return n.known[user]
}
