package pagediff

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var shorten = strings.NewReplacer(` xmlns="http://www.w3.org/1998/Math/MathML"`, "", `<span class="difference-piece">`, "", "</span>", "",
	` alt="A picture" loading="lazy"`, "", "<bdi>", "", "</bdi>", "")

func marked(t *testing.T, before, after string) string {
	c, err := Compare(t.Context(), []byte(before), []byte(after))
	require.NoError(t, err)
	if c.MarkupOnly {
		return "markup"
	}
	var passages []string
	for _, passage := range c.Passages {
		text := ""
		for _, change := range passage {
			text += fmt.Sprintf(map[string]string{"equal": "%s", "delete": "{-%s}", "insert": "{+%s}"}[change.Op], change.HTML)
		}
		passages = append(passages, shorten.Replace(text))
	}
	return strings.Join(passages, " // ")
}

func math(content string) string {
	return `<math xmlns="http://www.w3.org/1998/Math/MathML">` + content + `</math>`
}

func TestWhatIsShown(t *testing.T) {
	for name, c := range map[string][3]string{
		"a word":     {"<p>A neap is weak.</p>", "<p>A neap is slight.</p>", "A neap is {-weak}{+slight}."},
		"a new page": {"", "<p>1 &lt; 2</p>", "{+1 &lt; 2}"},
		"a formula with the same signs": {
			"<p>So " + math("<msup><mi>x</mi><mn>2</mn></msup>") + "</p>", "<p>So " + math("<msub><mi>x</mi><mn>2</mn></msub>") + "</p>",
			"So {-<math><msup><mi>x</mi><mn>2</mn></msup></math>}{+<math><msub><mi>x</mi><mn>2</mn></msub></math>}",
		},
		"a picture":       {`<img src="/resources/a"/>`, `<img src="/resources/b"/>`, `{-<img src="/resources/a"/>}{+<img src="/resources/b"/>}`},
		"its description": {`<img src="/a" alt="Sun"/>`, `<img src="/a" alt="Moon"/>`, `<img src="/a"/> {-<small>Sun</small>}{+<small>Moon</small>}`},
		"a remote one":    {"", `<img src="https://example.org/a"/>`, `{+ <small>[picture at https://example.org/a]</small>}`},
		"a link":          {`<a href="#a">see</a>`, `<a href="#b">see</a>`, "see{- <small>[link to #a]</small>}{+ <small>[link to #b]</small>}"},
		"emphasis":        {"<p>10<sup>2</sup> m</p>", "<p>10<sub>2</sub> m</p>", "10{-<sup>2</sup>}{+<sub>2</sub>} m"},
		"a break":         {"<p>One. Two.</p>", "<p>One.</p><p>Two.</p>", "One.{- }{+¶\n}Two."},
		"a cell":          {"<tr><td>1</td><td>2</td></tr>", "<tr><td>1</td><td/><td>2</td></tr>", "1 | {+ | }2"},
		"a class":         {"<p>The sea</p>", `<p><span class="drop">T</span>he sea</p>`, "markup"},
		"a style sheet":   {"<html><head><style>p{}</style></head></html>", "<html><head><style>b{}</style></head></html>", "markup"},
		"a script":        {"", `<p onclick="x">a<script>x</script>` + math(`<mi onclick="x" href="javascript:x">b</mi>`) + `</p>`, "{+a<math><mi>b</mi></math>}"},
		"nothing that a reader sees": {
			`<body><div data-type="metadata">2020</div><p id="a" class="b">A  <a href="/contents/p@1#x">b</a>` + math("<mi>x</mi>") + `</p></body>`,
			`<body><div data-type="metadata">2021</div>` + "\n" + `<p class="b" id="a">A <!-- c --><a href="/contents/p@2#x">b</a>` + math("\n<mi>x</mi>\n") + `</p></body>`, "",
		},
	} {
		assert.Equal(t, c[2], marked(t, c[0], c[1]), name)
	}
}

func TestWhatIsFarFromAChangeIsLeftOut(t *testing.T) {
	calm := strings.Repeat("calm ", 100)
	got := marked(t, "Far "+calm+"one "+calm+"between "+calm+"two "+calm+"end", "Far "+calm+"1 "+calm+"between "+calm+"2 "+calm+"end")
	assert.Regexp(t, `^… [calm ]+\{-one\}\{\+1\}[calm ]+… // … [calm ]+\{-two\}\{\+2\}[calm ]+…$`, got)
}
