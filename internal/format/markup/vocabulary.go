package markup

import (
	"regexp"
	"strings"

	"pressmark/internal/format/xmltree"
)

// No name in the MathML and SVG lists may be one at which an HTML parser
// leaves those languages, such as "font", "table" or "var".
var elements = map[string]Names{
	xmltree.XHTML: NewNames(`a abbr acronym address area article aside audio b bdi bdo big blockquote body br
		caption center cite cnx-pi code col colgroup data dd del details dfn dir div dl dt em embed
		fieldset figcaption figure font footer h1 h2 h3 h4 h5 h6 head header hgroup hr html i img ins kbd
		label legend li link main map mark menu meta meter nav nobr object ol p picture pre progress q
		rb rp rt rtc ruby s samp section small source span strike strong style sub summary sup
		table tbody td tfoot th thead time title tr track tt u ul var video wbr`),
	xmltree.MathML: NewNames(`math annotation annotation-xml semantics maction maligngroup malignmark menclose merror
		mfenced mfrac mglyph mi mlabeledtr mlongdiv mmultiscripts mn mo mover mpadded mphantom mprescripts
		mroot mrow ms mscarries mscarry msgroup msline mspace msqrt msrow mstack mstyle msub msubsup msup
		mtable mtd mtext mtr munder munderover none
		abs and apply approx arccos arccosh arccot arccoth arccsc arccsch arcsec arcsech arcsin arcsinh
		arctan arctanh arg bind bvar card cartesianproduct cbytes ceiling cerror ci cn codomain complexes
		compose condition conjugate cos cosh cot coth cs csc csch csymbol curl declare degree determinant
		diff divergence divide domain domainofapplication emptyset eq equivalent eulergamma exists exp
		exponentiale factorial factorof false floor fn forall gcd geq grad gt ident image imaginary
		imaginaryi implies in infinity int integers intersect interval inverse lambda laplacian lcm leq
		limit list ln log logbase lowlimit lt matrix matrixrow max mean median min minus mode moment
		momentabout naturalnumbers neq not notanumber notin notprsubset notsubset or otherwise outerproduct
		partialdiff pi piece piecewise plus power primes product prsubset quotient rationals real reals reln
		rem root scalarproduct sdev sec sech selector sep set setdiff share sin sinh subset sum tan tanh
		tendsto times transpose true union uplimit variance vector vectorproduct xor`),
	xmltree.SVG: NewNames(`svg a animate animateMotion animateTransform circle clipPath defs desc ellipse feBlend
		feColorMatrix feComponentTransfer feComposite feConvolveMatrix feDiffuseLighting feDisplacementMap
		feDistantLight feDropShadow feFlood feFuncA feFuncB feFuncG feFuncR feGaussianBlur feImage feMerge
		feMergeNode feMorphology feOffset fePointLight feSpecularLighting feSpotLight feTile feTurbulence
		filter foreignObject g image line linearGradient marker mask mpath path pattern polygon polyline
		radialGradient rect set stop style switch symbol text textPath title tspan use view`),
}

var (
	// discarded elements are removed with their content.
	discarded = NewNames(`base basefont bgsound datalist frame frameset handler input isindex keygen listener
		noembed noframes param script select template textarea`)
	// replacements are harmless elements that show the same content.
	replacements = map[string]string{
		"body": "div", "dialog": "div", "form": "div", "html": "div", "marquee": "div", "noscript": "div",
		"search": "div", "listing": "pre", "plaintext": "pre", "xmp": "pre", "image": "img",
	}
	void     = NewNames(`area br col embed hr img link meta source track wbr`)
	headOnly = NewNames(`link meta style title`)
	tokens   = NewNames(`mi mn mo ms mtext`)
	// blocks begin a new line of text.
	blocks = NewNames(`address article aside blockquote body br caption center dd details dir div dl dt fieldset
		figcaption figure footer h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol p pre section
		summary table tr ul`)
)

const commonAttributes = `class dir id lang role style `

// paints are the SVG attributes that may hold url().
var paints = NewNames(`clip-path color-profile cursor fill filter marker marker-end marker-mid marker-start
	mask stroke by from to values`)

