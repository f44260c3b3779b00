package browsertest

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"
)

func evaluate[T any](b *Tab, expression string) (value T, err error) {
	result, err := b.driver.evaluate(expression)
	switch kind := reflect.TypeFor[T]().Kind(); {
	case err != nil, reflect.TypeFor[T]() == reflect.TypeFor[struct{}](): // no value is wanted
	case len(result) > 0 && string(result) != "null":
		err = json.Unmarshal(result, &value)
	case kind == reflect.Bool || kind == reflect.String || kind == reflect.Int || kind == reflect.Float64:
		err = errors.New("the expression has no value")
	}
	return value, err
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
	return b.must(b.driver.navigate(path))
}

// Reload loads the page again.
func (b *Tab) Reload() *Tab { return b.leaveBy(`location.reload()`) }

// Back goes to the page before.
func (b *Tab) Back() *Tab { return b.leaveBy(`history.back()`) }

func (b *Tab) leaveBy(script string) *Tab {
	b.t.Helper()
	Eval[any](b, markLeft+`; void setTimeout(() => `+script+`)`)
	return b.Until(hasLeft)
}

// markLeft is undone as the page goes, since Back may bring it out of the browser's cache.
const markLeft = `window.left = true; addEventListener("pageshow", (event) => event.persisted && delete window.left)`

// Click clicks the middle of the first line of an element or a range, which an expression gives.
func (b *Tab) Click(expression string) *Tab {
	b.t.Helper()
	at := Eval[[2]float64](b, `(box => [box.x + box.width / 2, box.y + box.height / 2])((`+expression+`).getClientRects()[0])`)
	return b.must(b.driver.click(at[0], at[1]))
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
			b.t.Fatalf("%s never held (%v) at %s:\n%.1000s", expression, err, b.Path(), b.Text("body"))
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
		b.must(b.driver.press(key))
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
	Eval[any](b.Reach(label), `document.activeElement.select()`)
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
	Eval[any](b, markLeft)
	return b.Keys(keys).Until(hasLeft)
}

// hasLeft waits out the blank page that Firefox may show between two others.
const hasLeft = `!window.left && location.protocol !== "about:"`
