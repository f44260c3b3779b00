package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"
)

func evaluate[T any](b *Tab, expression string) (T, error) {
	ctx, cancel := context.WithTimeout(b.ctx, pageTimeout)
	defer cancel()
	return chromedp.Run(ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// Eval gives the value of a JavaScript expression, or of the promise that it makes.
func Eval[T any](b *Tab, expression string) T {
	b.t.Helper()
	value, err := evaluate[T](b, expression)
	require.NoError(b.t, err, "%.300s", expression)
	return value
}

// Literal writes a value as JavaScript.
func Literal(value any) string {
	encoded, _ := json.Marshal(value)
	return string(encoded)
}

// Go loads a path of the site, or a whole address.
func (b *Tab) Go(path string) *Tab {
	b.t.Helper()
	if strings.HasPrefix(path, "/") {
		path = b.site + path
	}
	return b.Do(chromedp.Navigate(path))
}

// Until waits, across page loads, for an expression to be true.
func (b *Tab) Until(expression string) *Tab {
	b.t.Helper()
	for deadline := time.Now().Add(pageTimeout / 2); ; time.Sleep(25 * time.Millisecond) {
		holds, err := evaluate[bool](b, `document.readyState === "complete" && Boolean(`+expression+`)`)
		if holds {
			return b
		}
		if time.Now().After(deadline) {
			b.t.Fatalf("%s never held (%v) at %s:\n%.3000s", expression, err, b.Path(), b.Text("body"))
		}
	}
}

// Shows waits for each text to be on the page.
func (b *Tab) Shows(texts ...string) *Tab {
	b.t.Helper()
	for _, text := range texts {
		b.Until(`document.body.innerText.includes(` + Literal(text) + `)`)
	}
	return b
}

// Text is what the first element that matches a selector shows.
func (b *Tab) Text(selector string) string {
	b.t.Helper()
	return Eval[string](b, `document.querySelector(`+Literal(selector)+`).innerText`)
}

// Path is the page's address within the site.
func (b *Tab) Path() string {
	b.t.Helper()
	return Eval[string](b, `location.pathname + location.search + location.hash`)
}

// Keys presses keys; package kb names the special ones.
func (b *Tab) Keys(keys string) *Tab {
	b.t.Helper()
	for _, key := range keys {
		events := kb.Encode(key)
		down, up := *events[0], *events[len(events)-1]
		// Sent as an event of its own, the character would act even if a script took the key.
		down.Text, down.UnmodifiedText = events[1].Text, events[1].UnmodifiedText
		for _, event := range []input.DispatchKeyEventParams{down, up} {
			b.Do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
				_, err := chromedp.Call(ctx, input.DispatchKeyEvent, event)
				return err
			}))
		}
	}
	return b
}

// focusedName is how a screen reader would name the focused control, roughly.
const focusedName = `(e => e === document.body ? "" : (e.ariaLabel || e.labels?.[0]?.innerText || e.innerText || "").trim().replace(/\s+/g, " "))(document.activeElement)`

// Reach presses Tab until the focus is on a control whose name starts with name,
// so whatever a test does through it can be done by keyboard.
func (b *Tab) Reach(name string) *Tab {
	b.t.Helper()
	const mostStops = 400
	var passed []string
	for range mostStops {
		focused := Eval[string](b, focusedName)
		if strings.HasPrefix(focused, name) {
			return b
		}
		passed = append(passed, focused)
		b.Keys(kb.Tab)
	}
	b.t.Fatalf("Tab does not reach %q at %s; it passes %.1500s", name, b.Path(), fmt.Sprintf("%q", passed))
	return b
}

// Fill replaces the text in a field.
func (b *Tab) Fill(label, text string) *Tab {
	b.t.Helper()
	Eval[chromedp.Void](b.Reach(label), `document.activeElement.select()`)
	return b.Keys(text)
}

// Press reaches a link or button, presses Enter, and waits for the page that it leads to.
func (b *Tab) Press(name string) *Tab {
	b.t.Helper()
	return b.Reach(name).Leave(kb.Enter)
}

// Leave presses keys, and waits for the page that they lead to.
func (b *Tab) Leave(keys string) *Tab {
	b.t.Helper()
	Eval[chromedp.Void](b, `window.left = true`)
	return b.Keys(keys).Until(`!window.left`)
}

// Drop drags a file from outside the browser onto the page.
func (b *Tab) Drop(path string) *Tab {
	b.t.Helper()
	for _, step := range []input.DispatchDragEventType{"dragEnter", "dragOver", "drop"} {
		_, err := chromedp.Call(b.ctx, input.DispatchDragEvent, input.DispatchDragEventParams{
			Type: step, X: 300, Y: 300, Data: &input.DragData{Items: []*input.DragDataItem{}, Files: []string{path}, DragOperationsMask: 1},
		})
		require.NoError(b.t, err)
	}
	return b
}

// Choose does what the system's file dialog would.
func (b *Tab) Choose(path string) *Tab {
	b.t.Helper()
	return b.Do(chromedp.SetUploadFiles("input[type=file]", []string{path}))
}
