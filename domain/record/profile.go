package record

import (
	"net/url"
	"time"

	"pressmark/domain/access"
	"pressmark/internal/format/rdf"
)

// Me stands in a URL for the caller's own profile.
const Me = "me"

const accounts rdf.Namespace = "http://purl.bdrc.io/resource-auth/"

// NewProfile is the profile that an account starts with.
func NewProfile(id ID, account, name, email string, at time.Time) *rdf.Graph {
	g, user := rdf.NewGraph(), id.Term()
	g.Add(user, rdf.Type, BDOU.Term("User"))
	g.Add(user, rdf.SKOSPrefLabel, English(name).Term())
	if email != "" {
		g.Add(user, FOAF.Term("mbox"), rdf.String(email))
	}
	g.Add(user, BDOU.Term("preferredUiLang"), rdf.String("en"))
	g.Add(user, BDOU.Term("isActive"), rdf.String("true"))
	g.Add(user, BDOU.Term("accountCreation"), dateTime(at))
	g.Add(user, BDOU.Term("hasUserProfile"), accounts.Term(url.PathEscape(account)))
	return g
}

// NotAPerson removes from a profile the types that would make an editor show the
// form of a catalogued person.
func NotAPerson(g *rdf.Graph, id ID) {
	g.Remove(id.Term(), rdf.Type, BDO.Term("Person"))
	g.Remove(id.Term(), rdf.Type, FOAF.Term("Person"))
}

// CheckOwner refuses all but the owner of a profile, and administrators. owner
// is empty if the profile has none.
func CheckOwner(c access.Caller, owner string) error {
	standing := access.Standing{Level: access.Restricted, Pending: true, People: []string{owner}}
	rights := access.Caller{User: c.User}
	if c.In(Administrators...) {
		rights.Groups = Administrators
	}
	if !access.Decide(rights, standing).Visible() {
		return refuse(c, "A profile is for its owner and for administrators.")
	}
	return nil
}

// CheckHasProfile refuses a caller who is no user, and so has no profile.
func CheckHasProfile(c access.Caller) error {
	if c.User == "" {
		return refuse(c, "This needs the token or key of a user.")
	}
	return nil
}
