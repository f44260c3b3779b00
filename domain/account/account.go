// Package account is the public record of a user: their groups, and whether
// they are vetted. Names, addresses and secrets are never in events.
package account

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"pressmark/domain/access"
	"pressmark/domain/event"
	"pressmark/internal/fault"
)

const streamPrefix = "account-"

// Stream holds the events of one user.
func Stream(username string) string { return streamPrefix + username }

// UserOf is the inverse of Stream.
func UserOf(stream string) string { return strings.TrimPrefix(stream, streamPrefix) }

// Events lists an account's event types.
var Events = event.NewCatalog("account", Registered{}, GroupsChanged{}, Judged{}, Erased{})

// Registered records a new user.
type Registered struct {
	Groups []access.Group `json:"groups,omitempty"`
}

// GroupsChanged records the groups that the user's logins have from now on.
type GroupsChanged struct {
	Groups []access.Group `json:"groups,omitempty"`
}

// Judged records whether the user's new works skip moderation.
type Judged struct {
	Vetted bool `json:"vetted"`
	// Publication is the one whose approval or rejection this follows, if any.
	Publication int64 `json:"publication,omitempty"`
}

// Erased records that the user's private data was removed. The username stays taken.
type Erased struct{}

func (Registered) EventType() string    { return "account.Registered.v1" }
func (GroupsChanged) EventType() string { return "account.GroupsChanged.v1" }
func (Judged) EventType() string        { return "account.Judged.v1" }
func (Erased) EventType() string        { return "account.Erased.v1" }

// Account is the state that a user's events add up to.
type Account struct {
	Registered bool
	Vetted     bool
	Erased     bool
	Groups     []access.Group
	judgments  []Judged
}

// Evolve applies a recorded event.
func Evolve(a Account, e event.Event) Account {
	switch e := e.(type) {
	case Registered:
		a.Registered, a.Groups = true, e.Groups
	case GroupsChanged:
		a.Groups = e.Groups
	case Judged:
		a.Vetted, a.judgments = e.Vetted, append(a.judgments, e)
	case Erased:
		a.Erased = true
	}
	return a
}

// SetGroups registers the user if they are new.
func (a Account) SetGroups(groups []access.Group) []event.Event {
	switch {
	case !a.Registered:
		return []event.Event{Registered{Groups: groups}}
	case slices.Equal(a.Groups, groups):
		return nil
	}
	return []event.Event{GroupsChanged{Groups: groups}}
}

// Judge sets whether the user is vetted. It is idempotent for each publication,
// so that a retry after a crash cannot undo a later decision.
func (a Account) Judge(j Judged) []event.Event {
	if j.Publication == 0 && j.Vetted == a.Vetted || j.Publication != 0 && slices.Contains(a.judgments, j) {
		return nil
	}
	return []event.Event{j}
}

// Erase also removes the user's groups and vetting.
func (a Account) Erase() (events []event.Event) {
	if len(a.Groups) > 0 {
		events = append(events, GroupsChanged{})
	}
	events = append(events, a.Judge(Judged{})...)
	if !a.Erased {
		events = append(events, Erased{})
	}
	return events
}

var usernamePattern = regexp.MustCompile(`^[\pL\pN][\pL\pM\pN._@+-]*$`)

// CheckUsername refuses a name that would be awkward in a URL.
func CheckUsername(name string) error {
	if !usernamePattern.MatchString(name) || utf8.RuneCountInString(name) > 100 {
		return fault.New(fault.Invalid, "The username %q is not valid: use up to 100 letters, digits and . _ @ + -, starting with a letter or digit.", name)
	}
	if name == "role-acceptance" {
		return fault.New(fault.Invalid, "The username %q is the address of a page below /users. Choose another.", name)
	}
	return nil
}

// CheckGroups refuses a group that does not exist.
func CheckGroups(groups []access.Group) error {
	for _, group := range groups {
		if !slices.Contains(access.Groups(), group) {
			return fault.New(fault.Invalid, "There is no group %q. The groups are %s.", group, fault.List(access.Groups(), "and"))
		}
	}
	return nil
}
