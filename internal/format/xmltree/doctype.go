package xmltree

import "strings"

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
