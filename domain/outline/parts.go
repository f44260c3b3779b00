package outline

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"pressmark/internal/format/rdf"
	"pressmark/internal/format/table"
)

// identify reads every RID first, as a blank one may not take a part that a later row names.
func (u *upload) identify(sheet []table.Row) (rows []*row) {
	known := map[string]rdf.Term{}
	u.before.walk(u.scope.Instance, 1, func(part rdf.Term, _ int) {
		known[strings.TrimPrefix(prefixes.Format(part), "bdr:")] = part
	})
	for _, cells := range sheet {
		if r := (&row{upload: u, Row: cells}); r.fitsHeader() {
			r.identify(known)
			rows = append(rows, r)
		}
	}
	return rows
}

var idSuffix = regexp.MustCompile(`^[A-Z0-9]+$`)

func (r *row) identify(known map[string]rdf.Term) {
	written := strings.TrimSpace(r.Cells[r.columns.id])
	name, instance := strings.TrimPrefix(written, "bdr:"), localName(r.scope.Instance)
	part, isKnown := known[name]
	suffix, ofInstance := strings.CutPrefix(name, instance+"_")
	if !isKnown && ofInstance && idSuffix.MatchString(strings.TrimPrefix(suffix, localName(r.scope.Outline)+"_")) {
		part = bdr.Term(name)
	}
	switch {
	case written == "":
	case part.IsZero():
		r.report(true, r.columns.id, "%.80q is not a RID of this outline; write bdr:%s_ and then capitals or digits, or leave it empty", written, instance)
	case r.taken[part]:
		r.report(true, r.columns.id, "the RID %s is already used in an earlier row", written)
	default:
		r.part, r.taken[part] = part, true
	}
}

// place makes the row the next part of parent.
func (r *row) place(parent rdf.Term) {
	if siblings, index := r.before[parent], len(r.after[parent]); r.part.IsZero() && index < len(siblings) && !r.taken[siblings[index]] {
		r.part, r.taken[siblings[index]] = siblings[index], true
	}
	if r.part.IsZero() {
		r.part = r.mint(localName(r.scope.Instance) + "_" + localName(r.scope.Outline))
	}
	r.after[parent] = append(r.after[parent], r.part)
}

// restructure numbers all parts afresh if any was added, moved or removed.
func (u *upload) restructure() {
	if maps.EqualFunc(u.before, u.after, slices.Equal) {
		return
	}
	u.before.walk(u.scope.Instance, 1, func(part rdf.Term, _ int) {
		if !u.taken[part] {
			u.removeHasPart(part)
			u.erase(part)
		}
	})
	u.number(u.scope.Instance, "")
}

func (u *upload) number(parent rdf.Term, path string) {
	const maxWithTwoDigits = 100
	digits := 2
	if len(u.after[parent]) > maxWithTwoDigits {
		digits = 4
	}
	for i, part := range u.after[parent] {
		if u.removeHasPart(part) {
			u.graph.Add(parent, hasPart, part)
		}
		index := fmt.Sprintf("%s%0*d", path, digits, i+1)
		u.graph.Add(part, rdf.Type, bdo.Term("Instance"))
		u.graph.Add(part, inRootInstance, u.scope.Instance)
		u.put(part, partOf, parent)
		u.put(part, partIndex, rdf.Integer(i+1))
		u.put(part, partTreeIndex, rdf.String(index))
		u.number(part, index+".")
	}
}

// removeHasPart removes the bdo:hasPart links that some graphs have beside bdo:partOf.
func (u *upload) removeHasPart(part rdf.Term) (hadLink bool) {
	parents := u.graph.Subjects(hasPart, part)
	for _, parent := range parents {
		u.graph.Remove(parent, hasPart, part)
	}
	return len(parents) > 0
}

func (u *upload) put(s, p, o rdf.Term) {
	if !slices.Equal(u.graph.Objects(s, p), []rdf.Term{o}) {
		u.graph.Set(s, p, o)
	}
}

func (u *upload) unlink(s, p, o rdf.Term) {
	u.graph.Remove(s, p, o)
	u.unlinked = append(u.unlinked, o)
}

func (u *upload) erase(node rdf.Term) {
	for _, t := range u.graph.BySubject(node) {
		u.unlink(t.S, t.P, t.O)
	}
}

// eraseOrphans erases the nodes that lost their last link. It never enters a part, or
// one of the records that the outline belongs to.
func (u *upload) eraseOrphans() {
	for i := 0; i < len(u.unlinked); i++ {
		node := u.unlinked[i]
		isRecord := node == u.scope.Outline || node == u.scope.Instance || node == u.scope.Scans ||
			node.IsIRI() && !strings.HasPrefix(node.Value, string(bdr))
		if !isRecord && !u.taken[node] && u.graph.Mentions(node) == 0 {
			u.erase(node)
		}
	}
}

// unshare gives the part a copy of a node that others share, so that an edit reaches only its own row.
func (r *row) unshare(link, node rdf.Term, idPrefix string) rdf.Term {
	if len(r.graph.Subjects(link, node)) == 1 {
		return node
	}
	private := r.mintNode(idPrefix)
	for _, t := range r.graph.BySubject(node) {
		r.graph.Add(private, t.P, t.O)
	}
	r.graph.Remove(r.part, link, node)
	r.graph.Add(r.part, link, private)
	return private
}