var attributes = map[string]Names{
	xmltree.XHTML: NewNames(commonAttributes + `abbr align alt axis background bgcolor border cellpadding cellspacing
		char charoff cite clear color cols colspan compact content controls coords data datetime default
		download face frame headers height hidden high href hreflang hspace itemid itemprop itemref itemscope
		itemtype kind label loading longdesc loop low max media min muted name noshade nowrap open optimum
		poster preload rel rev reversed rowspan rules scope shape size sizes span src srclang srcset start
		summary target title translate type usemap valign value vspace width
		about datatype property resource typeof vocab
		cnx-archive-shortid cnx-archive-uri group-by pgwide sort-by trash-status use-subtitle`),
	xmltree.MathML: NewNames(commonAttributes + `accent accentunder actiontype align alignmentscope alt altimg alttext
		base bevelled cd charalign charspacing close closure color columnalign columnlines columnspacing
		columnspan columnwidth crossout decimalpoint definitionURL denomalign depth display displaystyle edge
		encoding equalcolumns equalrows fence fontfamily fontsize fontstyle fontweight form frame framespacing
		groupalign height href indentalign indentshift infixlinebreakstyle intent largeop leftoverhang length
		linebreak linebreakstyle lineleading linethickness location longdivstyle lquote lspace mathbackground
		mathcolor mathsize mathvariant maxsize minlabelspacing minsize mode movablelimits mslinethickness name
		notation numalign open order overflow position rightoverhang rowalign rowlines rowspacing rowspan
		rquote rspace scriptlevel scriptminsize scriptsizemultiplier selection separator separators shift side
		src stackalign stretchy subscriptshift superscriptshift symmetric type valign voffset width xref`),
	xmltree.SVG: NewNames(commonAttributes + `accumulate additive alignment-baseline amplitude attributeName
		attributeType azimuth baseFrequency baseProfile baseline-shift begin bias by calcMode clip clip-path
		clip-rule clipPathUnits color color-interpolation color-interpolation-filters color-rendering cx cy d
		diffuseConstant direction display divisor dominant-baseline dur dx dy edgeMode elevation end exponent
		fill fill-opacity fill-rule filter filterUnits flood-color flood-opacity focusable font-family
		font-size font-size-adjust font-stretch font-style font-variant font-weight fr from fx fy
		gradientTransform gradientUnits height href image-rendering in in2 intercept k1 k2 k3 k4 kernelMatrix
		kernelUnitLength keyPoints keySplines keyTimes lengthAdjust letter-spacing lighting-color
		limitingConeAngle marker-end marker-mid marker-start markerHeight markerUnits markerWidth mask
		maskContentUnits maskUnits max media method min mode numOctaves offset opacity operator order orient
		overflow paint-order path pathLength patternContentUnits patternTransform patternUnits points
		pointsAtX pointsAtY pointsAtZ preserveAlpha preserveAspectRatio primitiveUnits r radius refX refY
		repeatCount repeatDur requiredExtensions restart result rotate rx ry scale seed shape-rendering slope
		spacing specularConstant specularExponent spreadMethod startOffset stdDeviation stitchTiles stop-color
		stop-opacity stroke stroke-dasharray stroke-dashoffset stroke-linecap stroke-linejoin
		stroke-miterlimit stroke-opacity stroke-width surfaceScale systemLanguage tableValues targetX targetY
		text-anchor text-decoration text-rendering textLength to transform transform-origin type unicode-bidi
		values vector-effect version viewBox visibility width word-spacing writing-mode x x1 x2
		xChannelSelector y y1 y2 yChannelSelector z`),
}

// prefixed lists the attributes with a namespace. Recipes for inflected
// languages read the last two groups.
var prefixed = map[string]Names{
	xmltree.XML:   NewNames(`lang space`),
	xmltree.OPS:   NewNames(`type prefix`),
	xmltree.XLink: NewNames(`href title`),

	"http://katalysteducation.org/cmlnle/1.0": NewNames(`case reference`),
	"http://katalysteducation.org/cxlxt/1.0":  NewNames(`born died index name`),
}

// Names is a set of element or attribute names.
type Names map[string]bool

// NewNames makes a set of the words in list.
func NewNames(list string) Names {
	names := Names{}
	for name := range strings.FieldsSeq(list) {
		names[name] = true
	}
	return names
}

// ByName expands a table whose keys are lists of names to one entry for each name.
func ByName[T any](table map[string]string, parse func(string) T) map[string]T {
	expanded := map[string]T{}
	for names, value := range table {
		parsed := parse(value)
		for name := range strings.FieldsSeq(names) {
			expanded[name] = parsed
		}
	}
	return expanded
}

// NamesByName is ByName for lists of names.
func NamesByName(table map[string]string) map[string]Names { return ByName(table, NewNames) }

// PatternsByName is ByName for patterns that must match a whole value.
func PatternsByName(table map[string]string) map[string]*regexp.Regexp {
	return ByName(table, func(pattern string) *regexp.Regexp { return regexp.MustCompile(`^(` + pattern + `)$`) })
}
