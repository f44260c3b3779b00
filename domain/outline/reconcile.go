package outline

import (
	"cmp"
	"slices"
	"strings"

	"pressmark/internal/format/rdf"
)

// reconcile makes the part hold the values in a cell, and lists them in the
// cell's order. A value that is as it was exported keeps its triples, and an
// edited one keeps its node.
func (r *row) reconcile(c column) (entries []entry) {
	exported := entriesOf(r.stored, r.part, c)
	if !r.changed(c) {
		return exported
	}
	if lostScript(r.cell(c), r.exported[c]) {
		r.refuse(c, "question marks have replaced this text, as the file's encoding cannot hold it; save the sheet as CSV in UTF-8")
		return exported
	}
	texts := split(r.cell(c), exported)
	partners, dropped := pair(texts, exported)
	for i, text := range texts {
		if old := partners[i]; normalize(old.text) == text {
			entries = append(entries, old)
		} else if e, ok := r.read(c, text, old.value.Lang); ok {
			entries = append(entries, e)
			r.replace(old, e)
		}
	}
	for _, old := range dropped {
		r.drop(old)
	}
	for _, e := range entries {
		if e.facet.property.IsZero() {
			r.graph.Add(r.part, e.facet.link, e.value)
		}
	}
	return entries
}

// split cuts a cell into values, but not within a stored value that holds the separator.
func split(cell string, exported []entry) (texts []string) {
	for cell != "" {
		text, rest, _ := strings.Cut(cell, separator)
		for _, e := range exported {
			if strings.Contains(e.text, separator) {
				after, found := strings.CutPrefix(cell, normalize(e.text))
				if gap, next, _ := strings.Cut(after, separator); found && strings.TrimSpace(gap) == "" {
					text, rest = normalize(e.text), next
				}
			}
		}
		if text = strings.TrimSpace(text); text != "" {
			texts = append(texts, text)
		}
		cell = strings.TrimSpace(rest)
	}
	return texts
}

// pair finds the exported entry of each text: the same one, or else the nearest.
func pair(texts []string, exported []entry) (partners, dropped []entry) {
	partners = make([]entry, len(texts))
	used, byText := make([]bool, len(exported)), map[string][]int{}
	for j, e := range exported {
		byText[normalize(e.text)] = append(byText[normalize(e.text)], j)
	}
	var edited []int
	for i, text := range texts {
		if same := byText[text]; len(same) > 0 {
			partners[i], used[same[0]], byText[text] = exported[same[0]], true, same[1:]
		} else {
			edited = append(edited, i)
		}
	}
	for _, m := range nearest(texts, edited, exported, used) {
		if partners[m.text].text == "" && !used[m.entry] {
			partners[m.text], used[m.entry] = exported[m.entry], true
		}
	}
	for j, e := range exported {
		if !used[j] {
			dropped = append(dropped, e)
		}
	}
	return partners, dropped
}

type match struct{ text, entry, distance int }

// nearest ranks the possible pairs. Past a number that no real cell reaches,
// the remaining values get new nodes.
func nearest(texts []string, edited []int, exported []entry, used []bool) (matches []match) {
	const maxEdited, maxMatches = 50, 2500
	for _, i := range edited[:min(len(edited), maxEdited)] {
		for j, e := range exported {
			if !used[j] && len(matches) < maxMatches {
				matches = append(matches, match{i, j, distance(texts[i], e.text)})
			}
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int { return a.distance - b.distance })
	return matches
}

// replace writes e on the node of old if it has one, or else on a new node.
// The caller adds direct values.
func (r *row) replace(old, e entry) {
	f := e.facet
	if old.facet != f || old.node.IsZero() {
		r.drop(old)
		r.create(e)
		return
	}
	node := r.unshare(f.link, old.node, f.idPrefix)
	r.graph.Remove(node, f.property, old.value)
	r.graph.Add(node, f.property, e.value)
	if e.class != old.class {
		r.graph.Set(node, rdf.Type, cmp.Or(e.class, f.class))
	}
}

func (r *row) create(e entry) {
	if f := e.facet; !f.property.IsZero() {
		node := r.mintNode(f.idPrefix)
		r.graph.Add(r.part, f.link, node)
		r.graph.Add(node, rdf.Type, cmp.Or(e.class, f.class))
		r.graph.Add(node, f.property, e.value)
	}
}

func (r *row) drop(old entry) {
	switch f := old.facet; {
	case old.node.IsZero():
		r.graph.Remove(r.part, f.link, old.value)
	case len(r.graph.Objects(old.node, f.property)) > 1:
		r.graph.Remove(r.unshare(f.link, old.node, f.idPrefix), f.property, old.value)
	default:
		r.unlink(r.part, f.link, old.node)
	}
}
