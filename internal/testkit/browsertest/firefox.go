package browsertest

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"golang.org/x/net/websocket"
)

// firefoxSettings keep it from looking up any name, and so from reaching any other host.
const firefoxSettings = `
user_pref("network.dns.disabled", true);
user_pref("network.trr.mode", 5);
user_pref("network.proxy.type", 0);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("fission.autostart", false);
user_pref("dom.ipc.processPrelaunch.enabled", false);
`

type object = map[string]any

// bidi drives Firefox by WebDriver BiDi. One goroutine may use it.
type bidi struct {
	socket  *websocket.Conn
	replies chan gjson.Result
	sent    int64
	// tab is the page's browsing context, and window the one of Firefox's own interface.
	tab, window string
}

func startFirefox(b *Tab, program string) *bidi {
	b.t.Helper()
	const origin = "http://127.0.0.1"
	profile := b.t.TempDir()
	b.must(os.WriteFile(filepath.Join(profile, "user.js"), []byte(firefoxSettings), 0o644))
	cmd := exec.Command(program, "--headless", "--no-remote", "--profile", profile,
		"--remote-debugging-port=0", "--remote-allow-origins", origin, "--remote-allow-system-access", "about:blank")
	cmd.Env, cmd.SysProcAttr = append(os.Environ(), "HOME="+profile), &syscall.SysProcAttr{Setpgid: true}
	b.must(cmd.Start())
	b.t.Cleanup(func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // with its children, which write to the profile
		_ = cmd.Wait()
	})
	var port int64
	require.Eventually(b.t, func() bool {
		address, _ := os.ReadFile(filepath.Join(profile, "WebDriverBiDiServer.json"))
		port = gjson.GetBytes(address, "ws_port").Int()
		return port > 0
	}, pageTimeout, 50*time.Millisecond, "Firefox did not start")
	socket, err := websocket.Dial(fmt.Sprintf("ws://127.0.0.1:%d/session", port), "", origin)
	b.must(err)
	f := &bidi{socket: socket, replies: make(chan gjson.Result, 16)}
	go f.listen(b)
	call := func(method string, params object) gjson.Result {
		result, err := f.call(method, params)
		b.must(err)
		return result
	}
	call("session.new", object{"capabilities": object{}})
	f.tab = call("browsingContext.create", object{"type": "tab"}).Get("context").String()
	f.window = call("browsingContext.getTree", object{"moz:scope": "chrome"}).Get("contexts.0.context").String()
	call("session.subscribe", object{"contexts": []string{f.tab}, "events": []string{"network.beforeRequestSent", "log.entryAdded", "browsingContext.userPromptOpened"}})
	return f
}

func (f *bidi) listen(b *Tab) {
	defer close(f.replies)
	for text := ""; websocket.Message.Receive(f.socket, &text) == nil; {
		message := gjson.Parse(text)
		switch event := message.Get("params"); message.Get("method").String() {
		case "":
			f.replies <- message
		case "network.beforeRequestSent":
			b.noteRequest(event.Get("request.url").String())
		case "browsingContext.userPromptOpened":
			b.noteFault("a dialog opened: " + event.Get("message").String())
		case "log.entryAdded":
			if event.Get("type").String() == "javascript" && event.Get("level").String() == "error" {
				b.noteFault("a script threw, or was blocked: " + event.Get("text").String())
			}
		}
	}
}

func (f *bidi) call(method string, params object) (gjson.Result, error) {
	f.sent++
	if err := websocket.JSON.Send(f.socket, object{"id": f.sent, "method": method, "params": params}); err != nil {
		return gjson.Result{}, err
	}
	for timeout := time.After(pageTimeout); ; {
		select {
		case <-timeout:
			return gjson.Result{}, errors.New(method + " got no answer")
		case reply, open := <-f.replies:
			switch {
			case !open:
				return reply, errors.New("the connection to Firefox has ended")
			case reply.Get("id").Int() != f.sent: // a late one
			case reply.Get("error").Exists():
				return reply, fmt.Errorf("%s: %s", method, reply.Get("message"))
			default:
				return reply.Get("result"), nil
			}
		}
	}
}

func (f *bidi) onTab(method string, params object) error {
	params["context"] = f.tab
	_, err := f.call(method, params)
	return err
}

func (f *bidi) evaluateIn(context, expression string) (json.RawMessage, error) {
	result, err := f.call("script.evaluate", object{"expression": expression, "target": object{"context": context}, "awaitPromise": true})
	if err != nil {
		return nil, err
	}
	if thrown := result.Get("exceptionDetails.text"); thrown.Exists() {
		return nil, errors.New(thrown.String())
	}
	return json.Marshal(plainValue(result.Get("result")))
}

// plainValue undoes the protocol's tagging of each value with its type.
func plainValue(remote gjson.Result) any {
	switch value := remote.Get("value"); remote.Get("type").String() {
	case "array":
		list := []any{}
		for _, item := range value.Array() {
			list = append(list, plainValue(item))
		}
		return list
	case "object":
		fields := object{}
		for _, pair := range value.Array() {
			fields[pair.Get("0").String()] = plainValue(pair.Get("1"))
		}
		return fields
	case "number": // "-0" comes as a string
		return value.Float()
	default:
		return value.Value()
	}
}

func (f *bidi) evaluate(expression string) (json.RawMessage, error) {
	return f.evaluateIn(f.tab, expression)
}

func (f *bidi) navigate(url string) error {
	return f.onTab("browsingContext.navigate", object{"url": url, "wait": "complete"})
}

func (f *bidi) resize(width, height int) error {
	return f.onTab("browsingContext.setViewport", object{"viewport": object{"width": width, "height": height}})
}

var webDriverKeys = strings.NewReplacer(kb.Backspace, "\ue003", kb.Tab, "\ue004", kb.Enter, "\ue006", kb.Escape, "\ue00c",
	kb.ArrowLeft, "\ue012", kb.ArrowUp, "\ue013", kb.ArrowRight, "\ue014", kb.ArrowDown, "\ue015")

func (f *bidi) perform(source string, actions ...object) error {
	return f.onTab("input.performActions", object{"actions": []object{{"type": source, "id": source, "actions": actions}}})
}

func (f *bidi) press(key rune) error {
	value := webDriverKeys.Replace(string(key))
	return f.perform("key", object{"type": "keyDown", "value": value}, object{"type": "keyUp", "value": value})
}

func (f *bidi) click(x, y float64) error {
	return f.perform("pointer", object{"type": "pointerMove", "x": x, "y": y}, object{"type": "pointerDown", "button": 0}, object{"type": "pointerUp", "button": 0})
}

// override sets what the protocol has no command for, as Firefox's developer tools do.
func (f *bidi) override(settings object) error {
	_, err := f.evaluateIn(f.window, `void Object.assign(gBrowser.selectedBrowser.browsingContext, `+Literal(settings)+`)`)
	return err
}

func (f *bidi) emulate(media, scheme string) error {
	return f.override(object{"mediumOverride": media, "prefersColorSchemeOverride": scheme})
}

func (f *bidi) allowScripts(on bool) error { return f.override(object{"allowJavascript": on}) }

func (f *bidi) screenshot() (picture []byte, err error) {
	result, err := f.call("browsingContext.captureScreenshot", object{"context": f.tab, "origin": "document"})
	if err == nil {
		err = json.Unmarshal([]byte(result.Get("data").Raw), &picture)
	}
	return picture, err
}
