package mathml

import (
	"slices"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

const (
	onAll    = `id class style href mathcolor mathbackground `
	onTokens = onAll + `mathvariant mathsize dir `
	onCells  = onAll + `rowalign columnalign `
)

var allowed = markup.NamesByName(map[string]string{
	"math":        onAll + `display displaystyle dir alttext overflow`,
	"annotation":  `encoding`,
	"mi mn mtext": onTokens,
	"ms":          onTokens + `lquote rquote`,
	"mo": onTokens + `form fence separator lspace rspace stretchy symmetric maxsize minsize largeop
		movablelimits accent linebreak`,
	"mspace":     onAll + `width height depth linebreak`,
	"mrow":       onAll + `dir`,
	"mstyle":     onTokens + `displaystyle scriptlevel`,
	"mfrac":      onAll + `linethickness bevelled numalign denomalign`,
	"mfenced":    onAll + `open close separators`,
	"menclose":   onAll + `notation`,
	"mpadded":    onAll + `width height depth lspace voffset`,
	"maction":    onAll + `actiontype selection`,
	"mover":      onAll + `accent`,
	"munder":     onAll + `accentunder`,
	"munderover": onAll + `accent accentunder`,
	"mtable": onCells + `columnlines rowlines columnspacing rowspacing frame equalrows equalcolumns
		displaystyle width`,
	"mtr": onCells,
	"mtd": onCells + `rowspan columnspan`,
})

var common = markup.NewNames(onAll)

const length = `-?\d*\.?\d+(e[mx]|in|cm|mm|p[xtc]|%)?|(negative)?((very){0,2}thi(n|ck)|medium)mathspace`

var values = markup.PatternsByName(map[string]string{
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
})

func conformAttributes(n *xmltree.Node) {
	names := allowed[n.Local]
	if names == nil {
		names = common
	}
	variant := n.Attr("fontstyle") // MathML 1 had this and fontweight in place of mathvariant
	if n.Attr("fontweight") == "bold" {
		variant = "bold"
	}
	if variant != "" && n.Attr("mathvariant") == "" {
		n.SetAttr("mathvariant", variant)
	}
	n.Attrs = slices.DeleteFunc(n.Attrs, func(a xmltree.Attr) bool {
		return a.Space != "" || !names[a.Local] || values[a.Local] != nil && !values[a.Local].MatchString(a.Value)
	})
}
