package tei

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"

	"pressmark/internal/format/xmltree"
)

// Constituent is an article, an illustration or an advertisement in an issue.
type Constituent struct {
	ID        string   `json:"id"`
	Depth     int      `json:"depth,omitempty"` // the number of constituents around it
	Title     Title    `json:"title"`
	Class     string   `json:"class,omitempty"`
	Languages []string `json:"languages,omitempty"`
	Names     []Name   `json:"names,omitempty"` // its own, not those of its parts
	Pages     []Run    `json:"pages,omitempty"`
}

// Creators lists the authors and artists, without translators and the like.
func (c Constituent) Creators() []Name { return inRole(c.Names, "cre") }

// Run is the first and last of some scans in a row, counted from 1.
type Run [2]int

// PagesUpTo lists the constituent's scans in order, each once.
func (c Constituent) PagesUpTo(last int) (pages []int) {
	for _, run := range c.Pages {
		for page := run[0]; page <= min(run[1], last); page++ {
			pages = append(pages, page)
		}
	}
	return pages
}

// Record is the element of the header that describes a constituent.
type Record struct {
	*xmltree.Node
	ID string
	// Unnamed is set if the element has no xml:id of its own, so that ID is made up.
	Unnamed bool
	depth   int
}

// Records lists the constituents in file order, nested ones too.
func (d Document) Records() (records []Record) {
	taken := map[string]bool{"": true}
	var walk func(description *xmltree.Node, depth int)
	walk = func(description *xmltree.Node, depth int) {
		for _, item := range withAttr(all(description, "relatedItem"), "type", "constituent") {
			r := Record{Node: item, ID: idOf(item), depth: depth}
			if r.Unnamed = taken[r.ID]; r.Unnamed {
				r.ID = strconv.Itoa(len(records) + 1) // no xml:id starts with a digit
			}
			taken[r.ID], records = true, append(records, r)
			walk(r.Description(), depth+1)
		}
	}
	walk(d.source(), 0)
	return records
}

// Description is the record's biblStruct.
func (r Record) Description() *xmltree.Node {
	return first(append(all(r.Node, "biblStruct"), Element("biblStruct")))
}

// Constituents describes each of Records.
func (d Document) Constituents() (constituents []Constituent) {
	divs, scans := d.Divs(), d.facsimile()
	for _, r := range d.Records() {
		analytic, imprint := first(all(r.Description(), "analytic")), first(all(r.Description(), "monogr", "imprint"))
		classes := all(imprint, "classCode")
		constituents = append(constituents, Constituent{
			ID: r.ID, Depth: r.depth, Title: titleOf(analytic, "a"), Names: namesOf(analytic),
			Class:     textOf(first(append(withAttr(classes, "scheme", "CCS"), withAttr(classes, "scheme", "")...))),
			Languages: attrs(all(analytic, "textLang"), "mainLang"),
			Pages:     merged(append(r.statedPages(), scans.pagesOf(divs[r.ID])...)),
		})
	}
	return constituents
}

var runPattern = regexp.MustCompile(`\b(\d{1,4})\b(?:\s*[-–—]\s*(\d{1,4})\b)?`)

func (r Record) statedPages() (runs []Run) {
	for _, scope := range withAttr(all(r.Description(), "monogr", "imprint", "biblScope"), "unit", "page") {
		stated := cmp.Or(textOf(scope), attr(scope, "from")+"-"+attr(scope, "to"))
		for _, match := range runPattern.FindAllStringSubmatch(stated, -1) {
			from, _ := strconv.Atoi(match[1])
			to, _ := strconv.Atoi(match[2])
			runs = append(runs, Run{max(from, 1), max(from, to)})
		}
	}
	return runs
}

func merged(runs []Run) (apart []Run) {
	slices.SortFunc(runs, func(a, b Run) int { return a[0] - b[0] })
	for _, run := range runs {
		if last := len(apart) - 1; last >= 0 && run[0] <= apart[last][1]+1 {
			apart[last][1] = max(apart[last][1], run[1])
		} else if run[0] <= run[1] {
			apart = append(apart, run)
		}
	}
	return apart
}

// Divs finds the text of each constituent, even of those that the header lacks.
// One that goes on elsewhere has several divs.
func (d Document) Divs() map[string][]*xmltree.Node {
	divs := map[string][]*xmltree.Node{}
	for n := range d.text().Descendants() {
		if !n.Is(Namespace, "div") {
			continue
		}
		for _, id := range pointers(n, "corresp") {
			if known := divs[id]; len(known) == 0 || !contains(known[len(known)-1], n) {
				divs[id] = append(known, n)
			}
		}
	}
	return divs
}

func contains(outer, n *xmltree.Node) bool {
	for n != nil && n != outer {
		n = n.Parent
	}
	return n != nil
}
