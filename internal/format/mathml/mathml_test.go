package mathml

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/markup"
	"pressmark/internal/xmltree"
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

func TestStructure(t *testing.T) {
	for formula, want := range map[string]string{
		"<apply><divide/><mi>a</mi><mn>2</mn></apply>": "<mfrac><mi>a</mi><mn>2</mn></mfrac>",
		"<msub>a</msub>":                                "<msub><mtext>a</mtext><mrow></mrow></msub>",
		"<mtable><mi>a</mi></mtable>":                   "<mtable><mtr><mtd><mi>a</mi></mtd></mtr></mtable>",
		`<mi fontstyle="italic" mathsize="huge">a</mi>`: `<mi mathvariant="italic">a</mi>`,
		"<semantics><mi>a</mi><annotation-xml><ci>a</ci></annotation-xml></semantics>": "<semantics><mi>a</mi></semantics>",
	} {
		assert.Equal(t, `<math xmlns="`+xmltree.MathML+`">`+want+"</math>", xmltree.Outer(conformed(t, formula)))
	}
}
