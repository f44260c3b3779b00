package mathml

import (
	"regexp"
	"slices"
	"strings"

	"pressmark/internal/markup"
	"pressmark/internal/xmltree"
)

const (
	onAll    = `id class style href mathcolor mathbackground `
	onTokens = onAll + `mathvariant mathsize dir `
	onCells  = onAll + `rowalign columnalign `
)

var allowed = map[string]markup.Names{
	"math":       markup.NewNames(onAll + `display displaystyle dir alttext overflow`),
	"annotation": markup.NewNames(`encoding`),
	"mi":         markup.NewNames(onTokens),
	"mn":         markup.NewNames(onTokens),
	"mtext":      markup.NewNames(onTokens),
	"ms":         markup.NewNames(onTokens + `lquote rquote`),
	"mo": markup.NewNames(onTokens + `form fence separator lspace rspace stretchy symmetric maxsize minsize largeop
		movablelimits accent linebreak`),
	"mspace":     markup.NewNames(onAll + `width height depth linebreak`),
	"mrow":       markup.NewNames(onAll + `dir`),
	"mstyle":     markup.NewNames(onTokens + `displaystyle scriptlevel`),
	"mfrac":      markup.NewNames(onAll + `linethickness bevelled numalign denomalign`),
	"mfenced":    markup.NewNames(onAll + `open close separators`),
	"menclose":   markup.NewNames(onAll + `notation`),
	"mpadded":    markup.NewNames(onAll + `width height depth lspace voffset`),
	"maction":    markup.NewNames(onAll + `actiontype selection`),
	"mover":      markup.NewNames(onAll + `accent`),
	"munder":     markup.NewNames(onAll + `accentunder`),
	"munderover": markup.NewNames(onAll + `accent accentunder`),
	"mtable": markup.NewNames(onCells + `columnlines rowlines columnspacing rowspacing frame equalrows equalcolumns
		displaystyle width`),
	"mtr": markup.NewNames(onCells),
	"mtd": markup.NewNames(onCells + `rowspan columnspan`),
}

var common = markup.NewNames(onAll)

var values = func() map[string]*regexp.Regexp {
	const length = `-?\d*\.?\d+(e[mx]|in|cm|mm|p[xtc]|%)?|(negative)?((very){0,2}thi(n|ck)|medium)mathspace`
	patterns := map[string]*regexp.Regexp{}
	for names, pattern := range map[string]string{
		"accent accentunder bevelled displaystyle equalcolumns equalrows fence largeop movablelimits separator stretchy symmetric": `true|false`,
		"width height depth lspace rspace minsize maxsize voffset":                                                                 length,

		"columnspacing rowspacing": `((` + length + `) ?)+`,
		"linethickness":            length + `|thin|medium|thick`,
		"mathsize":                 length + `|small|normal|big`,
		"mathcolor mathbackground": `#[0-9a-fA-F]{3}([0-9a-fA-F]{3})?|aqua|black|blue|fuchsia|gray|green|lime|maroon|navy|olive|purple|red|silver|teal|white|yellow`,
		"mathvariant":              `normal|bold|(bold-)?(italic|script|fraktur|sans-serif)|double-struck|sans-serif-(bold-)?italic|monospace|initial|tailed|looped|stretched`,
		"columnalign":              `((left|center|right) ?)+`,
		"numalign denomalign":      `left|center|right`,
		"rowalign":                 `((top|bottom|center|baseline|axis) ?)+`,
		"columnlines rowlines":     `((none|solid|dashed) ?)+`,
		"frame":                    `none|solid|dashed`,
		"display":                  `block|inline`,
		"dir":                      `ltr|rtl`,
		"form":                     `prefix|infix|postfix`,
		"linebreak":                `auto|newline|nobreak|goodbreak|badbreak`,
		"overflow":                 `linebreak|scroll|elide|truncate|scale`,
		"scriptlevel":              `[-+]?\d+`,
		"rowspan columnspan":       `[1-9]\d*`,
	} {
		for name := range strings.FieldsSeq(names) {
			patterns[name] = regexp.MustCompile(`^(` + pattern + `)$`)
		}
	}
	return patterns
}()

func conformAttributes(n *xmltree.Node) {
	names := allowed[n.Local]
	if names == nil {
		names = common
	}
	if variant := olderVariant(n); variant != "" {
		n.SetAttr("mathvariant", variant)
	}
	n.Attrs = slices.DeleteFunc(n.Attrs, func(a xmltree.Attr) bool {
		return a.Space != "" || !names[a.Local] || values[a.Local] != nil && !values[a.Local].MatchString(a.Value)
	})
}

// olderVariant is the mathvariant that the attributes of MathML 1 stand for.
func olderVariant(n *xmltree.Node) string {
	switch {
	case n.Attr("mathvariant") != "":
		return ""
	case n.Attr("fontweight") == "bold":
		return "bold"
	}
	return n.Attr("fontstyle")
}
