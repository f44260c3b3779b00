package css

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRewrite(t *testing.T) {
	resolve := func(url string, sheet bool) string {
		switch {
		case strings.HasPrefix(url, "gone"):
			return ""
		case sheet:
			return "/sheet/" + url
		}
		return "/file/" + url
	}
	for source, want := range map[string]string{
		`p > a{background:URL( a\ b.png )}`:                         `p > a{background:url("/file/a b.png")}`,
		`@import 'a.css' print;@import url(gone.css);p{}`:           `@import url("/sheet/a.css") print;p{}`,
		`@import "a.css" supports(mask:url(b));`:                    `@import url("/sheet/a.css") supports(mask:url("/file/b"));`,
		`src url(a):url(b)`:                                         `src url("/file/a"):url("/file/b")`,
		`@namespace epub url(http://www.idpf.org/2007/ops);`:        `@namespace epub url(http://www.idpf.org/2007/ops);`,
		`background:red url(gone.png)`:                              `background:red none`,
		`@font-face{src:url(gone) format("a"), url(b) format("b")}`: `@font-face{src: url("/file/b") format("b")}`,
		`@font-face{font-family:x;src:url(gone)}`:                   `@font-face{font-family:x;}`,
		`a:image-set("a.png" 1x type("image/png"))`:                 `a:image-set(url("/file/a.png") 1x type("image/png"))`,
		`/* url(a) */p{content:"url(a)"}`:                           `/* url(a) */p{content:"url(a)"}`,
		`width:e\78pression(alert(1));color:red`:                    `color:red`,
		`a:\75rl(x);b:url(x y);c:image-set(var(--x));BEHAVIOR:x`:    ``,
		`a:url('"</style>')`:                                        `a:url("/file/\22 \3c /style\3e ")`,
	} {
		assert.Equal(t, want, Rewrite(source, resolve), source)
	}
}

func TestWithout(t *testing.T) {
	assert.Equal(t, "direction{color:red;}", Without("direction{color:red;Direction:rtl}", "direction"))
}

func TestDecode(t *testing.T) {
	text, err := Decode([]byte("é{}/*\xeb*/"))
	require.NoError(t, err)
	assert.Equal(t, "é{}/*\uFFFD*/", text)
	for _, data := range []string{
		"é{}", "\xef\xbb\xbfé{}", "\xe9{}", "\xff\xfe\xe9\x00{\x00}\x00", "\x00\xe9\x00{\x00}",
		"@charset \"macintosh\";\r\n\x8e{}", `@charset "UTF-16";é{}`, `@charset "unicode";é{}`, `@charset "iso-2022-kr";é{}`,
	} {
		text, err := Decode([]byte(data))
		require.NoError(t, err)
		assert.Equal(t, "é{}", text, "%q", data)
	}
}

func TestScope(t *testing.T) {
	assert.Equal(t, "@namespace e 'x';@scope (.s) {\n:where(.as-html),:where(.as-body) p.body{a:body}\n}\n",
		Scope("@namespace e 'x';:root,BODY p.body{a:body}", ".s"))
}
