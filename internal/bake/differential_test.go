package bake_test

import (
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pressmark/internal/bake"
	"pressmark/internal/fault"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/testkit/xmltest"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed of the differential test")
	trials    = flag.Uint64("trials", 1000, "how many recipes the differential test generates")
)

func TestGeneratedRecipesBakeAsInEasybake(t *testing.T) {
	original := startOracle(t)
	failures := 0
	for seed := *firstSeed; seed < *firstSeed+*trials && failures < 10; seed++ {
		disagrees := func(c trial) bool { return disagreement(t, original, c) != "" }
		if c := generate(seed); disagrees(c) {
			c = shrink(c, disagrees)
			t.Errorf("seed %d: %s\n  on %s\n%s", seed, c.recipe(), c.body, disagreement(t, original, c))
			failures++
		}
	}
}

func disagreement(t *testing.T, original *oracle, c trial) string {
	source, document := []byte(prefixes+c.recipe()), page(c.body)
	got, err := bakeWithin(t, bake.Limits{Nodes: 2000}, source, document)
	if fault.Is(err, fault.TooLarge) {
		return "" // copies of copies, which would keep cnx-easybake busy for minutes
	}
	want, wantErr := original.run(t, source, document)
	switch {
	case wantErr != nil && (err != nil || strings.Contains(wantErr.Error(), "_Comment")): // it cannot sort beside a comment
		return ""
	case wantErr != nil || err != nil:
		return fmt.Sprintf("want %v\n got %v", wantErr, err)
	case xmltest.Diff(parse(t, want), parse(t, got)) != "":
		return fmt.Sprintf("want %s\n got %s", bodyOf(t, want), bodyOf(t, got))
	}
	return ""
}

func bodyOf(t testing.TB, document []byte) string {
	root := parse(t, document)
	if body := root.FirstChild; body != nil && body == root.LastChild && body.Local == "body" && body.Attrs == nil {
		return xmltree.Inner(body)
	}
	return xmltree.Inner(root)
}

// shrink drops parts of a trial for as long as it still fails.
func shrink(c trial, fails func(trial) bool) trial {
	for {
		candidates := smaller(c)
		i := slices.IndexFunc(candidates, fails)
		if i < 0 {
			return c
		}
		c = candidates[i]
	}
}

var removable = regexp.MustCompile(`<\w+[^<>]*>[^<>]*</\w+>|<!--c-->`)
var attribute = regexp.MustCompile(` [\w:]+="[^"]*"`)

func smaller(c trial) (candidates []trial) {
	for i, rule := range c.rules {
		candidates = append(candidates, trial{slices.Delete(slices.Clone(c.rules), i, i+1), c.body})
		for j := 1; j < len(rule) && len(rule) > 2; j++ {
			rules := slices.Clone(c.rules)
			rules[i] = slices.Delete(slices.Clone(rule), j, j+1)
			candidates = append(candidates, trial{rules, c.body})
		}
	}
	for _, at := range append(removable.FindAllStringIndex(c.body, -1), attribute.FindAllStringIndex(c.body, -1)...) {
		candidates = append(candidates, trial{c.rules, c.body[:at[0]] + c.body[at[1]:]})
	}
	return candidates
}
