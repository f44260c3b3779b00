package bake

import "slices"

// rule is a block of declarations, compiled.
type rule struct {
	start        *declaration // stands for the rule as a whole in messages
	declarations []*declaration
}

type declaration struct {
	at   int
	name qualifiedName // the attribute or element name that it sets
	run  func(*baker)
}

type qualifiedName struct{ space, local string }

func (c *compiler) sheet(rest tokens) {
	for rest = rest.trim(); len(rest) > 0; rest = rest.trim() {
		atRule := rest[0].kind == tokenAtKeyword
		end := slices.IndexFunc(rest, func(t token) bool { return t.isBlock("{") || atRule && t.isPunct(";") })
		switch {
		case end < 0 && atRule:
			c.atRule(rest[0], rest[1:])
			return
		case end < 0:
			c.source.reject(rest[0].at, `this selector has no block of declarations in "{" and "}"`)
		case atRule:
			c.atRule(rest[0], rest[1:end])
		default:
			c.rule(rest[:end], rest[end])
		}
		rest = rest[end+1:]
	}
}

func (c *compiler) atRule(keyword token, prelude tokens) {
	words := prelude.withoutSpace()
	switch {
	case keyword.text == "charset":
	case keyword.text != "namespace":
		c.log.warn(keyword.at, "@%s is ignored", keyword.text)
	case len(words) == 2 && words[0].kind == tokenIdent && (words[1].kind == tokenString || words[1].kind == tokenURL):
		c.prefixes[words[0].text] = words[1].text
	default:
		c.log.warn(keyword.at, `this @namespace is ignored; write @namespace prefix "uri";`)
	}
}

func (c *compiler) rule(prelude tokens, block token) {
	selectors := c.selectorList(prelude, block.at, false)
	compiled := &rule{&declaration{at: selectors[0].at}, c.declarations(block.inside)}
	for _, s := range selectors {
		if c.usable(s) {
			s.rule = compiled
			c.assign(s)
		}
	}
}

var pseudoElements = map[string]place{
	"": onElement, "deferred": onElement, "before": before, "after": after, "outside": outside, "inside": inside,
}

func (c *compiler) usable(s *selector) bool {
	where, known := pseudoElements[s.pseudo.text]
	switch {
	case s.unknown != "":
		c.log.warn(s.at, "the selector is dropped: the pseudo-class :%s is unknown", s.unknown)
		return false
	case !known || s.pseudo.kind == tokenFunction:
		c.log.warn(s.at, "the selector is dropped: the pseudo-element ::%s is unknown", s.pseudo.text)
		return false
	case s.deferred && s.pseudo.text == "deferred":
		c.log.warn(s.at, "the selector is dropped: it has both :deferred and ::deferred")
		return false
	}
	s.place = where
	s.deferred = s.deferred || s.pseudo.text == "deferred"
	return true
}

func (c *compiler) declarations(block tokens) (declarations []*declaration) {
	for _, part := range block.split(";") {
		if len(part) == 0 {
			continue
		}
		name, rest := part[0], part[1:].trim()
		if name.kind != tokenIdent || !rest.first().isPunct(":") {
			c.source.reject(name.at, `a declaration is written "property: value;"`)
		}
		d := &declaration{at: name.at}
		if d.run = c.property(d, name.text, withoutImportant(rest[1:].trim())); d.run != nil {
			declarations = append(declarations, d)
		}
	}
	return declarations
}

func withoutImportant(value tokens) tokens {
	if last := len(value) - 1; last > 0 && value[last].isIdent("important") {
		if rest := value[:last].trim(); rest[len(rest)-1].isPunct("!") {
			return rest[:len(rest)-1].trim()
		}
	}
	return value
}
