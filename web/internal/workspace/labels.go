package workspace

import (
	"cmp"
	"context"
	"fmt"
	"html/template"
	"net/http"
	"net/url"
	"strings"

	"pressmark/domain/access"
	"pressmark/projections/publications"
	"pressmark/web/internal/booktext"
)

var functions = template.FuncMap{
	"status":  badgeOf,
	"groups":  func() []groupChoice { return groupChoices },
	"group":   func(g any) string { return strings.TrimPrefix(fmt.Sprint(g), "g:") },
	"segment": url.PathEscape,
	"join":    strings.Join,
	"snippet": booktext.Title,
}

// badge is a state in a word or two. Its tone is a class: good, bad or waiting.
type badge struct{ Label, Tone string }

const good, bad, waiting = "good", "bad", "waiting"

func badgeOf(status publications.Status) badge {
	switch status {
	case publications.Published, publications.TrialPassed:
		return badge{string(status), good}
	case publications.Cancelled, publications.Superseded:
		return badge{Label: string(status)}
	case publications.Refused, publications.Rejected, publications.ChangesRequested, publications.NotBaked, publications.Stalled,
		publications.Withdrawn, publications.PartlyWithdrawn, publications.Erased:
		return badge{string(status), bad}
	}
	return badge{string(status), waiting}
}

type groupChoice struct{ Name, May string }

var groupChoices = []groupChoice{
	{string(access.Administrators), "manage users, keys and recipes, and moderate"},
	{string(access.Moderators), "approve, reject and withdraw"},
	{string(access.Reviewers), "read what is pending"},
	{string(access.Publishers), "ask others to accept licences and roles, through the API; any user may upload"},
	{string(access.TrustedPublishers), "act for any user, with a key"},
	{string(access.Editors), "edit catalogue records and outlines"},
	{string(access.Contributors), "reserve catalogue ids"},
	{string(access.Patrons), "read restricted works"},
}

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
	if number, isKey := strings.CutPrefix(user, "key:"); isKey {
		return "The holder of key " + number
	}
	if _, asked := n.known[user]; !asked {
		person, _ := n.pages.Accounts.Person(n.ctx, user)
		n.known[user] = cmp.Or(person.Name, user)
	}
	return n.known[user]
}
