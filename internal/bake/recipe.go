// Package bake runs recipes: style sheets in CSS syntax that number, move,
// copy and sort the parts of an XML document. docs/recipes.md describes the
// language.
//
// A bake runs passes. Each plans, by walking the tree and queueing edits, and
// then applies the queue. The engine never cleans what a recipe makes.
package bake

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"

	"pressmark/internal/fault"
)

// MaxSourceBytes is the size of the largest recipe that Compile takes.
const MaxSourceBytes = 4 << 20

// Recipe is a compiled recipe. It is safe for concurrent bakes.
type Recipe struct {
	source   *source
	warnings []Warning
	passes   []pass
	features features
	prefixes map[string]string
	unset    snapshot // what target-*() reads for an unknown id

	counters, strings, buckets names
}

// pass holds its selectors in the order in which their rules run on an element.
type pass []*selector

// Compile reads a recipe, which messages will call name. An error is a
// fault.Invalid with line and column, or a fault.TooLarge.
func Compile(name string, text []byte) (r *Recipe, err error) {
	if len(text) > MaxSourceBytes {
		return nil, fault.New(fault.TooLarge, "%s is over the limit of %d bytes for a recipe", name, MaxSourceBytes)
	}
	src, err := newSource(name, text)
	if err != nil {
		return nil, err
	}
	defer catch(&err)
	c := compiler{
		Recipe: &Recipe{source: src, prefixes: map[string]string{}},
		log:    warningLog{source: src},
		named:  map[string]pass{},
	}
	c.sheet(tokenize(src))
	c.orderPasses()
	c.unset = snapshot{make([]counter, len(c.counters.targets)), make([]string, len(c.strings.targets))}
	c.warnings = c.log.list()
	return c.Recipe, nil
}

// Warnings lists what Compile ignored in the recipe.
func (r *Recipe) Warnings() []Warning { return slices.Clone(r.warnings) }

type compiler struct {
	*Recipe
	log     warningLog
	unnamed pass
	named   map[string]pass

	patterns    map[string]*regexp.Regexp
	patternSize int
}

func (c *compiler) assign(s *selector) {
	if len(s.passes) == 0 {
		c.unnamed = append(c.unnamed, s)
	}
	slices.Sort(s.passes)
	for _, name := range slices.Compact(s.passes) {
		c.named[name] = append(c.named[name], s)
	}
}

func (c *compiler) orderPasses() {
	if c.unnamed != nil {
		c.passes = append(c.passes, c.unnamed)
	}
	for _, name := range inPassOrder(slices.Sorted(maps.Keys(c.named))) {
		c.passes = append(c.passes, c.named[name])
	}
	for _, p := range c.passes {
		slices.SortStableFunc(p, func(a, b *selector) int {
			return cmp.Or(cmp.Compare(a.stage(), b.stage()), slices.Compare(a.specificity[:], b.specificity[:]))
		})
	}
}

// inPassOrder sorts names by number if all are integers.
func inPassOrder(names []string) []string {
	numbers := map[string]int{}
	for _, name := range names {
		number, err := strconv.Atoi(name)
		if err != nil {
			return names
		}
		numbers[name] = number
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(numbers[a], numbers[b]) })
	return names
}

// names assigns a slot to each counter, string or bucket of a recipe.
type names struct {
	slots   map[string]int
	list    []string
	targets map[int]int // where a snapshot keeps each slot that target-*() reads
}

func (n *names) slot(name string) int {
	slot, known := n.slots[name]
	if !known {
		slot = len(n.list)
		put(&n.slots, name, slot)
		n.list = append(n.list, name)
	}
	return slot
}

// target returns where a snapshot keeps the variable.
func (n *names) target(name string) int {
	slot := n.slot(name)
	if _, known := n.targets[slot]; !known {
		put(&n.targets, slot, len(n.targets))
	}
	return n.targets[slot]
}

// put sets an entry of a map that may not exist yet.
func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}
