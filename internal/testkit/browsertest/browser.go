// Package browsertest drives the site in a real, headless Chromium.
package browsertest

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/chromium"
)

// pageTimeout only keeps a broken page from hanging a test.
const pageTimeout = 2 * time.Minute

// Tab is one person's browser. Its test fails if a script throws, a dialog
// opens, the page's policy blocks something, or a request leaves loopback.
type Tab struct {
	t    testing.TB
	ctx  context.Context
	site string

	mu       sync.Mutex
	requests []string
	faults   []string
}

// Open starts a browser for the site at an address. It skips the test if there is none.
func Open(t testing.TB, site string) *Tab {
	t.Helper()
	program, err := chromium.Find("")
	if err != nil {
		t.Skip("skipped: this test needs Chromium")
	}
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]), chromedp.ExecPath(program), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // as root it does not start otherwise
	}
	ctx, stop := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	tab := &Tab{t: t, ctx: ctx, site: site}
	t.Cleanup(func() {
		closeTab()
		stop()
		assert.Empty(t, tab.Faults(), "the browser reported faults")
	})
	require.NoError(t, chromedp.Listen(ctx, tab.note))
	return tab.Desktop()
}

func (b *Tab) note(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		b.requests = append(b.requests, e.Request.URL)
		if strings.HasPrefix(e.Request.URL, "http") && !onLoopback(e.Request.URL) {
			b.faults = append(b.faults, "a request to "+e.Request.URL)
		}
	case *runtime.EventExceptionThrown:
		b.faults = append(b.faults, fmt.Sprint("a script threw: ", e.ExceptionDetails.Text, e.ExceptionDetails.Exception))
	case *page.EventJavascriptDialogOpening:
		b.faults = append(b.faults, "a dialog opened: "+e.Message)
	case *log.EventEntryAdded:
		if strings.Contains(e.Entry.Text, "Content Security Policy") {
			b.faults = append(b.faults, e.Entry.Text)
		}
	}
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

// Do runs chromedp's own actions.
func (b *Tab) Do(steps ...chromedp.Action[chromedp.Void]) *Tab {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, pageTimeout)
	defer cancel()
	require.NoError(b.t, chromedp.Do(ctx, steps...))
	return b
}

// Desktop makes the window as wide as a laptop's.
func (b *Tab) Desktop() *Tab { return b.Do(chromedp.EmulateViewport(1280, 800)) }

// Phone makes the window as narrow as a small phone's.
func (b *Tab) Phone() *Tab { return b.Do(chromedp.EmulateViewport(360, 740)) }

// Scheme makes the system prefer "light" or "dark".
func (b *Tab) Scheme(name string) *Tab {
	b.t.Helper()
	return b.emulate("screen", name)
}

// Print lays pages out as for a printer, on a system that prefers dark.
func (b *Tab) Print() *Tab {
	b.t.Helper()
	return b.emulate("print", "dark")
}

func (b *Tab) emulate(media, scheme string) *Tab {
	b.t.Helper()
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Media: media, Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
	require.NoError(b.t, err)
	return b
}

// Script turns the pages' own scripts on or off. Accessible needs them on.
func (b *Tab) Script(on bool) *Tab {
	b.t.Helper()
	_, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: !on})
	require.NoError(b.t, err)
	return b
}

// DownloadTo saves downloads in a folder.
func (b *Tab) DownloadTo(folder string) *Tab {
	b.t.Helper()
	_, err := chromedp.Call(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder})
	require.NoError(b.t, err)
	return b
}
