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
	"pressmark/domain/publication"
)

var functions = template.FuncMap{
	"state":   func(s publication.State) badge { return badges[s] },
	"groups":  func() []groupChoice { return groupChoices },
	"group":   func(g any) string { return strings.TrimPrefix(fmt.Sprint(g), "g:") },
	"segment": url.PathEscape,
	"join":    strings.Join,
}

// badge is a state in a word or two. Its tone is a class: good, bad or waiting.
type badge struct{ Label, Tone string }

const good, bad, waiting = "good", "bad", "waiting"

var badges = map[publication.State]badge{
	publication.Processing:         {"Being checked", waiting},
	publication.AwaitingAcceptance: {"Waiting for acceptance", waiting},
	publication.AwaitingModeration: {"Waiting for moderation", waiting},
	publication.Publishing:         {"Being published", waiting},
	publication.Done:               {"Published", good},
	publication.Refused:            {"Refused", bad},
	publication.TurnedDown:         {"Rejected", bad},
}

type groupChoice struct{ Name, May string }

var groupChoices = []groupChoice{
	{string(access.Administrators), "manage users, keys and recipes, and moderate"},
	{string(access.Moderators), "approve, reject and withdraw"},
	{string(access.Reviewers), "read what is pending"},
	{string(access.Publishers), "change who may publish their works; any user may upload"},
	{string(access.TrustedPublishers), "act for any user, with a key"},
	{string(access.Editors), "edit catalogue records and outlines"},
	{string(access.Contributors), "reserve catalogue ids"},
	{string(access.Patrons), "read restricted works"},
}

// advice says what to do about each type of problem.
var advice = map[string]string{
	"NotAllowed":                     "Ask someone who may publish this work to give you permission, or remove its id to publish it as a new work.",
	"MissingRequiredMetadata":        "Add this field to the file's metadata.",
	"InvalidMetadata":                "Correct this value in the file's metadata.",
	"InvalidLicense":                 "Name the licence that is set for this work. A new one may have Creative Commons BY 4.0 or BY-NC-SA 4.0.",
	"InvalidRole":                    "Credit this person by their username here. If they have no account, ask an administrator to invite them.",
	"InvalidReference":               "Add the missing file or page to the upload, or correct the link.",
	"InvalidDocumentPointer":         "Point to a published page that you may read, by its id and version, or put the page itself into the upload.",
	"ResourceFileExceededLimitError": "Make the file smaller, or ask the operator to raise the limit.",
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
	if _, asked := n.known[user]; !asked {
		person, _ := n.pages.Accounts.Person(n.ctx, user)
		n.known[user] = cmp.Or(person.Name, user)
	}
	return n.known[user]
}
