// Package access decides who may see a work. Every read asks Decide.
package access

import (
	"slices"

	"pressmark/internal/fault"
)

// Group grants a set of rights to users and keys.
type Group string

// The groups.
const (
	Administrators    Group = "g:administrators"
	Moderators        Group = "g:moderators"
	Reviewers         Group = "g:reviewers"
	Publishers        Group = "g:publishers"
	TrustedPublishers Group = "g:trusted-publishers"
	Contributors      Group = "g:contributors"
	Editors           Group = "g:editors"
	Patrons           Group = "g:patrons"
)

// Groups lists every group.
func Groups() []Group {
	return []Group{Administrators, Moderators, Reviewers, Publishers, TrustedPublishers, Contributors, Editors, Patrons}
}

// Moderating lists the groups that may approve, reject and withdraw.
var Moderating = []Group{Moderators, Administrators}

// Caller is whoever sent a request. The zero value is an anonymous caller.
type Caller struct {
	User   string // empty for a key that names no user
	Key    int64  // zero for a session
	Groups []Group
}

// Known reports whether the caller showed a valid credential.
func (c Caller) Known() bool { return c.User != "" || c.Key != 0 }

// In reports whether the caller is in any of the groups.
func (c Caller) In(groups ...Group) bool {
	return slices.ContainsFunc(groups, func(g Group) bool { return slices.Contains(c.Groups, g) })
}

// Trusted reports whether the caller is a key that may act for any user.
// A session never is, whatever its user's groups.
func (c Caller) Trusted() bool { return c.Key != 0 && c.In(TrustedPublishers) }

// ActsFor reports whether the caller may publish and answer as user.
func (c Caller) ActsFor(user string) bool { return c.Trusted() || (user != "" && c.User == user) }

// Moderates reports whether the caller is in one of Moderating.
func (c Caller) Moderates() bool { return c.In(Moderating...) }

// Level says who may read a work. All its versions share it.
type Level string

// The levels.
const (
	Open       Level = "open"
	Restricted Level = "restricted"
)

// Standing is the state of a work on which its visibility depends.
type Standing struct {
	Level     Level
	Pending   bool
	Withdrawn bool
	People    []string // the accounts that submitted it, may publish it or are credited in it
}

// Verdict is the answer of Decide.
type Verdict int

// The verdicts, from least to most visible.
const (
	Hidden    Verdict = iota // the caller is not told that the work exists
	Gone                     // it was withdrawn
	Forbidden                // it exists, and is not for this caller
	Private                  // the caller sees it, and no cache may keep it
	Public
)

// Visible reports whether the work may be sent.
func (v Verdict) Visible() bool { return v >= Private }

// Decide is the one visibility function.
func Decide(c Caller, work Standing) Verdict {
	own := c.User != "" && slices.Contains(work.People, c.User)
	switch {
	case work.Withdrawn:
		return Gone
	case work.Pending && (own || c.In(Reviewers) || c.Moderates()):
		return Private
	case work.Pending:
		return Hidden
	case work.Level == Open:
		return Public
	case own || c.In(Patrons):
		return Private
	}
	return Forbidden
}

// Scope is Decide in the form that a list or search query needs. Of the served
// works that are not withdrawn, the caller sees the open ones, those that have
// User among their people and, with AllRestricted, all others.
type Scope struct {
	AllRestricted bool
	User          string
}

// ScopeOf derives the caller's scope from Decide, so the two cannot disagree.
func ScopeOf(c Caller) Scope {
	return Scope{AllRestricted: Decide(c, Standing{Level: Restricted}).Visible(), User: c.User}
}

// Refusal is the error for a verdict that is not Visible, about a thing such
// as a "book" or a "resource".
func (v Verdict) Refusal(thing string) error {
	switch v {
	case Hidden:
		return fault.New(fault.NotFound, "There is no such %s.", thing)
	case Gone:
		return fault.New(fault.Gone, "This %s was withdrawn.", thing)
	case Forbidden:
		return fault.New(fault.Forbidden, "This %s is restricted to patrons and to the work's own people.", thing)
	}
	return nil
}
