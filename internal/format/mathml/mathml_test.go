package mathml

import (
	"cmp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

func conformed(t *testing.T, formula string) *xmltree.Node {
	root, err := xmltree.ParseFragment("<math>" + formula + "</math>")
	require.NoError(t, err)
	markup.CleanPage(root)
	Conform(root.FirstChild)
	ToCore(root.FirstChild)
	return root.FirstChild
}

func TestNotation(t *testing.T) {
	const a, b, sum = "<ci>a</ci>", "<ci>b</ci>", "<apply><plus/><ci>a</ci><cn>1</cn></apply>"
	for formula, want := range map[string]string{
		"<apply><times/>" + b + sum + "</apply>":                                              "b⋅(a+1)",
		"<apply><minus/>" + sum + sum + "</apply>":                                            "a+1−(a+1)",
		"<reln><lt/>" + sum + "<infinity/></reln>":                                            "a+1<∞",
		"<apply><sin/>" + a + "</apply>":                                                      "sin(a)",
		`<interval closure="open-closed">` + a + b + "</interval>":                            "(a,b]",
		"<apply><sum/><bvar>" + a + "</bvar><lowlimit><cn>0</cn></lowlimit>" + b + "</apply>": "∑a=0b",
		`<mfenced open="[" separators=";">` + a + b + a + "</mfenced>":                        "[a;b;a)",
		`<mi mathvariant="script">AB</mi>`:                                                    "𝒜ℬ",
	} {
		assert.Equal(t, want, conformed(t, formula).Text(), formula)
	}
}

// spelled writes fractions and scripts on one line, as TeX does.
func spelled(n *xmltree.Node) string {
	var parts []string
	for child := range n.Children() {
		parts = append(parts, spelled(child))
	}
	switch n.Local {
	case "mfrac":
		return "{" + parts[0] + "}/{" + parts[1] + "}"
	case "msup":
		return parts[0] + "^{" + parts[1] + "}"
	case "msub":
		return parts[0] + "_{" + parts[1] + "}"
	case "munderover":
		return parts[0] + "_{" + parts[1] + "}" + parts[2]
	}
	return n.Head + strings.Join(parts, "")
}

func TestAFormulaKeepsItsMeaning(t *testing.T) {
	const f, x, y, two = "<ci>f</ci>", "<ci>x</ci>", "<ci>y</ci>", "<cn>2</cn>"
	apply := func(operator string, rest ...string) string {
		return "<apply><" + operator + "/>" + strings.Join(rest, "") + "</apply>"
	}
	bound := func(content string) string { return "<bvar>" + content + "</bvar>" }
	sum := apply("sum", bound(x), f)
	for want, formula := range map[string]string{
		"(-1)^{x}":          apply("power", "<cn>-1</cn>", x),
		"x−(-1)":            apply("minus", x, "<cn>-1</cn>"),
		"2⋅x^{2}":           apply("times", two, apply("power", x, two)),
		"(e^{x})^{2}":       apply("power", apply("exp", x), two),
		"(∑_{x}f)^{2}":      apply("power", sum, two),
		"(∑_{x}f)⋅y":        apply("times", sum, y),
		"∑_{x}f+∑_{x}f":     apply("plus", sum, sum),
		"∫_{}fdxdy":         apply("int", bound(x), bound(y), f),
		"{d}/{dx}f":         apply("diff", bound(x), f),
		"{d^{2}}/{dx^{2}}f": apply("diff", bound(x+"<degree>"+two+"</degree>"), f),
		"{∂^{2}}/{∂x∂y}f":   apply("partialdiff", bound(x), bound(y), f),
		"∀_{x,x>2}(f)":      apply("forall", bound(x), "<condition>"+apply("gt", x, two)+"</condition>", f),
		"{1}/{2}":           `<cn type="rational">1<sep/>2</cn>`,
		"1.5×10^{3}":        `<cn type="e-notation">1.5<sep/>3</cn>`,
		"(3-4i)⋅x":          apply("times", `<cn type="complex-cartesian">3 <sep/> -4</cn>`, x),
		"2e^{3i}":           `<cn type="complex-polar">2<sep/>3</cn>`,
	} {
		assert.Equal(t, want, spelled(conformed(t, formula)))
	}
}

func TestStructure(t *testing.T) {
	for formula, want := range map[string]string{
		"<apply><divide/><mi>a</mi><mn>2</mn></apply>": "<mfrac><mi>a</mi><mn>2</mn></mfrac>",
		"<msub>a</msub>":                                "<msub><mtext>a</mtext><mrow></mrow></msub>",
		"<mtable><mi>a</mi></mtable>":                   "<mtable><mtr><mtd><mi>a</mi></mtd></mtr></mtable>",
		`<mi fontstyle="italic" mathsize="huge">a</mi>`: `<mi mathvariant="normal">𝑎</mi>`,
		"<semantics><mi>a</mi><annotation-xml><ci>a</ci></annotation-xml></semantics>": "<semantics><mi>a</mi></semantics>",
	} {
		assert.Equal(t, `<math xmlns="`+xmltree.MathML+`">`+want+"</math>", xmltree.Outer(conformed(t, formula)))
	}
}

func TestWhatBrowsersLackIsRewritten(t *testing.T) {
	const x, y = "<mi>x</mi>", "<mi>y</mi>"
	for formula, want := range map[string]string{
		"<menclose>" + x + "</menclose>":                                                                   `<menclose notation="longdiv">` + x,
		`<menclose notation="radical box">` + x + "</menclose>":                                            `<menclose notation="box"><msqrt>` + x,
		`<mfrac bevelled="true">` + x + y + "</mfrac>":                                                     `>/</mo>`,
		`<mfrac linethickness="2">` + x + y + "</mfrac>":                                                   `linethickness="200%"`,
		`<maction selection="2">` + x + y + "</maction>":                                                   y + x,
		`<ms lquote="«">a</ms>`:                                                                            `«a"`,
		`<mi><mglyph alt="braid"/></mi>`:                                                                   "<mi>braid</mi>",
		`<mi color="red" fontsize="12pt">x</mi>`:                                                           `mathcolor="red" mathsize="12pt"`,
		`<mspace width="thickmathspace"/>`:                                                                 `width="0.278em"`,
		`<mspace width="negativethinmathspace"/>`:                                                          `margin-inline-start:-0.167em`,
		`<mpadded width="+1em">` + x + "</mpadded>":                                                        `<mpadded style="margin-inline-end:+1em">`,
		"<mover>" + x + "<mo>¯</mo></mover>":                                                               `<mover accent="true">`,
		x + `<mspace linebreak="newline"/>` + y:                                                            x + "</mtd></mtr><mtr>",
		`<mstyle mathvariant="bold">` + x + "<mtext>if</mtext></mstyle>":                                   `𝐱</mi><mtext style="font-weight:bold">if`,
		`<mtable columnalign="right left" columnlines="dashed"><mtr>` + x + y + x + "</mtr></mtable>":      `dashed">` + y + `</mtd><mtd columnalign="left">`,
		"<mtable><mlabeledtr><mtd><mtext>(1)</mtext></mtd>" + x + "</mlabeledtr></mtable>":                 "<mtr><mtd>" + x + `</mtd><mtd style="padding-inline-start:2em"><mtext>(1)`,
		`<mstack><mscarries crossout="updiagonalstrike"><mn>2</mn><none/></mscarries><mn>31</mn></mstack>`: `<menclose notation="updiagonalstrike"><mn>3</mn>`,
	} {
		assert.Contains(t, xmltree.Outer(conformed(t, formula)), want, formula)
	}
}

func TestArithmeticIsSetInColumns(t *testing.T) {
	for formula, want := range map[string][]string{
		`<mstack><mn>12.5</mn><msrow><mo>+</mo><none/><mn>3</mn></msrow><msline/><mn>15.5</mn></mstack>`: {" 12.5", "+ 3  ", "     ", " 15.5"},
		`<mstack><msgroup shift="1"><mn>46</mn><mn>23</mn></msgroup></mstack>`:                           {" 46", "23 "},
		`<mlongdiv><mn>3</mn><mn>14</mn><mn>42</mn><msrow position="1"><mn>3</mn></msrow></mlongdiv>`:    {"  14", "3)42", "  3 "},
	} {
		var rows []string
		for row := range conformed(t, formula).FirstChild.Children() {
			rows = append(rows, "")
			for cell := range row.Children() {
				rows[len(rows)-1] += cmp.Or(cell.Text(), " ")
			}
		}
		assert.Equal(t, want, rows, formula)
	}
}
