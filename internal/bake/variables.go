package bake

import (
	"strconv"
	"strings"
)

// variables are the counters and strings of a bake, by slot.
type variables struct {
	pass      int // from 1
	counters  []counter
	strings   []string
	snapshots snapshots
}

func newVariables(r *Recipe) variables {
	return variables{
		counters:  make([]counter, len(r.counters.list)),
		strings:   make([]string, len(r.strings.list)),
		snapshots: snapshots{wanted: len(r.counters.targets)+len(r.strings.targets) > 0, taken: make([]*snapshot, 1)},
	}
}

type counter struct {
	value int
	pass  int // in which it was last written, or 0
}

func (b *baker) resetCounter(change counterChange) {
	b.counters[change.slot] = counter{change.amount, b.pass}
	b.snapshots.invalidateIfRead(&b.recipe.counters, change.slot)
}

func (b *baker) incrementCounter(change counterChange) {
	if c := b.counters[change.slot]; c.pass == b.pass {
		change.amount += c.value
	}
	b.resetCounter(change)
}

func (b *baker) setString(slot int, text string) {
	b.charge(len(text) - len(b.strings[slot]))
	b.strings[slot] = text
	b.snapshots.invalidateIfRead(&b.recipe.strings, slot)
}

// counterStyle writes a number, or returns "" for one that it cannot write.
type counterStyle func(int) string

var counterStyles = map[string]counterStyle{
	"":                     strconv.Itoa,
	"decimal":              strconv.Itoa,
	"decimal-leading-zero": leadingZero,
	"upper-roman":          roman,
	"lower-roman":          lowerCase(roman),
	"upper-alpha":          letter,
	"upper-latin":          letter,
	"lower-alpha":          lowerCase(letter),
	"lower-latin":          lowerCase(letter),
}

func (c *compiler) counterStyle(name tokens) counterStyle {
	text := c.source.textOf(name)
	if style, known := counterStyles[strings.ToLower(text)]; known {
		return style
	}
	c.log.warn(name[0].at, "the counter style %s is unknown, so decimal is used", text)
	return strconv.Itoa
}

func (c counter) format(style counterStyle) string {
	if c.pass == 0 {
		return "0"
	}
	if text := style(c.value); text != "" {
		return text
	}
	return strconv.Itoa(c.value)
}

func leadingZero(n int) string {
	if n >= 10 {
		return ""
	}
	return "0" + strconv.Itoa(n)
}

func letter(n int) string {
	if n < 1 || n > 26 {
		return ""
	}
	return string(rune('A' + n - 1))
}

func roman(n int) string {
	if n < 1 || n > 4999 {
		return ""
	}
	digit := func(d int, one, five, ten string) string {
		pattern := [...]string{"", "a", "aa", "aaa", "ab", "b", "ba", "baa", "baaa", "ac"}[d%10]
		return strings.NewReplacer("a", one, "b", five, "c", ten).Replace(pattern)
	}
	return strings.Repeat("M", n/1000) + digit(n/100, "C", "D", "M") + digit(n/10, "X", "L", "C") + digit(n, "I", "V", "X")
}

func lowerCase(style counterStyle) counterStyle {
	return func(n int) string { return strings.ToLower(style(n)) }
}
