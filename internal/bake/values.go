package bake

import (
	"strconv"
	"unicode/utf8"

	"github.com/google/uuid"
)

// value is text made of literals and functions.
type value struct {
	constant string // the whole value, if it has no terms
	terms    []term
}

// term adds its text to baker.text.
type term func(*baker)

// targets says whether a value may use target-*(), whose text comes only after planning.
type targets bool

const (
	withTargets targets = true
	noTargets   targets = false
)

func (c *compiler) value(list tokens, allow targets) (v value) {
	var literal []byte
	flush := func() {
		if text := string(literal); text != "" {
			v.terms, literal = append(v.terms, func(b *baker) { b.write(text) }), nil
		}
	}
	for _, t := range list {
		switch t.kind {
		case tokenString, tokenIdent, tokenPunct:
			literal = append(literal, t.text...)
		case tokenFunction:
			if function := c.function(t, allow); function != nil {
				flush()
				v.terms = append(v.terms, function)
			}
		}
	}
	if v.terms == nil {
		return value{constant: string(literal)}
	}
	flush()
	return v
}

// evaluate returns the text of the next edit, and charges it against Limits.Bytes.
func (b *baker) evaluate(v value) string {
	text := b.evaluateUncharged(v)
	b.charge(len(text))
	return text
}

// evaluateUncharged builds its text at the end of b.text, so that functions can nest.
func (b *baker) evaluateUncharged(v value) string {
	if v.terms == nil {
		return v.constant
	}
	start := len(b.text)
	b.writeValue(v)
	text := string(b.text[start:])
	b.text = b.text[:start]
	return text
}

func (b *baker) writeValue(v value) {
	b.write(v.constant)
	for _, t := range v.terms {
		t(b)
	}
}

func (b *baker) write(text string) {
	b.text = append(b.text, text...)
	b.checkBytes()
}

// arguments are those of a function; a missing one is empty.
type arguments []tokens

func (a arguments) at(i int) tokens {
	if i < len(a) {
		return a[i]
	}
	return nil
}

// function compiles a text function, or warns and returns nil.
func (c *compiler) function(t token, allow targets) term {
	args := arguments(t.inside.split(","))
	switch t.text {
	case "string":
		return stringOr(c.value(args[0], noTargets), c.value(args.at(1), allow))
	case "attr":
		name := c.value(args[0], noTargets)
		if _, declared := c.qualify(name.constant); !declared {
			c.log.warn(t.at, "attr(%s) is ignored, as its prefix is not declared with @namespace", name.constant)
			return nil
		}
		return attributeOr(name, c.value(args.at(1), allow))
	case "content":
		return func(b *baker) {
			b.checkTime()
			b.write(b.element.Text())
		}
	case "first-letter":
		text := c.value(t.inside, noTargets)
		return func(b *baker) { b.write(firstLetter(b.evaluateUncharged(text))) }
	case "counter":
		slot, style := c.counters.slot(c.source.textOf(args[0])), c.counterStyle(args.at(1))
		return func(b *baker) { b.write(b.counters[slot].format(style)) }
	case "uuid":
		return writeUUID
	case "target-string", "target-counter":
		if allow {
			return c.target(t, args)
		}
		c.log.warn(t.at, "%s() is ignored here, as its text is known only at the end of the pass", t.text)
	case "pending", "nodes", "clear":
		c.log.warn(t.at, "%s() is ignored here; it works only directly in content", t.text)
	default:
		c.log.warn(t.at, "the function %s() is unknown", t.text)
	}
	return nil
}

func stringOr(name, fallback value) term {
	return func(b *baker) {
		slot, known := b.recipe.strings.slots[b.evaluateUncharged(name)]
		if known && b.strings[slot] != "" {
			b.write(b.strings[slot])
		} else {
			b.writeValue(fallback)
		}
	}
}

func attributeOr(name, fallback value) term {
	return func(b *baker) {
		qualified, declared := b.recipe.qualify(b.evaluateUncharged(name))
		switch text, found := b.element.LookupAttr(qualified.space, qualified.local); {
		case !declared:
		case found:
			b.write(text)
		default:
			b.writeValue(fallback)
		}
	}
}

func firstLetter(text string) string {
	_, size := utf8.DecodeRuneInString(text)
	return text[:size]
}

func writeUUID(b *baker) {
	if b.uuids++; b.RepeatableIDs {
		b.write("autobaked-" + strconv.Itoa(b.uuids))
	} else {
		b.write(uuid.NewString())
	}
}
