package browsertest

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var axe = sync.OnceValues(func() ([]byte, error) {
	module, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(filepath.Dir(strings.TrimSpace(string(module))), "node_modules", "axe-core", "axe.min.js"))
})

// Violations lists what axe-core finds against WCAG 2.2 AA, outside the excluded selectors.
func (b *Tab) Violations(excluded ...string) []string {
	b.t.Helper()
	source, err := axe()
	if err != nil {
		b.t.Skip("skipped: this test needs axe-core, which `make browser` installs")
	}
	if !Eval[bool](b, `Boolean(window.axe)`) {
		Eval[any](b, string(source)+";0")
	}
	return Eval[[]string](b, `axe.run({include: ["html"], exclude: `+Literal(append([]string{}, excluded...))+`}, {
		runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], resultTypes: ["violations"], preload: false,
	}).then(result => result.violations.flatMap(v => v.nodes.slice(0, 3).map(n => v.id + " at " + n.target + ": " + n.failureSummary)))`)
}

// Accessible checks the page in light at desktop width and in dark at phone
// width, where it must not scroll sideways either. If PRESSMARK_TEST_SCREENSHOTS
// names a folder, it leaves a picture of each there, under name.
func (b *Tab) Accessible(name string, excluded ...string) *Tab {
	b.t.Helper()
	assert.Empty(b.t, b.Phone().Scheme("dark").Screenshot(name+"-phone").Violations(excluded...), "%s on a phone", name)
	assert.Zero(b.t, b.Overflow(), "%s scrolls sideways on a phone", name)
	assert.Empty(b.t, b.Desktop().Scheme("light").Screenshot(name+"-desktop").Violations(excluded...), name)
	return b
}

// Overflow is how many pixels the page scrolls sideways.
func (b *Tab) Overflow() int {
	b.t.Helper()
	return Eval[int](b, `document.documentElement.scrollWidth - document.documentElement.clientWidth`)
}

// Screenshot saves the whole page as name.png, if PRESSMARK_TEST_SCREENSHOTS names a folder.
func (b *Tab) Screenshot(name string) *Tab {
	b.t.Helper()
	if folder := os.Getenv("PRESSMARK_TEST_SCREENSHOTS"); folder != "" {
		picture, err := b.driver.screenshot()
		require.NoError(b.t, err)
		require.NoError(b.t, os.MkdirAll(folder, 0o755))
		require.NoError(b.t, os.WriteFile(filepath.Join(folder, name+".png"), picture, 0o644))
	}
	return b
}
