package xmltree

import (
	"html"
	"strconv"
	"strings"
	"unicode/utf8"
)

const cdataStart = "<![CDATA["

// text reads up to the next markup, joining CDATA sections to it.
func (p *parser) text() (string, error) {
	start := p.pos
	run := p.textRun()
	if !p.at(cdataStart) && strings.IndexByte(run, '&') < 0 {
		return run, nil
	}
	p.buffer = p.buffer[:0]
	for {
		if err := p.expand(run, start, false); err != nil || !p.at(cdataStart) {
			return string(p.buffer), err
		}
		section, err := p.between(cdataStart, "]]>", "CDATA section")
		if err != nil {
			return "", err
		}
		p.buffer = append(p.buffer, section...)
		start = p.pos
		run = p.textRun()
	}
}

func (p *parser) textRun() string {
	run := p.src[p.pos:]
	if end := strings.IndexByte(run, '<'); end >= 0 {
		run = run[:end]
	}
	p.pos += len(run)
	return run
}

func (p *parser) attributeValue() (string, error) {
	start := p.pos + 1
	value, err := p.quoted()
	if err != nil || plainValue(value) {
		return value, err
	}
	if i := strings.IndexByte(value, '<'); i >= 0 {
		return "", syntaxError(p.src, start+i, `"<" is in an attribute value; close the quotation mark or write "&lt;"`)
	}
	p.buffer = p.buffer[:0]
	err = p.expand(value, start, true)
	return string(p.buffer), err
}

func plainValue(value string) bool {
	for i := range len(value) {
		if c := value[i]; c < ' ' || c == '&' || c == '<' {
			return false
		}
	}
	return true
}

var lineBreaksToSpaces = strings.NewReplacer("\n", " ", "\t", " ")

// expand adds text, found at pos, to the buffer with its references replaced.
func (p *parser) expand(text string, pos int, inAttribute bool) error {
	if inAttribute {
		text = lineBreaksToSpaces.Replace(text)
	}
	for rest := text; ; {
		plain, after, found := strings.Cut(rest, "&")
		p.buffer = append(p.buffer, plain...)
		if !found {
			return nil
		}
		at := pos
		if p.entities.depth == 0 {
			at += len(text) - len(after) - 1
		}
		name, after, closed := strings.Cut(after, ";")
		if !closed || !strings.HasPrefix(name, "#") && (name == "" || nameLength(name) < len(name)) {
			return syntaxError(p.src, at, `"&" starts no entity here; write it as "&amp;"`)
		}
		if err := p.reference(name, at, inAttribute); err != nil {
			return err
		}
		rest = after
	}
}

var predefined = map[string]byte{"amp": '&', "lt": '<', "gt": '>', "quot": '"', "apos": '\''}

func (p *parser) reference(name string, pos int, inAttribute bool) error {
	if number, ok := strings.CutPrefix(name, "#"); ok {
		return p.characterReference(number, pos)
	}
	if c, ok := predefined[name]; ok {
		p.buffer = append(p.buffer, c)
		return nil
	}
	if declared, ok := p.entities.declared[name]; ok {
		return p.expandEntity(name, declared, pos, inAttribute)
	}
	// HTML also knows entities with no semicolon, and so finds one in "&notit;".
	text := html.UnescapeString("&" + name + ";")
	if len(text) > 1 && strings.HasSuffix(text, ";") {
		return syntaxError(p.src, pos, "the entity &%s; is unknown", name)
	}
	p.buffer = append(p.buffer, text...)
	return nil
}

func (p *parser) characterReference(number string, pos int) error {
	digits, base := number, 10
	if strings.HasPrefix(number, "x") || strings.HasPrefix(number, "X") {
		digits, base = number[1:], 16
	}
	code, err := strconv.ParseUint(digits, base, 31)
	if err != nil || !legal(rune(code)) {
		return syntaxError(p.src, pos, "&#%.12s; is not a character that XML allows", number)
	}
	p.buffer = utf8.AppendRune(p.buffer, rune(code))
	return nil
}

// maxEntityDepth stops a recursive entity.
const maxEntityDepth = 16

// entities holds what a DOCTYPE declares and what expanding it has cost.
type entities struct {
	declared     map[string]entity
	spent, depth int
}

type entity struct {
	text     string
	external bool
}

// doctype records the general entities of a DOCTYPE and skips the rest.
func (p *parser) doctype() (err error) {
	start, inSubset := p.pos, false
	for err == nil && !p.atEnd() {
		switch {
		case p.at("<!--"):
			_, err = p.between("<!--", "-->", "comment")
		case p.atQuote():
			_, err = p.quoted()
		case p.take("<!ENTITY"):
			err = p.entityDeclaration()
		case p.take("["):
			inSubset = true
		case p.take("]"):
			inSubset = false
		case !inSubset && p.take(">"):
			return nil
		default:
			p.pos++
		}
	}
	if err != nil {
		return err
	}
	return syntaxError(p.src, start, "this DOCTYPE is never closed")
}

func (p *parser) entityDeclaration() (err error) {
	p.skipSpace()
	name := p.name()
	p.skipSpace()
	declared := entity{external: !p.atQuote()}
	if !declared.external {
		declared.text, err = p.quoted()
	}
	if p.entities.declared == nil {
		p.entities.declared = map[string]entity{}
	}
	if _, known := p.entities.declared[name]; !known {
		p.entities.declared[name] = declared
	}
	return err
}

func (p *parser) expandEntity(name string, e entity, pos int, inAttribute bool) error {
	p.entities.spent += len(e.text)
	switch {
	case e.external:
		return syntaxError(p.src, pos, "&%s; is an external entity, and those are never read", name)
	case strings.Contains(e.text, "<"):
		return syntaxError(p.src, pos, "the entity &%s; holds markup; only entities of text are expanded", name)
	case p.entities.spent > p.limits.MaxEntityBytes:
		return limitError(p.src, pos, "entity expansion at &%s; is over the limit of %d bytes", name, p.limits.MaxEntityBytes)
	case p.entities.depth == maxEntityDepth:
		return limitError(p.src, pos, "entity expansion at &%s; is nested past the limit of %d levels", name, maxEntityDepth)
	}
	p.entities.depth++
	defer func() { p.entities.depth-- }()
	return p.expand(e.text, pos, inAttribute)
}
