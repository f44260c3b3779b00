package bake

import (
	"slices"
	"strconv"
	"strings"

	"pressmark/internal/format/css"
	"pressmark/internal/format/xmltree"
)

// property compiles a declaration. It returns nil for one that does nothing.
func (c *compiler) property(d *declaration, name string, value tokens) func(*baker) {
	switch lower := strings.ToLower(name); {
	case lower == "container":
		return c.container(d, value)
	case lower == "class":
		return c.attribute(d, "class", value)
	case strings.HasPrefix(lower, "data-"):
		return c.attribute(d, "data-"+name[len("data-"):], value)
	case strings.HasPrefix(lower, "attr-"):
		return c.attribute(d, name[len("attr-"):], value)
	case lower == "counter-reset":
		return c.counterChanges(value, 0, (*baker).resetCounter)
	case lower == "counter-increment":
		return c.counterChanges(value, 1, (*baker).incrementCounter)
	case lower == "string-set":
		return c.stringSet(value)
	case lower == "move-to":
		return c.toBucket(value, moving)
	case lower == "copy-to":
		return c.toBucket(value, copying)
	case lower == "node-set":
		return c.toBucket(value, copyingFromSet)
	case lower == "content":
		return c.content(value)
	case lower == "sort-by", lower == "group-by":
		return c.order(d, value, lower == "group-by")
	}
	c.log.warn(d.at, "the property %s is unknown", name)
	return nil
}

func (c *compiler) container(d *declaration, value tokens) func(*baker) {
	text := css.Unescape(c.source.textOf(value))
	name, declared := c.qualify(text)
	if !xmltree.ValidName(name.local) {
		c.source.reject(d.at, "%q cannot be the name of an element", text)
	}
	if !declared {
		c.log.warn(d.at, "the prefix of %s is ignored, as it is not declared with @namespace", text)
	}
	d.name = name
	return func(b *baker) { b.queue(renaming, nil, "") }
}

// qualify resolves "name" or "prefix|name".
func (r *Recipe) qualify(text string) (name qualifiedName, declared bool) {
	prefix, local, prefixed := strings.Cut(text, "|")
	if !prefixed {
		return qualifiedName{local: text}, true
	}
	space, declared := r.prefixes[prefix]
	return qualifiedName{space, local}, declared
}

func (c *compiler) attribute(d *declaration, name string, value tokens) func(*baker) {
	if !xmltree.ValidName(name) || name == "xmlns" {
		c.source.reject(d.at, "%q cannot be the name of an attribute", name)
	}
	d.name.local = name
	v := c.value(value, withTargets)
	return func(b *baker) { b.queue(settingAttribute, nil, b.evaluate(v)) }
}

type counterChange struct{ slot, amount int }

func (c *compiler) counterChanges(value tokens, defaultAmount int, change func(*baker, counterChange)) func(*baker) {
	var changes []counterChange
	named := false
	for _, t := range value.withoutSpace() {
		amount, err := strconv.Atoi(t.text)
		switch {
		case t.kind == tokenIdent:
			changes = append(changes, counterChange{c.counters.slot(t.text), defaultAmount})
		case t.kind == tokenNumber && named && err == nil:
			changes[len(changes)-1].amount = amount
		case !t.isPunct(","):
			c.log.warn(t.at, "%s is ignored: write the name of a counter, then a whole number or none", c.source.textOf(tokens{t}))
		}
		named = t.kind == tokenIdent
	}
	return func(b *baker) {
		for _, each := range changes {
			change(b, each)
		}
	}
}

func (c *compiler) stringSet(list tokens) func(*baker) {
	var slots []int
	var values []value
	for _, part := range list.split("") {
		name := slices.IndexFunc(part, func(t token) bool { return t.kind == tokenIdent })
		if name != 0 && len(part) > 0 {
			c.log.warn(part[0].at, "string-set needs the name of a string first")
		}
		if name >= 0 {
			slots = append(slots, c.strings.slot(part[name].text))
			values = append(values, c.value(c.settable(part[name+1:]), noTargets))
		}
	}
	return func(b *baker) {
		for i, slot := range slots {
			b.setString(slot, b.evaluateUncharged(values[i]))
		}
	}
}

// settable drops the terms that string-set ignores.
func (c *compiler) settable(terms tokens) (kept tokens) {
	for _, t := range terms {
		if t.kind == tokenIdent || t.kind == tokenFunction && t.text == "uuid" {
			c.log.warn(t.at, "string-set ignores %s", c.source.textOf(tokens{t}))
		} else {
			kept = append(kept, t)
		}
	}
	return kept
}
