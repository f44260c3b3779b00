package booktext

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	lexer "github.com/tdewolff/parse/v2/css"
	"golang.org/x/image/colornames"

	"pressmark/internal/format/markup"
)

func (s *styles) declarations(rules []rule, adapt func(property string, value tokenList) string) string {
	var out strings.Builder
	for _, r := range rules {
		property, value, important, ok := r.declaration()
		if !ok || r.block {
			continue
		}
		property = standard(property)
		if out.WriteString(property + ":" + adapt(property, value)); important {
			out.WriteString(" !important")
		}
		out.WriteByte(';')
	}
	return out.String()
}

// inline adapts a style attribute. A drawing keeps its colours, as it gets a light background.
func (s *styles) inline(style string, recolour bool) string {
	if !recolour {
		return style
	}
	return s.declarations(parseRules(style), s.adapted)
}

// standard drops the prefixes with which EPUB took up properties before browsers did.
func standard(property string) string {
	switch property {
	case "-epub-text-combine", "-epub-text-combine-horizontal", "-webkit-text-combine":
		return "text-combine-upright"
	case "-webkit-writing-mode":
		return "writing-mode"
	}
	return strings.TrimPrefix(property, "-epub-")
}

func (s *styles) descriptor(property string, value tokenList) string {
	if property == "font-family" {
		return ownFamily(familyOf(value))
	}
	return value.String()
}

// In the dark, each colour keeps its hue: all text turns light, and all backgrounds dark.
const (
	darkInk    = "light-dark(%[1]s, oklch(from %[1]s clamp(.8, max(l, .92 - l), .95) min(c, .11) h))"
	darkGround = "light-dark(%[1]s, oklch(from %[1]s clamp(.2, 1.2 - l, .3) min(c, .03) h))"
	darkRule   = "light-dark(%[1]s, oklch(from %[1]s .55 min(c, .1) h))"
)

func (s *styles) adapted(property string, value tokenList) string {
	switch {
	case property == "color", property == "-webkit-text-fill-color":
		return eachPart(value, func(p tokenList) string { return recoloured(p, darkInk, true) })
	case (property == "background" || property == "background-color") && whites[strings.ReplaceAll(strings.ToLower(value.String()), " ", "")]:
		return "var(--paper)" // else the text would sit on a block of a different white
	case property == "background", property == "background-color":
		return eachPart(value, func(p tokenList) string { return recoloured(p, darkGround, len(p) == len(value)) })
	case strings.HasPrefix(property, "border"):
		return eachPart(value, func(p tokenList) string { return recoloured(p, darkRule, false) })
	case property == "font", property == "font-family", property == "font-size", property == "line-height":
		return s.font(property, value)
	case property == "text-combine-upright" && value.String() == "horizontal":
		return "all"
	case property == "color-scheme":
		return "inherit"
	}
	return value.String()
}

func eachPart(value tokenList, change func(tokenList) string) string {
	var parts []string
	for _, part := range value.parts(space) {
		if len(part) > 0 {
			parts = append(parts, change(part))
		}
	}
	return strings.Join(parts, " ")
}

var (
	colourFunctions = markup.NewNames(`rgb( rgba( hsl( hsla( hwb( lab( lch( oklab( oklch( color( color-mix(`)
	newerColours    = markup.NewNames(`rebeccapurple window windowtext`)
	whites          = markup.NewNames(`white #fff #ffffff rgb(255,255,255)`)
)

// recoloured takes a variable for a colour only if it can be nothing else.
func recoloured(part tokenList, dark string, variables bool) string {
	name := part[0].name()
	_, isNamed := colornames.Map[name]
	single := len(part) == 1 && (isNamed || newerColours[name] || part[0].kind == lexer.HashToken)
	if single || part[len(part)-1].is(")") && (colourFunctions[name] || variables && name == "var(") {
		return fmt.Sprintf(dark, part)
	}
	return part.String()
}

var (
	// pixels are the sizes of the absolute units and keywords, where the usual text has 16.
	pixels = map[string]float64{
		"px": 1, "pt": 4.0 / 3, "pc": 16, "rem": 16, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4,
		"xx-small": 9.6, "x-small": 12, "small": 14, "medium": 16, "large": 19, "x-large": 24, "xx-large": 32,
	}
	dimension = regexp.MustCompile(`^(\d*\.?\d*)([a-z-]+)$`)
)

// scaled lets a size follow the one that the reader chose.
func scaled(t token, keywords bool) token {
	size := dimension.FindStringSubmatch(t.name())
	if size == nil || pixels[size[2]] == 0 || t.kind != lexer.DimensionToken && (!keywords || t.kind != lexer.IdentToken) {
		return t
	}
	amount, _ := strconv.ParseFloat(cmp.Or(size[1], "1"), 64)
	return token{lexer.DimensionToken, fmt.Sprintf("calc(var(--pm-size) * %.3f)", amount*pixels[size[2]]/16)}
}

func (s *styles) font(property string, value tokenList) string {
	value = slices.Clone(value)
	for i, t := range value {
		value[i] = scaled(t, property == "font-size")
	}
	var families []string
	for _, part := range value.parts(comma) {
		families = append(families, s.withOwnFamily(part))
	}
	return strings.Join(families, ", ")
}

// withOwnFamily looks at the end of a part, since in the shorthand a size precedes the family.
func (s *styles) withOwnFamily(part tokenList) string {
	const mostTokens = 16
	for i := max(len(part)-mostTokens, 0); i < len(part); i++ {
		if family := familyOf(part[i:]); family != "" && s.fonts[family] && (i == 0 || part[i-1] == space && part[:i].wellFormed()) {
			return part[:i].String() + ownFamily(family) + ", " + part[i:].String()
		}
	}
	return part.String()
}

// familyOf is empty for what is no family's name.
func familyOf(value tokenList) string {
	var words []string
	for _, t := range value {
		if t.kind == lexer.IdentToken || t.kind == lexer.StringToken {
			words = append(words, t.name())
		} else if t != space {
			return ""
		}
	}
	return strings.Join(words, " ")
}

// ownFamily renames a book's font. Fonts belong to the whole document, where it
// would replace one of the site's that has its name.
func ownFamily(family string) string { return fmt.Sprintf(`"%s%x"`, bookPrefix, family) }
