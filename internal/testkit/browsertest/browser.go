// Package browsertest drives the site in a real, headless browser: Chromium,
// or the Firefox that PRESSMARK_TEST_FIREFOX names.
package browsertest

import (
	"encoding/json"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// pageTimeout only keeps a broken page from hanging a test.
const pageTimeout = 2 * time.Minute

// driver is what both browsers can be made to do.
type driver interface {
	// evaluate awaits a promise. Its result is empty for undefined.
	evaluate(expression string) (json.RawMessage, error)
	navigate(url string) error
	resize(width, height int) error
	// press takes a character, or a key of package kb.
	press(key rune) error
	click(x, y float64) error
	emulate(media, scheme string) error
	allowScripts(on bool) error
	screenshot() ([]byte, error)
}

// Tab is one person's browser. Its test fails if a script throws, a dialog
// opens, the page's policy blocks something, or a request leaves loopback.
type Tab struct {
	t      testing.TB
	driver driver
	site   string

	mu       sync.Mutex
	requests []string
	faults   []string
}

// Open starts a browser for the site at an address. It skips the test if there is no Chromium.
func Open(t testing.TB, site string) *Tab {
	t.Helper()
	tab := &Tab{t: t, site: site}
	t.Cleanup(func() { assert.Empty(t, tab.Faults(), "the browser reported faults") })
	if program := os.Getenv("PRESSMARK_TEST_FIREFOX"); program != "" {
		tab.driver = startFirefox(tab, program)
	} else {
		tab.driver = startChromium(tab)
	}
	return tab.Desktop()
}

func (b *Tab) noteFault(fault string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.faults = append(b.faults, fault)
}

func (b *Tab) noteRequest(url string) {
	if strings.HasPrefix(url, "http") && !onLoopback(url) {
		b.noteFault("a request to " + url)
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.requests = append(b.requests, url)
}

func onLoopback(url string) bool {
	return strings.HasPrefix(url, "http://127.0.0.1:") || strings.HasPrefix(url, "http://localhost:")
}

// Faults returns and clears the errors so far, so that they no longer fail the test.
func (b *Tab) Faults() (faults []string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	faults, b.faults = b.faults, nil
	return faults
}

// Requests returns the addresses that were requested since the last call.
func (b *Tab) Requests() (urls []string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	urls, b.requests = b.requests, nil
	return urls
}

func (b *Tab) must(err error) *Tab {
	b.t.Helper()
	require.NoError(b.t, err)
	return b
}

// Desktop makes the window as wide as a laptop's.
func (b *Tab) Desktop() *Tab { return b.must(b.driver.resize(1280, 800)) }

// Phone makes the window as narrow as a small phone's.
func (b *Tab) Phone() *Tab { return b.must(b.driver.resize(360, 740)) }

// Scheme makes the system prefer "light" or "dark".
func (b *Tab) Scheme(name string) *Tab { return b.must(b.driver.emulate("screen", name)) }

// Print lays pages out as for a printer, on a system that prefers dark.
func (b *Tab) Print() *Tab { return b.must(b.driver.emulate("print", "dark")) }

// Script turns the pages' own scripts on or off. Accessible needs them on.
func (b *Tab) Script(on bool) *Tab { return b.must(b.driver.allowScripts(on)) }
