package record

import (
	"slices"
	"strings"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
)

// The groups that may take each kind of action. Each list includes the next.
var (
	Contributors   = []access.Group{access.Contributors, access.Editors, access.Administrators}
	Editors        = []access.Group{access.Editors, access.Administrators}
	Administrators = []access.Group{access.Administrators}
)

// Secrecy is the access level of something in the catalogue.
type Secrecy int

// The levels, from least to most secret.
const (
	Public     Secrecy = iota
	Restricted         // for patrons, editors and administrators
	Hidden             // for administrators
)

// SecrecyOf reads a record's status and access value. A restriction closes
// scans and outlines, and leaves the description of a book public.
func SecrecyOf(g *rdf.Graph, id ID) Secrecy {
	admin := Admin(g, id)
	restricts := func(t rdf.Term) bool { return strings.HasPrefix(t.Value, string(BDA)+"AccessRestricted") }
	switch {
	case g.Has(admin, status, HiddenStatus):
		return Hidden
	case slices.ContainsFunc(g.Objects(admin, accessValue), restricts):
		return Restricted
	}
	return Public
}

// Standing is the secrecy in the terms of access.Decide.
func (s Secrecy) Standing() access.Standing {
	if s == Public {
		return access.Standing{Level: access.Open}
	}
	return access.Standing{Level: access.Restricted, Pending: s == Hidden}
}

// Verdict asks access.Decide, for a caller with the rights that the catalogue
// gives their groups: its staff read as patrons, and moderators have no rights.
func (s Secrecy) Verdict(c access.Caller) access.Verdict {
	var rights access.Caller
	if c.In(access.Patrons) || c.In(Editors...) {
		rights.Groups = append(rights.Groups, access.Patrons)
	}
	if c.In(Administrators...) {
		rights.Groups = append(rights.Groups, access.Administrators)
	}
	return access.Decide(rights, s.Standing())
}

// Clearance is the highest secrecy that a caller sees, for lists.
func Clearance(c access.Caller) Secrecy {
	s := Hidden
	for s > Public && !s.Verdict(c).Visible() {
		s--
	}
	return s
}

// Check refuses a caller who may not see the record.
func (s Secrecy) Check(c access.Caller, id ID) error {
	switch {
	case s.Verdict(c).Visible():
		return nil
	case s == Hidden:
		return refuse(c, id.QName()+" is hidden from all but administrators.")
	}
	return refuse(c, "The outline of "+id.QName()+" is restricted to patrons, editors and administrators.")
}

// CheckNotHidden refuses to work on a hidden record for all but administrators.
func CheckNotHidden(c access.Caller, g *rdf.Graph, id ID) error {
	if SecrecyOf(g, id) == Hidden {
		return Hidden.Check(c, id)
	}
	return nil
}

func refuse(c access.Caller, reason string) error {
	if c.Known() {
		return fault.New(fault.Forbidden, "%s", reason)
	}
	return fault.New(fault.Unauthorized, "%s", reason)
}

// Locks are the restrictions that only an administrator may remove from a record.
type Locks []rdf.Triple

// LocksOf is read before a change, and checked after it.
func LocksOf(g *rdf.Graph) Locks { return g.ByObject(BDA.Term("AccessRestrictedByTbrc")) }

// Check refuses a change that lifts a lock or hides the record, unless an
// administrator makes it.
func (locks Locks) Check(c access.Caller, after *rdf.Graph, id ID) error {
	if c.In(Administrators...) {
		return nil
	}
	if SecrecyOf(after, id) == Hidden {
		return refuse(c, "Only an administrator may hide a record.")
	}
	for _, lock := range locks {
		if !after.Has(lock.S, lock.P, lock.O) {
			return refuse(c, "Only an administrator may lift bda:AccessRestrictedByTbrc from "+Prefixes.Format(lock.S)+".")
		}
	}
	return nil
}

// ScansStanding says who sees the images of a W. They are open only if it is
// released and says bda:AccessOpen, and nothing else.
func ScansStanding(g *rdf.Graph, id ID) access.Standing {
	admin := Admin(g, id)
	standing := access.Standing{Level: access.Restricted, Withdrawn: g.Has(admin, status, Withdrawn)}
	standing.Pending = !slices.Equal(g.Objects(admin, status), []rdf.Term{Released})
	if slices.Equal(g.Objects(admin, accessValue), []rdf.Term{openAccess}) {
		standing.Level = access.Open
	}
	return standing
}

// Reach is how widely a record and its scans are shown.
type Reach struct {
	secrecy Secrecy
	scans   access.Verdict // for a patron
}

// ReachOf reads a record's status and access value.
func ReachOf(g *rdf.Graph, id ID) Reach {
	reach := Reach{secrecy: SecrecyOf(g, id)}
	if id.Type() == ImageInstance {
		reach.scans = access.Decide(access.Caller{Groups: []access.Group{access.Patrons}}, ScansStanding(g, id))
	}
	return reach
}

// Narrows reports whether someone sees less than before.
func (r Reach) Narrows(before Reach) bool {
	return r.secrecy > before.secrecy || r.scans < before.scans
}
